import { isMapping } from "../../python/lexical/item-lists.js";
import { canGuard } from "../../python/proofs/index.js";
import { hasOnlyStringKeys, type PythonFile } from "../../python/semantics/index.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { trailingNames, withParentheses } from "../../python/syntax/tree.js";
import { type Diagnostic, fixOrReport } from "../rule.js";
import { extend, rewrite } from "../editing/edit.js";
import { filterKeys } from "./filtering.js";

/** Whether `name` is the callee's last name, or the end of its dotted name as written or as imported. */
function isNamed(python: PythonFile, { func }: CallSite, name: string): boolean {
  if (!func) return false;
  const imported = python.valuesOf(func).flatMap((value) => (value.kind === "external" ? value.name : []));
  return [trailingNames(func).join("."), ...imported].some((spelling) => `.${spelling}`.endsWith(`.${name}`));
}

/** Filters the `**` arguments of a callee that the user named, for keys that arrive at run time. */
export function guard(python: PythonFile, call: CallSite, names: readonly string[]): Diagnostic[] {
  if (!names.some((name) => isNamed(python, call, name))) return [];
  const open = call.arguments.filter(
    (argument) => isMapping(argument) && !hasOnlyStringKeys(python, argument.value, "proven"),
  );
  const [first] = open;
  if (!first) return [];
  const problem = {
    site: call,
    focus: first,
    message: `${python.syntax.quote(withParentheses(first.value))} may have keys that are not strings`,
  };
  const filters = open.map(({ value }) => filterKeys(python, value));
  const all = filters.reduce(
    (sum, filter) => (filter.kind === "edits" ? extend(sum, [], filter.edits) : filter),
    rewrite([]),
  );
  return [fixOrReport(problem, "Filter out the non-string keys", all, [canGuard(python, call)])];
}
