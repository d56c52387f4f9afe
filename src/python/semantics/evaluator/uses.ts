// What one place in the code does with the mapping that an expression holds.
import { isSinglePositional } from "../../lexical/item-lists.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, isSequence, storeInto } from "../../syntax/tree.js";
import { argumentUseOf } from "./library.js";
import type { PythonFile } from "./python-file.js";

/** The comments show the mapping as `m`. */
export type Use =
  // `m[key]`, `m.get(key)`, `key in m`
  | { readonly kind: "read"; readonly key: ast.Expression; readonly node: ast.Subscript | ast.Call | ast.Compare }
  // `m[key] = value`, `m.setdefault(key)`
  | { readonly kind: "store"; readonly key: ast.Expression; readonly node: ast.Subscript | ast.Call }
  // `del m[key]`, `m.pop(key)`, and without a key `m.clear()`
  | { readonly kind: "remove"; readonly key?: ast.Expression; readonly node: ast.Subscript | ast.Call }
  // `m.update(other)`
  | { readonly kind: "update"; readonly call: ast.Call }
  // No key is looked at: `if m:`, `len(m)`, `m is None`, `m.values()`
  | { readonly kind: "test" }
  // Every key is looked at, and nothing changes: `print(m)`, `for key in m:`
  | { readonly kind: "scan"; readonly loop?: ast.For | ast.Generator; readonly key?: ast.Expression }
  // A new mapping gets its keys: `{**m}`, `m | other`, `dict(m)`, `m.copy()`
  | { readonly kind: "copy"; readonly into: ast.Expression }
  // An expression is the mapping itself, or writes through to it: `m or {}`, `ChainMap(m)`
  | { readonly kind: "alias"; readonly into: ast.Expression }
  // `other.update(m)`, `other |= m`. The syntax does not show that `other` is a dict.
  | { readonly kind: "merge"; readonly into: ast.Expression; readonly argument?: ast.Argument }
  // `a = b.c = m`
  | { readonly kind: "assign"; readonly targets: readonly ast.Expression[]; readonly by: Assignment }
  // `f(**m)`
  | { readonly kind: "unpack"; readonly call: ast.CallSite }
  // `template % m`, `template.format_map(m)`
  | { readonly kind: "fill"; readonly template: ast.Expression; readonly site: ast.BinOp | ast.AugAssign | ast.Call }
  // `f(m)`, for any other `f`
  | { readonly kind: "pass"; readonly argument: ast.Argument }
  | { readonly kind: "return" }
  // Anything else.
  | { readonly kind: "escape" };

type Assignment = ast.Assign | ast.AnnAssign | ast.NamedExpr;

/** These leave a mapping as it is, and hand it to no other code. */
export const READING_USES: readonly Use["kind"][] = ["read", "test", "scan", "copy", "merge", "unpack", "fill"];

const TEST: Use = { kind: "test" };
const SCAN: Use = { kind: "scan" };
const ESCAPE: Use = { kind: "escape" };

export function classifyUse(python: PythonFile, mapping: ast.Expression): Use {
  const { parent } = mapping;
  switch (parent.kind) {
    case "Subscript":
    case "Attribute":
    case "Compare":
      return byAccess(mapping);
    case "Argument":
      return asArgument(python, parent);
    case "Entry":
      return parent.stars && parent.parent.kind === "Dict" ? { kind: "copy", into: parent.parent } : ESCAPE;
    case "BinOp":
      if (parent.op === "%" && parent.right === mapping) return { kind: "fill", template: parent.left, site: parent };
      return parent.op === "|" ? { kind: "copy", into: parent } : SCAN;
    case "AugAssign":
      if (parent.op === "%") return { kind: "fill", template: parent.target, site: parent };
      return parent.op === "|" ? { kind: "merge", into: parent.target } : SCAN;
    case "BoolOp":
      return parent.op === "and" && parent.values.at(-1) !== mapping ? TEST : { kind: "alias", into: parent };
    case "IfExp":
      return parent.test === mapping ? TEST : { kind: "alias", into: parent };
    case "Assign":
      return parent.value === mapping ? { kind: "assign", targets: parent.targets, by: parent } : ESCAPE;
    case "AnnAssign":
    case "NamedExpr":
      return parent.value === mapping ? { kind: "assign", targets: [parent.target], by: parent } : ESCAPE;
    case "For":
    case "Generator":
      return parent.iter === mapping ? { kind: "scan", loop: parent, key: parent.target } : TEST;
    case "Lambda":
      // `(lambda: m)()`
      return parent.parent.kind === "Call" ? { kind: "alias", into: parent.parent } : { kind: "return" };
    case "Return":
      return { kind: "return" };
    case "Assert":
      return parent.test === mapping ? TEST : SCAN;
    case "Starred":
    case "Str":
      return SCAN;
    case "UnaryOp":
    case "Branch":
    case "While":
    case "Expr":
      return TEST;
    default:
      return ESCAPE;
  }
}

/** The mapping that `key` is looked up in, or is written into. */
export function mappingWithKey(key: ast.Expression): ast.Expression | undefined {
  const { parent } = key;
  if (parent.kind === "Entry") return parent.key === key && parent.parent.kind === "Dict" ? parent.parent : undefined;
  const around = parent.kind === "Argument" ? parent.parent.func : parent;
  const isAccess = around?.kind === "Attribute" || around?.kind === "Subscript";
  const holder = isAccess ? around.value : around?.kind === "Compare" ? around.comparators[0] : undefined;
  const mapping = (holder?.kind === "Call" && asMethod(holder.func, "keys")?.value) || holder;
  const use = mapping && byAccess(mapping);
  return use && use.kind !== "scan" && "key" in use && use.key === key ? mapping : undefined;
}

function byAccess(mapping: ast.Expression): Use {
  const { parent } = mapping;
  if (parent.kind === "Subscript") return parent.value === mapping ? bySubscript(parent) : SCAN;
  if (parent.kind === "Compare")
    return testOfKey(mapping) ?? (parent.ops.every((op) => op.startsWith("is")) ? TEST : SCAN);
  return parent.kind === "Attribute" && parent.parent.kind === "Call" ? byMethod(parent.attr, parent.parent) : ESCAPE;
}

function bySubscript(node: ast.Subscript): Use {
  const store = storeInto(node);
  const onlyDeclares = store?.kind === "AnnAssign" && !store.value;
  if (onlyDeclares) return TEST;
  return { kind: !store ? "read" : store.kind === "Delete" ? "remove" : "store", key: node.slice, node };
}

/** `key in keys`, `key not in keys` */
function testOfKey(keys: ast.Expression): Use | undefined {
  const { parent: node } = keys;
  const isTest = node.kind === "Compare" && node.ops.length === 1 && node.comparators[0] === keys;
  return isTest && node.ops[0]?.endsWith("in") ? { kind: "read", key: node.left, node } : undefined;
}

function byMethod(method: string, node: ast.Call): Use {
  const [first] = node.arguments;
  const key = first && isSinglePositional(first) ? first.value : undefined;
  const { parent } = node;
  const loop = (parent.kind === "For" || parent.kind === "Generator") && parent.iter === node ? parent : undefined;
  switch (method) {
    case "get":
      return key ? { kind: "read", key, node } : SCAN;
    case "setdefault":
      return key ? { kind: "store", key, node } : ESCAPE;
    case "pop":
    case "popitem":
    case "clear":
      return { kind: "remove", key, node };
    case "update":
      return { kind: "update", call: node };
    case "copy":
      return { kind: "copy", into: node };
    case "values":
      return TEST;
    case "keys":
      return testOfKey(node) ?? { kind: "scan", loop, key: loop?.target };
    case "items":
      return { kind: "scan", loop, key: isSequence(loop?.target) ? loop.target.elts[0] : undefined };
    // The evaluator asks about lists too.
    case "index":
    case "count":
      return SCAN;
    default:
      return ESCAPE;
  }
}

function asArgument(python: PythonFile, argument: ast.Argument): Use {
  const { parent: call, stars, equals } = argument;
  if (stars === "*") return SCAN;
  const other: Use = stars ? { kind: "unpack", call } : { kind: "pass", argument };
  // `dict(name=m)` holds on to `m` itself.
  if (call.kind !== "Call" || equals) return other;
  const method = call.func.kind === "Attribute" ? call.func : undefined;
  if (method?.attr === "update") return { kind: "merge", into: method.value, argument };
  const use = argumentUseOf(python, call);
  if (use === "copy") return { kind: "copy", into: call };
  if (stars) return other;
  if (use) return use === "alias" ? { kind: "alias", into: call } : { kind: use };
  if (method?.attr === "format_map") return { kind: "fill", template: method.value, site: call };
  return call.arguments[0] === argument && asMethod(method, "join", "fromkeys") ? SCAN : other;
}
