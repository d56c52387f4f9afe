// What to do about the non-string keys of a call: in the literals that it unpacks, and in its other mappings.
import { partsOf } from "../../python/lexical/string-literals.js";
import {
  assumed,
  BytesKeys,
  canDrop,
  type Holder,
  isExactly,
  keysAreStray,
  refuted,
  type Unpacking,
  type Verdict,
} from "../../python/proofs/index.js";
import { choiceDecidedBy, isNonString, type Key, type Pair } from "../../python/semantics/index.js";
import type { Expression } from "../../python/syntax/nodes.js";
import { type Edit, isRefuted, replace, type Rewrite } from "../editing/edit.js";
import { NO_QUOTE_LEFT, type Problem, quoted } from "../rule.js";
import { removeEntries } from "./entry-removal.js";
import { problemWithKeys } from "./key-problems.js";
import { formatCall, formatMapNeeds, soleMapping, toFormatMap } from "../editing/format-call.js";
import { conversionGuess, convertKey, convertKeys, filterKeys } from "./string-keys.js";

/** A fix for some of a call's keys, and what it alone needs. */
export interface Remedy {
  readonly problem: Problem;
  readonly title: string;
  readonly edits: readonly Edit[];
  readonly needs: readonly Verdict[];
}

/** What to do about one entry. With no `edits`, it is removed. */
interface Step {
  readonly needs: readonly Verdict[];
  readonly edits?: readonly Edit[];
}

/** Removes or respells each such key of the literals. */
export function pruneLiterals(unpacking: Unpacking): Remedy[] {
  const { python, call } = unpacking;
  const bad = unpacking.entries.filter(({ key }) => isNonString(key));
  if (bad.length === 0) return [];
  const bytes = new BytesKeys(unpacking);
  const steps = bad.map(({ entry, key }) => ({ key, ...stepFor(unpacking, bytes, entry, key) }));
  const removed = steps.flatMap(({ key, edits }) => (edits ? [] : key));
  const removals = removeEntries(python, call, new Set(removed.map(({ node }) => node)));
  const verb = removed.length === 0 ? "Convert" : removed.length === bad.length ? "Remove" : "Convert or remove";
  const title = `${verb} the non-string ${bad.length > 1 ? "keys" : "key"}`;
  const keys = bad.map(({ key }) => key);
  const edits = [...steps.flatMap(({ edits = [] }) => edits), ...removals];
  const needs = steps.flatMap(({ needs }) => needs);
  if (removed.length > 0) needs.push(keysAreStray(unpacking, removed));
  return [{ problem: problemWithKeys(python, call, keys), title, edits, needs }];
}

function stepFor(unpacking: Unpacking, bytes: BytesKeys, entry: Pair, key: Key): Step {
  const { python } = unpacking;
  const name = unpacking.unquotedName(key);
  if (name !== undefined) {
    const text = python.layout.stringAt(entry.key, name);
    if (text === undefined) return { needs: [refuted(NO_QUOTE_LEFT)] };
    const guess = assumed("likely-name", `the quotes around ${quoted(name)} were probably forgotten`);
    return { needs: [guess], edits: [replace(entry.key, text)] };
  }
  if (key.isComputed || key.kind === "enum-member" || (key.kind === "bytes" && key.text === undefined)) {
    const converted = convertKey(python, key, entry.key);
    return isRefuted(converted) ? { needs: [converted] } : { needs: [conversionGuess([key])], edits: converted };
  }
  const needs = key.kind === "bytes" ? [bytes.isComparedWithAll(key)] : [];
  return key.kind === "bytes" && !bytes.repeats(key)
    ? { needs, edits: asText(entry.key) }
    : { needs: [...needs, canDrop(python, entry.key, entry.value)] };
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

/** For a mapping that is no literal: a variable, a comprehension or a call. */
export function mendMapping(unpacking: Unpacking, holder: Holder): Remedy[] {
  const { python, call } = unpacking;
  const { mapping } = holder;
  const keys = holder.keys.filter(isNonString);
  if (keys.length === 0) return [];
  const problem = problemWithKeys(python, call, keys, mapping);
  const remedy = (title: string, how: Rewrite, ...needs: readonly Verdict[]): Remedy[] => [
    isRefuted(how) ? { problem, title, edits: [], needs: [how] } : { problem, title, edits: how, needs },
  ];
  const [name] = keys.flatMap((key) => unpacking.unquotedName(key) ?? []);
  if (name !== undefined) return remedy("", refuted(`the quotes around ${quoted(name)} were probably forgotten`));

  const hasNoOthers = holder.areAll && keys.length === holder.keys.length;
  const mayMeanText = keys.some(({ kind }) => kind !== "other");
  const isComputed = keys.some((key) => key.isComputed);
  const argument = soleMapping(call);
  // `template.format_map(m)` passes over the other keys, as a filter would.
  const mayPassWhole = argument?.value === mapping && !mayMeanText && !(hasNoOthers && isComputed);
  const format = mayPassWhole && formatCall(python, call);
  const needs = format ? [...formatMapNeeds(python, format), isExactly(python, mapping, "dict", "None")] : [];
  if (format && needs.every(({ kind }) => kind === "proved")) {
    return remedy("Use `format_map`", toFormatMap(python, format, argument), ...needs);
  }
  if (mayMeanText || isComputed || (hasNoOthers && !unpacking.isStrFormat)) {
    const conversion = convertKeys(python, mapping, keys, hasNoOthers);
    return remedy("Convert the keys to strings", conversion, conversionGuess(keys));
  }
  const filter = filterKeys(python, choiceDecidedBy(mapping) ?? mapping);
  return remedy("Filter out the non-string keys", filter, keysAreStray(unpacking, keys, mapping));
}
