import type * as ast from "../../syntax/nodes.js";
import {
  ANY_KEYS,
  type DictKey,
  type FunctionValue,
  GAP,
  type Keys,
  overBudget,
  type StrValue,
  type Value,
  type Values,
} from "./values.js";
import { compact } from "../../../util/collections.js";

/** The most values, texts or keys that one answer lists. It keeps each step's cost constant. */
export const MAX_LISTED = 64;

const TOO_MANY = overBudget("has too many possible values");
const RESTS: readonly Keys["rest"][] = ["none", "strings", "any", "over budget"];

/** Returns `first` itself if `second` adds nothing. With `widen`, new texts become `GAP`, so that a loop ends. */
export function union(first: Values, second: Values, widen = false): Values {
  if (first === second || (first.length === 0 && second.length <= 1)) return second.length > 0 ? second : first;
  if (first.length === 0 && isLongOrder(second)) return second;
  const result = [...first];
  for (const value of second) {
    const index = result.findIndex((other) => isSame(other, value));
    const other = result[index];
    if (other) result[index] = merge(other, value, widen);
    else if (result.length < MAX_LISTED) result.push(value);
    else if (!result.includes(TOO_MANY)) result.push(TOO_MANY);
  }
  return result.every((value, index) => value === first[index]) ? first : compact(result);
}

export function unionOf<T>(items: readonly T[], valuesOf: (item: T) => Values): Values {
  let result: Values = [];
  for (const item of items) result = union(result, valuesOf(item));
  return result;
}

/** A class and its many ancestors, which are not worth comparing each with each. */
function isLongOrder(values: Values): boolean {
  if (values.length < MAX_LISTED / 4 || values.length > MAX_LISTED) return false;
  return new Set(values.map((it) => (it.kind === "class" ? it.node : it.kind))).size === values.length;
}

/** Whether one value can stand for both. */
function isSame(a: Value, b: Value): boolean {
  switch (a.kind) {
    case "scalar":
    case "dict":
      return b.kind === a.kind && a.type === b.type;
    case "sequence":
      return b.kind === a.kind && a.origin === b.origin && a.type === b.type;
    case "function":
      return isSameFunction(a, b) && !a.isBound === !b.isBound;
    case "class":
      return b.kind === a.kind && a.node === b.node;
    case "external":
    case "module":
      return b.kind === a.kind && a.name === b.name;
    case "instance":
      return (
        b.kind === a.kind &&
        a.member === b.member &&
        a.generator?.node === b.generator?.node &&
        isSame(a.of, b.of) &&
        isOpen(a.of) === isOpen(b.of)
      );
    case "super":
      return b.kind === a.kind && a.of.node === b.of.node;
    case "unknown":
      return b.kind === a.kind && a.origin === b.origin && a.because === b.because;
    default:
      return b.kind === a.kind;
  }
}

/** Whether both are one function, looked up on one class. */
export function isSameFunction(a: Value, b: Value): b is FunctionValue {
  return a.kind === "function" && b.kind === "function" && a.node === b.node && a.receiver?.node === b.receiver?.node;
}

function isOpen(value: Value): boolean {
  return value.kind === "class" && value.mayBeSubclass === true;
}

const DOUBTS = [
  "isOnlyDeclared",
  "mayHaveChanged",
  "mayBeReplaced",
  "mayBeSubclass",
  "mayBeHidden",
  "isOverBudget",
] as const;

function merge(a: Value, b: Value, widen: boolean): Value {
  if (a === b) return a;
  let merged = a;
  for (const doubt of DOUBTS) {
    if (Reflect.get(b, doubt) && !Reflect.get(a, doubt)) merged = { ...merged, [doubt]: true };
  }
  if (merged.kind === "str" && b.kind === "str") return mergeTexts(merged, b.texts, widen);
  if (merged.kind === "scalar" && b.kind === "scalar") {
    return merged.literal === undefined || merged.literal === b.literal ? merged : { ...merged, literal: undefined };
  }
  if (!holdsKeys(merged) || !holdsKeys(b) || merged.keys === b.keys) return merged;
  const keys = mergeKeys(merged.keys ?? ANY_KEYS, b.keys ?? ANY_KEYS);
  return keys === (merged.keys ?? ANY_KEYS) ? merged : { ...merged, keys };
}

export function holdsKeys(value: Value): value is Value & { kind: "dict" | "instance" | "unknown" } {
  return value.kind === "dict" || value.kind === "instance" || value.kind === "unknown";
}

export function mergeTexts(value: StrValue, more: readonly string[], widen = false): StrValue {
  let merged = value;
  for (const text of more) {
    const { texts } = merged;
    if (texts.includes(text)) continue;
    if (text === GAP || (!widen && texts.length < MAX_LISTED)) merged = { ...merged, texts: texts.concat(text) };
    else if (!texts.includes(GAP)) merged = { ...merged, texts: texts.concat(GAP), isOverBudget: true };
    else if (!merged.isOverBudget) merged = { ...merged, isOverBudget: true };
  }
  return merged;
}

export function widerRest(a: Keys["rest"], b: Keys["rest"]): Keys["rest"] {
  return RESTS.indexOf(a) < RESTS.indexOf(b) ? b : a;
}

/** The keys of a dict that is either of two. Returns `a` itself if `b` changes nothing. */
export function mergeKeys(a: Keys, b: Keys): Keys {
  const others = new Map(b.known.map((key) => [key.node, key]));
  const known = a.known.map((key): DictKey => {
    const other = others.get(key.node);
    others.delete(key.node);
    return key.isCertain && !other?.isCertain ? { ...key, isCertain: false } : key;
  });
  let rest = widerRest(a.rest, b.rest);
  for (const key of others.values()) {
    if (known.length < 2 * MAX_LISTED) known.push({ ...key, isCertain: false });
    else rest = "over budget";
  }
  const merged = withRemoved({ known, rest }, [...(a.removed ?? []), ...(b.removed ?? [])]);
  const isSame =
    merged.rest === a.rest &&
    merged.removed?.length === a.removed?.length &&
    merged.known.length === a.known.length &&
    merged.known.every((key, index) => key === a.known[index]);
  return isSame ? a : merged;
}

/** Takes these keys out, on every path. */
export function withRemoved(keys: Keys, nodes: readonly ast.Node[]): Keys {
  if (nodes.length === 0) return keys;
  const all = [...new Set(nodes)];
  const removed = all.slice(0, MAX_LISTED);
  const known = keys.known.filter(({ node }) => !removed.includes(node));
  return { known, rest: all.length > MAX_LISTED ? "over budget" : keys.rest, removed };
}
