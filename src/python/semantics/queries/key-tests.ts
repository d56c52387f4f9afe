// What a test such as `"limit" not in options` tells of the code that it guards.
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { canComplete } from "../flow/control-flow.js";

/** Whether `place` is reached only if the test finds no key. */
export function needsAbsentKey(python: PythonFile, compare: ast.Compare, place: ast.Node): boolean {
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
      return !!other && statement.branches[0] === parent && follows(statement) && !canComplete(python.flowFacts, other);
    }
    default:
      return false;
  }
}
