// What a use of a variable does to the dict or list that it holds.
import { GROUPING_METHODS } from "../../language/builtins.js";
import { endsOperand, following, isKeyword } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, isAssignment, lastName, storeInto } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import type { PythonFile } from "./python-file.js";
import { classifyUse, READING_USES, type Use } from "./uses.js";
import type { Values } from "./values.js";
import { afterEscape, keysFromArguments, removeKeys, withKeys, writtenKey } from "./dicts.js";

/** It has happened at the end of `node`. */
export type Change = { readonly node: ast.Node } & (
  | { readonly kind: "store"; readonly key: ast.Expression }
  | { readonly kind: "update"; readonly node: ast.Call }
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
  const escape: Change = { kind: "escape", node: use };
  const found = classifyUse(python, node);
  switch (found.kind) {
    case "read":
      return addsGroup(python, use, found.node) ? { ...found, kind: "store" } : undefined;
    case "store": {
      const store = storeInto(found.node);
      if (!isAssignment(store) && store?.kind !== "AugAssign") return found;
      return { ...found, kind: needsKey(python, store, use, found) ? "replace" : "store", node: store };
    }
    case "remove":
      return found;
    case "update":
      return { kind: "update", node: found.call };
    case "alias":
      return changeBy(python, use, found.into) && escape;
    case "merge":
      return !found.argument || python.isOfKind(found.into, "dict") ? undefined : escape;
    case "return":
      return python.scopes.variableOf(use)?.scope === python.scopes.scopeOf(use) ? undefined : escape;
    default: {
      if (READING_USES.includes(found.kind)) return undefined;
      // An unknown method has had its effect once its call ends.
      const { parent } = use;
      return parent.kind === "Attribute" && parent.parent.kind === "Call" ? { ...escape, node: parent.parent } : escape;
    }
  }
}

export function applyChange(python: PythonFile, change: Change, before: Values): Values {
  if (change.kind === "store") return withKeys(before, writtenKey(python, change.key));
  if (change.kind === "update") return withKeys(before, keysFromArguments(python, change.node.arguments));
  if (change.kind === "remove") return removeKeys(before, change.key && python.valuesOf(change.key));
  return change.kind === "escape" ? afterEscape(before) : before;
}

/** Whether the change may put in a key that is not a string, as far as its own code shows. */
export function mayAddAnyKey({ syntax }: PythonFile, change: Change): boolean {
  if (change.kind === "update") return change.node.arguments.some(({ equals }) => !equals);
  if (change.kind !== "store") return change.kind === "escape";
  return change.key.kind !== "Str" || syntax.textOf(change.key).toLowerCase().startsWith("b");
}

/** Whether the tokens after some use of the variable may put a key into it. */
export function mayGainKeys({ syntax }: PythonFile, { name, scope }: Variable): boolean {
  return syntax.occurrencesOf(name, scope).some(({ previous, next, parent }) => {
    if (next.text === "[")
      return ["=", ",", ")", ":"].includes(following(next).text) || isKeyword(following(next), "in");
    // `(d)[key] = value`, but not `f(d)`.
    if (next.text === ")") return previous === parent && !endsOperand(previous.previous);
    return next.text === "." && (next.next.text === "update" || next.next.text === "setdefault");
  });
}

/** `groups[key].append(item)`, for a variable that is only ever given a new `defaultdict`. */
function addsGroup(python: PythonFile, use: ast.Name, read: ast.Expression): boolean {
  const isGrouping = read.kind === "Subscript" && !read.parentheses && asMethod(read.parent, ...GROUPING_METHODS);
  const variable = isGrouping && python.scopes.variableOf(use);
  return !!variable && python.derived(variable, isDefaultdict);
}

function isDefaultdict(_: PythonFile, { bindings }: Variable): boolean {
  return bindings.every(
    ({ by }) => isAssignment(by) && by.value?.kind === "Call" && lastName(by.value.func) === "defaultdict",
  );
}

/** Whether the store works only if the key is there: `d[0] = f(d[0])`, or one under `if 0 in d:`. */
function needsKey(
  { syntax }: PythonFile,
  store: ast.Assign | ast.AnnAssign | ast.AugAssign,
  dict: ast.Name,
  { node: subscript, key }: Use & { kind: "store" },
): boolean {
  const isSame = (a: ast.Node | undefined, b: ast.Node): boolean =>
    a !== undefined && syntax.textOf(a) === syntax.textOf(b);
  const clause = store.parent.parent;
  const test = clause.kind === "Branch" && clause.test.kind === "Compare" ? clause.test : undefined;
  if (test && isSame(test.left, key) && isSame(test.comparators[0], dict)) return test.ops[0] === "in";
  return syntax.nodesOf(dict.id, store.value).some(({ parent }) => isSame(parent, subscript));
}
