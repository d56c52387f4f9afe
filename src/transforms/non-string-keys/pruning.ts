// The non-string keys of the literals that a call unpacks.
import { partsOf } from "../../python/lexical/string-literals.js";
import {
  assumed,
  BytesKeys,
  canDrop,
  keysAreStray,
  refuted,
  type Unpacking,
  type Verdict,
} from "../../python/proofs/index.js";
import { isNonString, type Key, type Pair } from "../../python/semantics/index.js";
import type { Expression } from "../../python/syntax/nodes.js";
import { type Edit, replace } from "../editing/edit.js";
import { NO_QUOTE_LEFT, quoted } from "../rule.js";
import { conversionGuess, convertKey } from "./converting.js";
import { removeEntries } from "./entry-removal.js";
import { problemWithKeys, type Remedy } from "./key-problems.js";

/** What to do about one entry. With no `edits`, it is removed. */
interface Step {
  readonly needs: readonly Verdict[];
  readonly edits?: readonly Edit[];
}

/** Removes or respells each of them. */
export function pruneLiterals(unpacking: Unpacking): Remedy[] {
  const { python, call } = unpacking;
  const bad = unpacking.entries.filter(({ key }) => isNonString(key));
  if (bad.length === 0) return [];
  const bytes = new BytesKeys(unpacking);
  const steps = bad.map(({ entry, key }) => ({ key, ...stepFor(unpacking, bytes, entry, key) }));
  const removed = steps.flatMap(({ key, edits }) => (edits ? [] : key));
  const removals = removeEntries(python, call, new Set(removed.map(({ node }) => node)));
  const verb = removed.length === 0 ? "Convert" : removed.length === bad.length ? "Remove" : "Convert or remove";
  return [
    {
      problem: problemWithKeys(
        python,
        call,
        bad.map(({ key }) => key),
      ),
      title: `${verb} the non-string ${bad.length > 1 ? "keys" : "key"}`,
      edits: [...steps.flatMap(({ edits = [] }) => edits), ...removals],
      needs: [
        ...steps.flatMap(({ needs }) => needs),
        ...(removed.length > 0 ? [keysAreStray(unpacking, removed)] : []),
      ],
    },
  ];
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
    return converted.kind === "edits"
      ? { needs: [conversionGuess([key])], edits: converted.edits }
      : { needs: [refuted(converted.reason)] };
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
