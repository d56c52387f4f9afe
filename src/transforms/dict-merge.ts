import { isMapping, isPositional } from "../python/lexical/item-lists.js";
import {
  canCopyFirst,
  errorIsUnexpected,
  isAnyMapping,
  isReadAlike,
  keysAreDistinct,
  type Needs,
  takesMapping,
} from "../python/proofs/index.js";
import {
  areAll,
  dictBuilderOf,
  expectsTypeError,
  hasOnlyStringKeys,
  isDictOrSubclass,
  isLibraryMapping,
  isNonString,
  keysIn,
  type PythonFile,
  type Value,
  withoutNone,
} from "../python/semantics/index.js";
import type { Argument, CallSite } from "../python/syntax/nodes.js";
import { asMethod, withParentheses } from "../python/syntax/tree.js";
import { asDisplay, canBecomeDisplay } from "./editing/display.js";
import { withValidKeys } from "./editing/entries.js";
import { soleMapping } from "./editing/format-call.js";
import { removeStars } from "./editing/removal.js";
import { reportsKeysOf } from "./non-string-keys/precondition.js";
import { defineRule, type Diagnostic, fix, NO_QUOTE_LEFT, type Problem, report, type RuleSettings } from "./rule.js";

export const dictMerge = defineRule({
  name: "dict-merge",
  isDefault: false,
  summary: "Write dict(a, **b) as {**a, **b}, and d.update(**b) as d.update(b).",
  explanation:
    "These merges pass the keys of b as keywords, so they raise TypeError as soon as one is no string. The rule " +
    "applies where the keys of b are not known to be strings. The fix is unsafe if a may be a list of pairs, or d " +
    "may be no dict.",
  example: {
    before: "def merge(a: dict, b: dict):\n    return dict(a, **b)",
    after: "def merge(a: dict, b: dict):\n    return {**a, **b}",
  },
  hint: {
    noun: "dict(a, **b) merge",
    benefit: "would raise for a key that is no string",
    count: (facts) =>
      facts.unpackingCalls.filter((call) => call.callee === "dict" && !call.isMethod && call.mayMergeMappings).length,
  },

  mayApply: (facts) => facts.unpackingCalls.some((call) => call.isMerge && !facts.unpacksOwnKeywords(call)),
  check: (python, settings) => python.unpackingCalls.flatMap((call) => checkCall(python, call, settings)),
});

/** Whether the call is one that this rule rewrites, given a mapping whose keys are not known. */
export function isMerge(python: PythonFile, call: CallSite): boolean {
  const update = asMethod(call.func, "update");
  if (update) return soleMapping(call) !== undefined && mayUpdateDict(python, call, update.value);
  const positionals = call.arguments.filter(isPositional);
  return (
    python.isBuiltin(call.func, "dict") &&
    !call.arguments.some(({ badName, stars }) => badName ?? stars === "*") &&
    positionals.length <= 1 &&
    positionals.length + call.arguments.filter(isMapping).length >= 2
  );
}

/** `rows.filter(...).update(**fields)` is an ORM's, and an instance of another class has its own method. */
function mayUpdateDict(python: PythonFile, call: CallSite, receiver: Argument["value"]): boolean {
  const takesMapping = dictBuilderOf(python, call)?.takesMapping;
  const isUnknown = (value: Value): boolean =>
    isDictOrSubclass(value) || value.kind === "unknown" || isLibraryMapping(value);
  if (takesMapping !== "guessed") return takesMapping === "yes" && !python.isBuiltin(receiver, "dict");
  return receiver.kind !== "Call" && areAll(withoutNone(python.valuesOf(receiver)), isUnknown);
}

function checkCall(python: PythonFile, call: CallSite, settings: RuleSettings): Diagnostic[] {
  if (!isMerge(python, call) || python.version.isPython2Only) return [];
  const mappings = call.arguments.filter(isMapping);
  const open = mappings.find(({ value }) => !hasOnlyStringKeys(python, value, "proven"));
  const isKnownBad = (): boolean => mappings.some(({ value }) => keysIn(python, value).keys.some(isNonString));
  if (!open || (isKnownBad() && reportsKeysOf(python, call, settings)) || expectsTypeError(python, call)) return [];
  const message = `this merge raises TypeError if a key of ${python.syntax.quote(withParentheses(open.value))} is not a string`;
  const problem = { site: call, focus: open, message };
  const isUpdate = asMethod(call.func, "update") !== undefined;
  return [isUpdate ? passWhole(python, call, open, problem, settings) : toDisplay(python, call, problem, settings)];
}

function passWhole(
  python: PythonFile,
  call: CallSite,
  mapping: Argument,
  problem: Problem,
  settings: RuleSettings,
): Diagnostic {
  const needs: Needs = [takesMapping(python, call), isReadAlike(python, call, mapping.value)];
  return fix(
    problem,
    "Pass the mapping without `**`",
    [removeStars(python, mapping)],
    withHandlers(python, call, needs, settings),
  );
}

function toDisplay(python: PythonFile, call: CallSite, problem: Problem, settings: RuleSettings): Diagnostic {
  const source = call.arguments.find(isPositional);
  const named = call.arguments.filter((argument) => argument !== source);
  if (!python.version.allows("general unpacking") || !canBecomeDisplay(python, { ...call, arguments: named })) {
    return report(problem, "a literal cannot merge mappings here, so copy the first and call update()");
  }
  const keys = withValidKeys(python, named);
  if (!keys) return report(problem, NO_QUOTE_LEFT);
  // `dict([("a", 1)], **b)` becomes `{**dict([("a", 1)]), **b}`.
  const isUnpacked = source !== undefined && !python.valuesOf(source.value).some(({ kind }) => kind === "sequence");
  const pairs = "may be a list of pairs, which a literal cannot unpack";
  const needs: Needs = [
    keysAreDistinct(python, call),
    ...(source ? [canCopyFirst(python, source)] : []),
    ...(isUnpacked ? [isAnyMapping(python, source.value, pairs)] : []),
  ];
  return fix(
    problem,
    "Write a dict literal",
    asDisplay(python, call, keys, isUnpacked),
    withHandlers(python, call, needs, settings),
  );
}

/** Merges are many, so the project is searched for a handler only if the fix would otherwise be safe. */
function withHandlers(python: PythonFile, call: CallSite, needs: Needs, { assume }: RuleSettings): Needs {
  const asksOtherFiles = needs.every(
    (it) => it.kind === "proved" || (it.kind === "assumed" && assume.includes(it.assumption)),
  );
  return [...needs, errorIsUnexpected(python, call, { asksOtherFiles })];
}
