// Mappings that are no literals: variables, comprehensions and calls.
import {
  type Holder,
  isExactly,
  keysAreStray,
  refuted,
  type Unpacking,
  type Verdict,
} from "../../python/proofs/index.js";
import { choiceDecidedBy, isNonString } from "../../python/semantics/index.js";
import { refuse, type Rewrite, rewrite } from "../editing/edit.js";
import { formatCall, formatMapNeeds, soleMapping, toFormatMap } from "../editing/format-call.js";
import { quoted } from "../rule.js";
import { conversionGuess, convertKeys } from "./converting.js";
import { filterKeys } from "./filtering.js";
import { problemWithKeys, type Remedy } from "./key-problems.js";

export function mendMapping(unpacking: Unpacking, holder: Holder): Remedy[] {
  const { python, call } = unpacking;
  const { mapping } = holder;
  const keys = holder.keys.filter(isNonString);
  if (keys.length === 0) return [];
  const problem = problemWithKeys(python, call, keys, mapping);
  const remedy = (title: string, how: Rewrite, ...needs: readonly Verdict[]): Remedy[] => [
    how.kind === "edits"
      ? { problem, title, edits: how.edits, needs }
      : { problem, title, edits: [], needs: [refuted(how.reason)] },
  ];
  const [name] = keys.flatMap((key) => unpacking.unquotedName(key) ?? []);
  if (name !== undefined) return remedy("", refuse(`the quotes around ${quoted(name)} were probably forgotten`));

  const hasNoOthers = holder.areAll && keys.length === holder.keys.length;
  const mayMeanText = keys.some(({ kind }) => kind !== "other");
  const isComputed = keys.some((key) => key.isComputed);
  const argument = soleMapping(call);
  const format =
    argument?.value === mapping && !mayMeanText && !(hasNoOthers && isComputed) && formatCall(python, call);
  const needs = format ? [...formatMapNeeds(python, format), isExactly(python, mapping, "dict", "None")] : [];
  if (format && needs.every(({ kind }) => kind === "proved")) {
    return remedy("Use `format_map`", rewrite(toFormatMap(python, format, argument)), ...needs);
  }
  if (mayMeanText || isComputed || (hasNoOthers && !unpacking.isStrFormat)) {
    return remedy(
      "Convert the keys to strings",
      convertKeys(python, mapping, keys, hasNoOthers),
      conversionGuess(keys),
    );
  }
  const filter = filterKeys(python, choiceDecidedBy(mapping) ?? mapping);
  return remedy("Filter out the non-string keys", filter, keysAreStray(unpacking, keys, mapping));
}
