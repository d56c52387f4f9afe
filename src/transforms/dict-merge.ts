import { isMapping, isPositional } from "../python/lexical/item-lists.js";
import {
  areAll,
  changeBy,
  dictBuilderOf,
  expectsTypeError,
  hasOnlyStringKeys,
  isDictOrSubclass,
  isLibraryMapping,
  isNonString,
  keysIn,
  mayHaveEffect,
  type PythonFile,
  type Value,
  withoutNone,
} from "../python/semantics/index.js";
import { startingIn } from "../python/span.js";
import type { Argument, CallSite } from "../python/syntax/nodes.js";
import { asMethod, withParentheses } from "../python/syntax/tree.js";
import { asDisplay, canBecomeDisplay } from "./editing/display.js";
import { withValidKeys } from "./editing/entries.js";
import { soleMapping } from "./editing/format-call.js";
import { removeStars } from "./editing/removal.js";
import { underHandlers } from "./non-string-keys/intent.js";
import { reportsKeysOf } from "./non-string-keys/precondition.js";
import {
  defineRule,
  type Diagnostic,
  fix,
  NO_QUOTE_LEFT,
  type Problem,
  quoted,
  report,
  type RuleSettings,
} from "./rule.js";

/** Past this many uses, a variable is not looked into. */
const MAX_USES = 64;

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
  if (python.version.isPython2Only || !isMerge(python, call)) return [];
  const mappings = call.arguments.filter(isMapping);
  const open = mappings.find(({ value }) => !hasOnlyStringKeys(python, value, "proven"));
  const isKnownBad = (): boolean => mappings.some(({ value }) => keysIn(python, value).keys.some(isNonString));
  if (!open || (isKnownBad() && reportsKeysOf(python, call, settings)) || expectsTypeError(python, call)) return [];
  const message = `this merge raises TypeError if a key of ${textOf(python, open)} is not a string`;
  const problem = { site: call, focus: open, message };
  const isUpdate = asMethod(call.func, "update") !== undefined;
  return underHandlers(python, call, [
    isUpdate ? passWhole(python, call, open, problem) : toDisplay(python, call, problem),
  ]);
}

function passWhole(python: PythonFile, call: CallSite, mapping: Argument, problem: Problem): Diagnostic {
  const builder = dictBuilderOf(python, call);
  const isMappingKnown = areAll(python.valuesOf(mapping.value), (it) => it.kind === "dict" || isKnownMapping(it));
  let doubt: string | undefined;
  if (builder?.takesMapping !== "yes") doubt = "cannot tell that this update takes a mapping as that of a dict does";
  else if (builder.mayCount && !isMappingKnown) {
    doubt = `${textOf(python, mapping)} may be no Mapping, and a Counter counts the items of anything else`;
  }
  return fix(problem, "Pass the mapping without `**`", [removeStars(python, mapping)], doubt);
}

function toDisplay(python: PythonFile, call: CallSite, problem: Problem): Diagnostic {
  const source = call.arguments.find(isPositional);
  const named = call.arguments.filter((argument) => argument !== source);
  if (!python.version.allows("general unpacking") || !canBecomeDisplay(python, { ...call, arguments: named })) {
    return report(problem, "a literal cannot merge mappings here, so copy the first and call update()");
  }
  const keys = withValidKeys(python, named);
  if (!keys) return report(problem, NO_QUOTE_LEFT);
  const repeats = named.length > 1 ? "a key that is given twice would no longer raise TypeError" : undefined;
  if (!source) return fix(problem, "Write a dict literal", asDisplay(python, call, keys), repeats);

  const values = withoutNone(python.valuesOf(source.value));
  // Known pairs keep a `dict` of their own.
  const hasPairs = values.some(({ kind }) => kind === "sequence");
  const pairs =
    hasPairs || areAll(values, (value) => isDictOrSubclass(value) || isKnownMapping(value))
      ? undefined
      : `${textOf(python, source)} may be a list of pairs, which a literal cannot unpack`;
  return fix(
    problem,
    "Write a dict literal",
    asDisplay(python, call, keys, !hasPairs),
    pairs ?? repeats ?? orderDoubt(python, source, named),
  );
}

/** What YAML loads may be a list. */
function isKnownMapping(value: Value): boolean {
  return value.kind === "instance" && isLibraryMapping(value);
}

/** `dict` copies its first argument after it has evaluated the others, and a literal before. */
function orderDoubt(python: PythonFile, source: Argument, named: readonly Argument[]): string | undefined {
  const { all } = python.syntax.tokens;
  const names = new Set(startingIn(all, source).flatMap(({ kind, text }) => (kind === "name" ? text : [])));
  const isShared = source.value.kind !== "Dict" && source.value.kind !== "DictComp";
  const mayChange = ({ value }: Argument): boolean => {
    const tokens = startingIn(all, value);
    if (!mayHaveEffect(value) || !tokens.some(({ text }) => text === "(")) return false;
    return tokens.some(({ text }) => names.has(text)) || mayBeChangedByCall(python, source.value);
  };
  return isShared && named.some(mayChange)
    ? `a later argument may change ${textOf(python, source)}, which a literal has copied by then`
    : undefined;
}

/** Whether it is a variable whose dict a function changes, or that other code gets hold of. */
function mayBeChangedByCall(python: PythonFile, source: Argument["value"]): boolean {
  const { scopes } = python;
  const variable = scopes.variableOf(source);
  const uses = variable ? scopes.usesOf(variable) : [];
  if (uses.length > MAX_USES) return true;
  return uses.some((use) => {
    const change = changeBy(python, use);
    return change !== undefined && (change.kind === "escape" || scopes.scopeOf(use) !== variable?.scope);
  });
}

function textOf({ syntax }: PythonFile, { value }: Argument): string {
  return quoted(syntax.textOf(withParentheses(value)));
}
