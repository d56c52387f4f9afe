// What a use of a variable does to the dict or list that it holds.
import { GROUPING_METHODS } from "../../language/builtins.js";
import { endsOperand, following, isKeyword, type Token } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import { isAssignment, lastName, storeInto } from "../../syntax/tree.js";
import type { Binding } from "../binding/bindings.js";
import type { Variable } from "../binding/scopes.js";
import type { PythonFile } from "./python-file.js";
import { classifyUse } from "./uses.js";

/** It has happened at the end of `node`. */
export type Change = { readonly use: ast.Name; readonly node: ast.Node } & (
  | { readonly kind: "store"; readonly key: ast.Expression }
  | { readonly kind: "update"; readonly call: ast.Call }
  // Without a key, any may go.
  | { readonly kind: "remove"; readonly key?: ast.Expression }
  // A store under a key that is there already.
  | { readonly kind: "replace" }
  // Other code gets hold of it, and may do anything.
  | { readonly kind: "escape" }
);

/** `undefined` if the use only reads. `node` is the use, or an expression around it that may be the same object. */
export function changeBy(python: PythonFile, use: ast.Name, node: ast.Expression = use): Change | undefined {
  if (node.parent.kind === "Argument" && node.parent.stars) return undefined;
  const escape: Change = { kind: "escape", use, node: use };
  const found = classifyUse(python, node);
  switch (found.kind) {
    case "read": {
      const isGrouping = found.node.kind === "Subscript" && addsGroup(python, use, found.node);
      return isGrouping ? { kind: "store", use, node: found.node, key: found.key } : undefined;
    }
    case "store":
      return changeByStore(python, use, found.node, found.key);
    case "remove":
      return { kind: "remove", use, node: found.node, key: found.key };
    case "update":
      return { kind: "update", use, node: found.call, call: found.call };
    case "alias":
      return changeBy(python, use, found.into) && escape;
    case "merge":
      return !found.argument || python.isOfKind(found.into, "dict") ? undefined : escape;
    case "return":
      return python.scopes.variableOf(use)?.scope === python.scopes.scopeOf(use) ? undefined : escape;
    case "test":
    case "scan":
    case "copy":
    case "unpack":
    case "fill":
      return undefined;
    default: {
      // An unknown method has had its effect once its call ends.
      const { parent } = use;
      return parent.kind === "Attribute" && parent.parent.kind === "Call" ? { ...escape, node: parent.parent } : escape;
    }
  }
}

/** Whether the tokens after a variable's name may put a key into it. */
export function mayAddKey({ previous, next, parent }: Token): boolean {
  if (next.text === "[") return ["=", ",", ")", ":"].includes(following(next).text) || isKeyword(following(next), "in");
  // `(d)[key] = value`, but not `f(d)`.
  if (next.text === ")") return previous === parent && !endsOperand(previous.previous);
  return next.text === "." && (next.next.text === "update" || next.next.text === "setdefault");
}

function changeByStore(python: PythonFile, use: ast.Name, node: ast.Subscript | ast.Call, key: ast.Expression): Change {
  const store = node.kind === "Subscript" ? storeInto(node) : undefined;
  if (node.kind === "Call" || !(isAssignment(store) || store?.kind === "AugAssign"))
    return { kind: "store", use, node, key };
  return needsKey(python, store, use, node)
    ? { kind: "replace", use, node: store }
    : { kind: "store", use, node: store, key };
}

/** `groups[key].append(item)`, for a variable that is only ever given a new `defaultdict`. */
function addsGroup(python: PythonFile, use: ast.Name, subscript: ast.Subscript): boolean {
  const { parent } = subscript;
  if (subscript.parentheses || parent.kind !== "Attribute" || !GROUPING_METHODS.includes(parent.attr)) return false;
  const variable = python.scopes.variableOf(use);
  return variable !== undefined && python.derived(variable, isDefaultdict);
}

function isDefaultdict(_: PythonFile, { bindings }: Variable): boolean {
  return bindings.every(givesDefaultdict);
}

function givesDefaultdict({ by }: Binding): boolean {
  const value = isAssignment(by) ? by.value : undefined;
  return value?.kind === "Call" && lastName(value.func) === "defaultdict";
}

/** Whether the store works only if the key is there: `d[0] = f(d[0])`, or one under `if 0 in d:`. */
function needsKey(
  { syntax }: PythonFile,
  store: ast.Assign | ast.AnnAssign | ast.AugAssign,
  dict: ast.Name,
  subscript: ast.Subscript,
): boolean {
  const isSame = (a: ast.Node | undefined, b: ast.Node): boolean =>
    a !== undefined && syntax.textOf(a) === syntax.textOf(b);
  const clause = store.parent.parent;
  const test = clause.kind === "Branch" && clause.test.kind === "Compare" ? clause.test : undefined;
  if (test && isSame(test.left, subscript.slice) && isSame(test.comparators[0], dict)) return test.ops[0] === "in";
  return syntax.nodesOf(dict.id, store.value).some(({ parent }) => isSame(parent, subscript));
}
