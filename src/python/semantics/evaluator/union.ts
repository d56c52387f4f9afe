import type * as ast from "../../syntax/nodes.js";
import { type DictKey, GAP, type Keys, type StrValue, overBudget, type Value, type Values } from "./values.js";

/** The most values, texts or keys that one answer lists. It keeps each step's cost constant. */
export const MAX_LISTED = 64;

const TOO_MANY = overBudget("has too many possible values");
const RESTS: readonly Keys["rest"][] = ["none", "strings", "any", "over budget"];
export const ANY_KEYS: Keys = { known: [], rest: "any" };

/** Returns `first` itself if `second` adds nothing. With `widen`, new texts become `GAP`, so that a loop ends. */
export function union(first: Values, second: Values, widen = false): Values {
  if (first === second || (first.length === 0 && second.length <= 1)) return second.length > 0 ? second : first;
  let result = first;
  for (const value of second) {
    const index = result.findIndex((other) => isSame(other, value));
    const other = result[index];
    if (other) {
      const merged = merge(other, value, widen);
      if (merged !== other) result = result.with(index, merged);
    } else if (result.length < MAX_LISTED) result = result.concat([value]);
    else if (!result.includes(TOO_MANY)) result = [...result, TOO_MANY];
  }
  return result;
}

export function unionOf<T>(items: readonly T[], valuesOf: (item: T) => Values): Values {
  let result: Values = [];
  for (const item of items) result = union(result, valuesOf(item));
  return result;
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
      return (
        b.kind === a.kind && a.node === b.node && !a.isBound === !b.isBound && a.receiver?.node === b.receiver?.node
      );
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
  const merged = mergeKnownKeys(a, b);
  if (!a.removed && !b.removed) return merged;
  const { removed, rest } = withRemoved(merged, [...new Set([...(a.removed ?? []), ...(b.removed ?? [])])]);
  const known = merged.known.filter(({ node }) => !removed.includes(node));
  const isSame =
    rest === a.rest &&
    removed.length === a.removed?.length &&
    known.length === a.known.length &&
    known.every((key, index) => key === a.known[index]);
  return isSame ? a : { known, rest, removed };
}

export function withRemoved(keys: Keys, removed: readonly ast.Node[]): Required<Keys> {
  const rest = removed.length > MAX_LISTED ? "over budget" : keys.rest;
  return { known: keys.known, rest, removed: removed.slice(0, MAX_LISTED) };
}

function mergeKnownKeys(a: Keys, b: Keys): Keys {
  const others = new Map(b.known.map((key) => [key.node, key]));
  const known = a.known.map((key): DictKey => {
    const other = others.get(key.node);
    others.delete(key.node);
    const isCertain = key.isCertain && other?.isCertain === true;
    return isCertain === key.isCertain ? key : { ...key, isCertain };
  });
  let rest = widerRest(a.rest, b.rest);
  for (const key of others.values()) {
    if (known.length < 2 * MAX_LISTED) known.push({ ...key, isCertain: false });
    else rest = "over budget";
  }
  return rest === a.rest && known.every((key, index) => key === a.known[index]) ? a : { known, rest };
}
