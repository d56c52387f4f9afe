// Which repairs need no second pass over the file. That pass is a third of a run with many of them.
import { dictBuilderOf, type PythonFile } from "../../python/semantics/index.js";
import { standardDefinition } from "../../python/stdlib/table.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { lastName } from "../../python/syntax/tree.js";
import type { Diagnostic, RuleSettings } from "../rule.js";

export type Checked = readonly [call: CallSite, diagnostics: readonly Diagnostic[]];

/** Marks the safe fixes from which no other finding can follow. */
export function withFinalFixes(python: PythonFile, checked: readonly Checked[], { rules }: RuleSettings): Diagnostic[] {
  // It follows a keyword into the callee's `**kwargs`.
  if (rules.includes("keyword-collision")) return checked.flatMap(([, diagnostics]) => diagnostics);
  const isSafe = (diagnostic: Diagnostic | undefined): boolean => diagnostic?.fix?.applicability === "safe";
  // A repaired `db.query(page_size=1)` is evidence for another `query(page-size=1)` that is left.
  const waiting = new Set(checked.flatMap(([{ func }, [first]]) => (isSafe(first) ? [] : lastName(func))));
  return checked.flatMap(([call, diagnostics]) => {
    const isFinal = !waiting.has(lastName(call.func)) && isOnlyCalled(python, call);
    return isFinal ? diagnostics.map((it) => (isSafe(it) ? { ...it, isFinal } : it)) : diagnostics;
  });
}

/** The keywords of `dict(...)` or `namedtuple(...)` shape a value, and other rules look at `f(**{...})` and `f(**locals())`. */
function isOnlyCalled(python: PythonFile, call: CallSite): boolean {
  if (!call.func || call.arguments.some(({ stars, value }) => stars === "**" && value.kind !== "Name")) return false;
  const isStandard = python.valuesOf(call.func).some((it) => it.kind === "external" && standardDefinition(it.name));
  return !isStandard && lastName(call.func) !== "format" && !dictBuilderOf(python, call);
}
