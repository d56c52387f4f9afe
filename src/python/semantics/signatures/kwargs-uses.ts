import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, storeInto } from "../../syntax/tree.js";
import type { PythonFile } from "../evaluator/python-file.js";

/** What a function does with its `**kwargs`. */
export interface KwargsUses {
  /** The calls that get it whole, as `f(**kwargs)` does. */
  readonly handovers: readonly ast.Call[];
  /** The keys that it looks for, as `kwargs.pop("name")` does. */
  readonly keys: readonly string[];
  /** Whether it does anything else with it, and so may take any key. */
  readonly isKept: boolean;
}

export function usesOfKwargs(python: PythonFile, node: ast.FunctionDef): KwargsUses {
  const { scopes, syntax } = python;
  const target = node.parameters.find(({ stars }) => stars === "**")?.target;
  const variable = target?.kind === "Name" ? scopes.memberOf(node, target.id) : undefined;
  const handovers: ast.Call[] = [];
  const keys: string[] = [];
  let isKept = variable?.bindings.length !== 1;
  for (const use of variable ? scopes.usesOf(variable) : []) {
    const call = handoverOf(python, use);
    const key = keyReadFrom(use);
    const text = key && stringValue(syntax, key);
    if (call) handovers.push(call);
    else if (text === undefined) isKept = true;
    else if (!isOverwritten(use)) keys.push(text);
  }
  return { handovers, keys, isKept };
}

/** The call that gets the mapping's keys, also by way of a copy: `f(**{**defaults, **kwargs})`, `f(**dict(kwargs, a=1))`. */
function handoverOf(python: PythonFile, mapping: ast.Expression): ast.Call | undefined {
  const { parent } = mapping;
  if (parent.kind === "Entry" && !parent.key && parent.parent.kind === "Dict") return handoverOf(python, parent.parent);
  if (parent.kind === "BinOp" && parent.op === "|") return handoverOf(python, parent);
  if (parent.kind !== "Argument" || parent.equals || parent.parent.kind !== "Call") return undefined;
  const call = parent.parent;
  if (python.isBuiltin(call.func, "dict")) return handoverOf(python, call);
  return parent.stars === "**" || asMethod(call.func, "format_map") ? call : undefined;
}

/** The `key` of `kwargs[key]`, `key in kwargs` and `kwargs.pop(key)`. */
function keyReadFrom(use: ast.Name): ast.Expression | undefined {
  const { parent } = use;
  if (parent.kind === "Subscript") return parent.value === use ? parent.slice : undefined;
  if (parent.kind === "Compare") {
    return parent.comparators[0] === use && parent.ops[0]?.endsWith("in") ? parent.left : undefined;
  }
  const call = asMethod(parent, "pop", "get", "setdefault")?.parent;
  return call?.kind === "Call" && call.func === parent ? call.arguments[0]?.value : undefined;
}

/** `kwargs["name"] = value` does not show that a caller is meant to give that key. */
function isOverwritten({ parent }: ast.Name): boolean {
  return parent.kind === "Subscript" && storeInto(parent)?.kind === "Assign";
}
