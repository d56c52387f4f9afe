// Signs that a mapping which a function hands on with `**` has a key that the function did not put there.
import { stringValue } from "../../syntax/literals.js";
import { isAssignment } from "../../syntax/tree.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import type { Variable } from "../binding/scopes.js";
import { changeBy } from "../evaluator/changes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { classifyUse } from "../evaluator/uses.js";
import { canComplete } from "../flow/control-flow.js";
import { mayPrecede } from "../flow/flow.js";

/** `kwargs.get("limit", 5)` or `kwargs["limit"]` */
export type Lookup = ast.Call | ast.Subscript;

/**
 * The lookup of `key` in `mapping` that gives `value`, if nothing takes the key out or rules it out before `mapping` is
 * unpacked. It is a part of `value`, or of what is assigned to that variable.
 */
export function lookupBehind(
  python: PythonFile,
  value: ast.Expression,
  mapping: ast.Expression,
  key: string,
): Lookup | undefined {
  const { scopes, syntax } = python;
  const variable = scopes.variableOf(mapping);
  if (!variable) return undefined;
  const assigned = (scopes.variableOf(value)?.bindings ?? []).flatMap(({ by }) =>
    isAssignment(by) && by.end <= value.start ? (by.value ?? []) : [],
  );
  // Most values do not mention the mapping, which the tokens tell.
  const sources = [value, ...assigned].filter((it) => syntax.occurrencesOf(variable.name, it).length > 0);
  if (sources.length === 0) return undefined;
  const lookup = lookupsOf(python, variable, key).find((it) => sources.some((source) => contains(source, it)));
  if (!lookup) return undefined;
  const rulesOutKey = (use: ast.Name): boolean => {
    const test = classifyUse(python, use);
    if (test.kind === "read" && test.node.kind === "Compare" && stringValue(syntax, test.key) === key) {
      return needsAbsentKey(python, test.node, mapping);
    }
    const change = changeBy(python, use);
    if (!change || !mayPrecede(python, use, mapping)) return false;
    if (change.kind !== "remove") return change.kind === "escape";
    // `kwargs.clear()` and `del kwargs[name]` may remove any key.
    const removed = change.key && stringValue(syntax, change.key);
    return removed === undefined || removed === key;
  };
  const isRebound = variable.bindings.some(
    ({ name }) => name.start > lookup.start && mayPrecede(python, name, mapping),
  );
  return isRebound || scopes.usesOf(variable).some(rulesOutKey) ? undefined : lookup;
}

/** `pop` and `setdefault` change the mapping, and so do not count. */
export function lookupsOf(python: PythonFile, mapping: Variable, key: string): Lookup[] {
  const uses = python.scopes.usesOf(mapping).map((name) => classifyUse(python, name));
  const reads = uses.filter((use) => use.kind === "read").filter((use) => stringValue(python.syntax, use.key) === key);
  return reads.flatMap(({ node }) => (node.kind === "Compare" ? [] : node));
}

/** Whether `place` is reached only if a test such as `"limit" not in options` finds no key. */
function needsAbsentKey(python: PythonFile, compare: ast.Compare, place: ast.Node): boolean {
  // The key is absent if `test` comes out as `outcome`.
  let [test, outcome]: [ast.Expression, boolean] = [compare, compare.ops[0] !== "in"];
  for (let { parent } = test; ; { parent } = test) {
    if (parent.kind === "UnaryOp" && parent.op === "not") outcome = !outcome;
    else if (parent.kind !== "BoolOp" || (parent.op === "and") !== outcome) break;
    else if (place.start >= test.end && contains(parent, place)) return true;
    test = parent;
  }
  const { parent } = test;
  const follows = (it: ast.Statement): boolean => place.start >= it.end && contains(it.parent, place);
  switch (parent.kind) {
    case "Assert":
      return outcome && parent.test === test && follows(parent);
    case "IfExp":
      return parent.test === test && contains(outcome ? parent.body : parent.orelse, place);
    case "Branch": {
      const statement = parent.parent;
      if (contains(statement, place)) return outcome ? contains(parent.body, place) : place.start >= parent.end;
      // `if "limit" in options: return`
      const other = outcome ? statement.branches.length === 1 && statement.orelse : parent.body;
      return !!other && statement.branches[0] === parent && follows(statement) && !canComplete(python.local, other);
    }
    default:
      return false;
  }
}
