// Mappings that are no literals: variables, comprehensions and calls.
import {
  alwaysHasStringKey,
  areAll,
  choiceDecidedBy,
  isNonString,
  isPlainDict,
  type Key,
  keysIn,
  type PythonFile,
  withoutNone,
} from "../../python/semantics/index.js";
import type { CallSite, Expression } from "../../python/syntax/nodes.js";
import { formatCall, formatMapNeeds, soleMapping, toFormatMap } from "../editing/format-call.js";
import { type Diagnostic, fix, fixOrReport, quoted, report } from "../rule.js";
import { conversionDoubt, convertKeys } from "./converting.js";
import { filterKeys } from "./filtering.js";
import {
  calleeDoubt,
  fillsPositionalField,
  isMethodOrImport,
  isStrFormat,
  NOTHING_LEFT,
  POSITIONAL_ADVICE,
  unquotedName,
} from "./intent.js";
import { keysThatFillKwargs, KWARGS_LEFT_EMPTY } from "./outcome.js";
import { problemWithKeys } from "./key-problems.js";

/** A mapping, and the non-string keys that it is known to hold. */
export interface MappingWithBadKeys {
  readonly mapping: Expression;
  readonly keys: readonly Key[];
  /** Whether it has no other keys. */
  readonly isAll: boolean;
}

export function withBadKeys(python: PythonFile, mapping: Expression): MappingWithBadKeys | undefined {
  const all = keysIn(python, mapping);
  const keys = all.keys.filter(isNonString);
  return keys.length > 0 ? { mapping, keys, isAll: all.areAll && keys.length === all.keys.length } : undefined;
}

export function checkMapping(
  python: PythonFile,
  call: CallSite,
  { mapping, keys, isAll }: MappingWithBadKeys,
): Diagnostic {
  const problem = problemWithKeys(python, call, keys, mapping);
  const [name] = keys.flatMap((key) => unquotedName(python, call, key) ?? []);
  if (name !== undefined) return report(problem, `the quotes around ${quoted(name)} were probably forgotten`);
  if (keys.some((key) => fillsPositionalField(python, call, key))) return report(problem, POSITIONAL_ADVICE);

  const mayMeanText = keys.some(({ kind }) => kind !== "other");
  const isComputed = keys.some((key) => key.isComputed);
  const argument = soleMapping(call);
  const format = argument?.value === mapping && !mayMeanText && !(isAll && isComputed) && formatCall(python, call);
  const isPlain = (): boolean => areAll(withoutNone(python.valuesOf(mapping)), isPlainDict);
  if (format && formatMapNeeds(python, format).every(({ kind }) => kind === "proved") && isPlain()) {
    return fix(problem, "Use `format_map`", toFormatMap(python, format, argument));
  }
  if (mayMeanText || isComputed || (isAll && !isStrFormat(python, call))) {
    return fixOrReport(
      problem,
      "Convert the keys to strings",
      convertKeys(python, mapping, keys, isAll),
      conversionDoubt(keys),
    );
  }
  const mayBeEmptied = !alwaysHasStringKey(python, mapping) && isMethodOrImport(python, call);
  const doubt =
    calleeDoubt(python, call) ??
    (mayBeEmptied ? NOTHING_LEFT : undefined) ??
    (keysThatFillKwargs(python, call, keys).size > 0 ? KWARGS_LEFT_EMPTY : undefined);
  return fixOrReport(
    problem,
    "Filter out the non-string keys",
    filterKeys(python, choiceDecidedBy(mapping) ?? mapping),
    doubt,
  );
}
