// What a use of a variable does to the dict or list that it holds.
import { endsOperand, following, isKeyword, type Token } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName, storeInto } from "../../syntax/tree.js";
import { GROUPING_METHODS } from "../../words.js";
import type { Binding } from "../binding/bindings.js";
import type { Variable } from "../binding/scopes.js";
import type { PythonFile } from "./python-file.js";
import { areAll, isExternal } from "./values.js";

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

const READING_METHODS: readonly string[] = ["get", "items", "keys", "values", "copy", "index", "count"];
const READING_BUILTINS =
  "print len list tuple set frozenset dict sorted reversed zip enumerate repr str bool isinstance iter any all".split(
    " ",
  );
const COPYING_FUNCTIONS = ["copy.copy", "copy.deepcopy", "collections.OrderedDict", "collections.defaultdict"];

/** `undefined` if the use only reads. */
export function changeBy(python: PythonFile, use: ast.Name): Change | undefined {
  const { parent } = use;
  if (parent.kind === "Subscript") return parent.value === use ? changeBySubscript(python, use, parent) : undefined;
  if (parent.kind === "Attribute") return changeByMethod(use, parent);
  return isOnlyRead(python, use) ? undefined : { kind: "escape", use, node: use };
}

/** Whether the tokens after a variable's name may put a key into it. */
export function mayAddKey({ previous, next, parent }: Token): boolean {
  if (next.text === "[") return ["=", ",", ")", ":"].includes(following(next).text) || isKeyword(following(next), "in");
  // `(d)[key] = value`, but not `f(d)`.
  if (next.text === ")") return previous === parent && !endsOperand(previous.previous);
  return next.text === "." && (next.next.text === "update" || next.next.text === "setdefault");
}

function isOnlyRead(python: PythonFile, use: ast.Name): boolean {
  let outer: ast.Expression = use;
  while (outer.parent.kind === "BoolOp" || (outer.parent.kind === "IfExp" && outer.parent.test !== outer)) {
    outer = outer.parent;
  }
  const { parent } = outer;
  switch (parent.kind) {
    case "Argument":
      return parent.stars !== "" || (!isKeptAsValue(parent) && readsItsArguments(python, parent.parent));
    case "Entry":
      return parent.stars !== "";
    case "Return":
      return python.scopes.variableOf(use)?.scope === python.scopes.scopeOf(use);
    case "Compare":
    case "UnaryOp":
    case "BinOp":
    case "AugAssign":
    case "IfExp":
    case "Branch":
    case "While":
    case "For":
    case "Generator":
    case "Starred":
    case "Str":
    case "Assert":
    case "Expr":
      return true;
    default:
      return false;
  }
}

/** `dict(name=d)`, `update(name=d)` and `dict.fromkeys(names, d)` hold on to `d` itself. */
function isKeptAsValue(argument: ast.Argument): boolean {
  const { func, arguments: all } = argument.parent;
  return argument.keyword !== undefined || (asMethod(func, "fromkeys") !== undefined && all[0] !== argument);
}

function readsItsArguments(python: PythonFile, { func }: ast.CallSite): boolean {
  if (asMethod(func, "format_map", "join", "fromkeys") || python.isBuiltin(func, ...READING_BUILTINS)) return true;
  const mayCopy = COPYING_FUNCTIONS.some((name) => name.endsWith(`.${lastName(func)}`));
  if (func && mayCopy && areAll(python.valuesOf(func), (callee) => isExternal(callee, ...COPYING_FUNCTIONS)))
    return true;
  const update = asMethod(func, "update");
  return update !== undefined && areAll(python.valuesOf(update.value), ({ kind }) => kind === "dict");
}

function changeBySubscript(python: PythonFile, use: ast.Name, subscript: ast.Subscript): Change | undefined {
  const store = storeInto(subscript);
  const key = subscript.slice;
  if (!store && addsGroup(python, use, subscript)) return { kind: "store", use, node: subscript, key };
  if (!store || (store.kind === "AnnAssign" && !store.value)) return undefined;
  if (store.kind === "Delete") return { kind: "remove", use, node: subscript, key };
  if (store.kind !== "Assign" && store.kind !== "AnnAssign" && store.kind !== "AugAssign") {
    return { kind: "store", use, node: subscript, key };
  }
  return needsKey(python, store, use, subscript)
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
  const value = by.kind === "Assign" || by.kind === "AnnAssign" ? by.value : undefined;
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

function changeByMethod(use: ast.Name, method: ast.Attribute): Change | undefined {
  if (READING_METHODS.includes(method.attr)) return undefined;
  const call = method.parent.kind === "Call" ? method.parent : undefined;
  const [first] = call?.arguments ?? [];
  const key = first && !first.stars ? first.value : undefined;
  if (call && method.attr === "update") return { kind: "update", use, node: call, call };
  if (call && key && method.attr === "setdefault") return { kind: "store", use, node: call, key };
  if (call && ["pop", "popitem", "clear"].includes(method.attr)) return { kind: "remove", use, node: call, key };
  return { kind: "escape", use, node: call ?? method };
}
