import { partsOf } from "../../python/lexical/string-literals.js";
import {
  alwaysHasStringKey,
  areAlternatives,
  bindsName,
  choiceDecidedBy,
  isNonString,
  type Key,
  keyOf,
  mayHaveEffect,
  type Pair,
  partsOfMapping,
  type PythonFile,
  yields,
} from "../../python/semantics/index.js";
import type { CallSite, Expression, Node } from "../../python/syntax/nodes.js";
import { type Edit, replace } from "../editing/edit.js";
import { type Diagnostic, fix, NO_QUOTE_LEFT, quoted, report } from "../rule.js";
import { conversionDoubt, convertKey } from "./converting.js";
import {
  calleeDoubt,
  fillsPositionalField,
  isMethodOrImport,
  NOTHING_LEFT,
  POSITIONAL_ADVICE,
  unquotedName,
} from "./intent.js";
import { keysThatFillKwargs, KWARGS_LEFT_EMPTY } from "./outcome.js";
import { problemWithKeys } from "./key-problems.js";
import { removeEntries } from "./entry-removal.js";

/** What the `**` arguments of a call are put together from. */
export interface Unpacked {
  readonly entries: readonly { readonly entry: Pair; readonly key: Key }[];
  readonly others: readonly Expression[];
}

/** What to do about one entry. With no `edits`, it is removed. */
interface Remedy {
  readonly key: Key;
  readonly fix: "safe" | "unsafe" | "none";
  readonly reason?: string;
  readonly edits?: readonly Edit[];
}

/** The string keys of a call, each with the places that give it. */
interface Neighbours {
  readonly places: ReadonlyMap<string, readonly Node[]>;
  readonly areAllKnown: boolean;
  /** The keys without which a method or an imported callee may get nothing from their mapping. */
  readonly alone: ReadonlySet<Node>;
  /** The keys without which a callee that reads its `**kwargs` finds it empty. */
  readonly starved: ReadonlySet<Node>;
}

/** How many places of one key are compared with each other. */
const MAX_PLACES = 16;

/** Removes or respells the non-string keys in the literals that a call unpacks: one finding for each kind of fix. */
export function pruneLiterals(python: PythonFile, call: CallSite, { entries, others }: Unpacked): Diagnostic[] {
  const alone = keysLeftAlone(python, entries);
  const neighbours = {
    places: placesOfKeys(
      call,
      entries.map(({ key }) => key),
    ),
    areAllKnown:
      others.length === 0 &&
      entries.every(({ key }) => key.kind !== "unknown" && !(key.kind === "string" && key.text === undefined)),
    alone: alone.size > 0 && isMethodOrImport(python, call) ? alone : new Set<Node>(),
    starved: keysThatFillKwargs(python, call, entries.map(({ key }) => key).filter(isNonString)),
  };
  const remedies = entries
    .filter(({ key }) => isNonString(key))
    .map(({ entry, key }) => remedyFor(python, call, entry, key, neighbours));

  return (["safe", "unsafe", "none"] as const).flatMap((kind) => {
    const group = remedies.filter((remedy) => remedy.fix === kind);
    const [first] = group;
    if (!first) return [];
    const problem = problemWithKeys(
      python,
      call,
      group.map(({ key }) => key),
    );
    if (kind === "none") return report(problem, first.reason ?? "");
    const removed = new Set(group.flatMap(({ key, edits }) => (edits ? [] : key.node)));
    const edits = [...group.flatMap((remedy) => remedy.edits ?? []), ...removeEntries(python, call, removed)];
    const verb = removed.size === 0 ? "Convert" : removed.size === group.length ? "Remove" : "Convert or remove";
    return fix(problem, `${verb} the non-string ${group.length > 1 ? "keys" : "key"}`, edits, first.reason);
  });
}

function keysLeftAlone(python: PythonFile, entries: Unpacked["entries"]): Set<Node> {
  const strays = new Set(entries.flatMap(({ key }) => (key.kind === "other" && !key.isComputed ? key.node : [])));
  const mappings = new Set(entries.flatMap(({ entry }) => (strays.has(entry.key) ? mappingAround(entry) : [])));
  const emptied = [...mappings]
    .map((mapping) => partsOfMapping(mapping))
    .filter((parts) => parts.entries.every(({ key }) => strays.has(key)))
    .filter((parts) => !parts.others.some((other) => alwaysHasStringKey(python, other)));
  return new Set(emptied.flatMap((parts) => parts.entries.map(({ key }) => key)));
}

/** The whole argument, or the side of a conditional, that the entry is merged into. */
function mappingAround(entry: Pair): Expression[] {
  let mapping: Expression | undefined;
  for (let at = entry.parent; at.kind === "Dict" || at.kind === "BinOp" || at.kind === "Entry"; at = at.parent) {
    if (at.kind !== "Entry") mapping = at;
  }
  return mapping ? [mapping] : [];
}

function placesOfKeys(call: CallSite, keys: readonly Key[]): Map<string, Node[]> {
  const places = new Map<string, Node[]>();
  const add = (text: string | undefined, node: Node): void => {
    if (text !== undefined && !places.get(text)?.push(node)) places.set(text, [node]);
  };
  for (const { keyword, value } of call.arguments) add(keyword, value);
  for (const key of keys) if (key.kind === "string" || key.kind === "bytes") add(key.text, key.node);
  return places;
}

function remedyFor(python: PythonFile, call: CallSite, entry: Pair, key: Key, neighbours: Neighbours): Remedy {
  const { syntax } = python;
  const withDoubt = (reason: string | undefined, edits?: Edit[]): Remedy => ({
    key,
    fix: reason ? "unsafe" : "safe",
    reason,
    edits,
  });
  const name = unquotedName(python, call, key);
  if (name !== undefined) {
    const text = python.layout.stringAt(entry.key, name);
    if (text === undefined) return { key, fix: "none", reason: NO_QUOTE_LEFT };
    return withDoubt(`the quotes around ${quoted(name)} were probably forgotten`, [replace(entry.key, text)]);
  }
  if (fillsPositionalField(python, call, key)) return { key, fix: "none", reason: POSITIONAL_ADVICE };
  if (key.isComputed || key.kind === "enum-member" || (key.kind === "bytes" && key.text === undefined)) {
    const converted = convertKey(python, key, entry.key);
    if (converted.kind === "refusal") return { key, fix: "none", reason: converted.reason };
    return withDoubt(conversionDoubt([key]), [...converted.edits]);
  }
  const places = key.kind === "bytes" ? (neighbours.places.get(key.text ?? "") ?? []) : [];
  const mayCollide =
    key.kind === "bytes" && (!neighbours.areAllKnown || places.length > MAX_PLACES)
      ? "as a string it may repeat a key that is not known here"
      : undefined;
  if (key.kind === "bytes" && !collides(python, key, places.slice(0, MAX_PLACES))) {
    return withDoubt(mayCollide, asText(entry.key));
  }
  if (bindsName(syntax, entry) || yields(syntax, entry)) {
    return { key, fix: "none", reason: "its entry binds a name or yields, so move that out and remove the entry" };
  }
  const doubt = calleeDoubt(python, call);
  if (doubt) return withDoubt(doubt);
  if (neighbours.alone.has(key.node)) return withDoubt(NOTHING_LEFT);
  if (neighbours.starved.has(key.node)) return withDoubt(KWARGS_LEFT_EMPTY);
  if (choiceDecidedBy(key.node)) return withDoubt("if that leaves the dict empty, `or` takes its other side");
  const hasEffect = mayHaveEffect(entry.value) || mayHaveEffect(entry.key);
  return withDoubt(hasEffect ? "removing its entry also removes code that may have an effect" : mayCollide);
}

/**
 * Whether `b"a"` as `"a"` would repeat a key. Two `b"a"` in one literal do not: the later wins, before and after.
 * Of those in two literals, the first is respelled and the others are removed.
 */
function collides(python: PythonFile, { node }: Key, places: readonly Node[]): boolean {
  return places.some((other) => {
    if (other === node || areAlternatives(other, node)) return false;
    const isBytesKey = other.kind === "Str" && other.parent.kind === "Entry" && keyOf(python, other).kind === "bytes";
    return !isBytesKey || (other.start < node.start && other.parent?.parent !== node.parent?.parent);
  });
}

function asText(literal: Expression): Edit[] {
  return (literal.kind === "Str" ? literal.pieces : []).map((piece) => {
    const { prefix } = partsOf(piece);
    const start = piece.start + prefix.indexOf("b");
    // In bytes, `\u` and `\N` are a backslash and a letter.
    if (!prefix.includes("r") && ["\\u", "\\U", "\\N"].some((escape) => piece.text.includes(escape))) {
      return replace(piece, `${piece.text}.decode()`);
    }
    return replace({ start, end: start + 1 });
  });
}
