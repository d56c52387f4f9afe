// Which repairs need no second pass over the file. That pass is a third of a run with many of them.
import { dictBuilderOf, type PythonFile } from "../../python/semantics/index.js";
import { standardDefinition } from "../../python/stdlib/table.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { closest, lastName } from "../../python/syntax/tree.js";
import type { Diagnostic, RuleSettings } from "../rule.js";
import { lettersOf } from "../spelling/weigh.js";

export type Checked = readonly [call: CallSite, diagnostics: readonly Diagnostic[]];

/** Marks the safe fixes from which no other finding can follow. */
export function withFinalFixes(python: PythonFile, checked: readonly Checked[], { rules }: RuleSettings): Diagnostic[] {
  // It follows a keyword into the callee's `**kwargs`.
  if (rules.includes("keyword-collision")) return checked.flatMap(([, diagnostics]) => diagnostics);
  const isSafe = (diagnostic: Diagnostic | undefined): boolean => diagnostic?.fix?.applicability === "safe";
  const left = checked.filter(([, [first]]) => !isSafe(first)).map(([call]) => call);
  const leftKeys = new Set(left.flatMap((call) => badKeysOf(python, call)));
  const leftCalls = new Set(left.flatMap((call) => badKeysOf(python, call).map((key) => withCallee(call, key))));
  const isFinal = (call: CallSite): boolean => {
    const keys = badKeysOf(python, call);
    // `{"page-size": 1}` is evidence for any `page-size=1` that is left, and `db.query(page_size=1)` for one in a `query`.
    if (isPlainDictCall(python, call)) return !keys.some((key) => leftKeys.has(key));
    return !keys.some((key) => leftCalls.has(withCallee(call, key))) && isOnlyCalled(python, call);
  };
  return checked.flatMap(([call, diagnostics]) =>
    diagnostics.some(isSafe) && isFinal(call)
      ? diagnostics.map((it) => (isSafe(it) ? { ...it, isFinal: true } : it))
      : diagnostics,
  );
}

function badKeysOf({ syntax }: PythonFile, call: CallSite): string[] {
  return call.arguments.flatMap(({ badName }) => (badName ? lettersOf(syntax.textOf(badName)) : []));
}

function withCallee({ func }: CallSite, key: string): string {
  return `${lastName(func)}(${key})`;
}

/** `options = dict(page-size=1)`, but not `f(**dict(page-size=1))` or `dict(locals(), page-size=1)`. */
function isPlainDictCall(python: PythonFile, call: CallSite): boolean {
  const isUnpacked = closest(call, "Argument")?.stars === "**";
  return !isUnpacked && call.arguments.every(({ equals }) => equals) && python.isBuiltin(call.func, "dict");
}

/** The keywords of `dict(...)` or `namedtuple(...)` shape a value, and other rules look at `f(**{...})` and `f(**locals())`. */
function isOnlyCalled(python: PythonFile, call: CallSite): boolean {
  if (!call.func || call.arguments.some(({ stars, value }) => stars === "**" && value.kind !== "Name")) return false;
  const isStandard = python.valuesOf(call.func).some((it) => it.kind === "external" && standardDefinition(it.name));
  return !isStandard && lastName(call.func) !== "format" && !dictBuilderOf(python, call);
}
