import { lastName, type Node } from "../syntax/node.js";
import { possibleMeaningsOf } from "./aliases.js";
import type { PythonFile } from "./python-file.js";

const COVERING_TYPE_ERROR: readonly string[] = ["TypeError", "Exception", "BaseException"];

/** Whether the code around `call` is there to see it raise TypeError. */
export function expectsTypeError(python: PythonFile, call: Node): boolean {
  for (let node: Node | undefined = call; node; node = node.parent) {
    if (checksForTypeError(python, node) || isHandedToCheck(python, node)) return true;
    if (node.type !== "block") continue;
    const statement = node.parent;
    const parts = statement?.children ?? [];
    if (
      statement?.type === "with_statement" &&
      managersOf(python, parts[0]).some((it) => checksForTypeError(python, it))
    ) {
      return true;
    }
    if (statement?.type === "try_statement" && node.children.length === 1 && parts.some(catchesTypeError)) return true;
  }
  return false;
}

function managersOf(python: PythonFile, clause: Node | undefined): Node[] {
  const written = (clause?.children ?? []).flatMap((item) => withoutAlias(item.children[0]));
  return written.flatMap((manager) => possibleMeaningsOf(python, manager));
}

/** The expressions of `a`, `a as b` and `(a, b)`. */
function withoutAlias(node: Node | undefined): Node[] {
  const value = (node?.bare.type === "as_pattern" ? node.bare.children[0] : node)?.bare;
  return value?.type === "tuple" ? value.children.flatMap(withoutAlias) : value ? [value] : [];
}

function catchesTypeError({ type, children }: Node): boolean {
  return type === "except_clause" && children.flatMap(withoutAlias).some((node) => lastName(node) === "TypeError");
}

/** `raises(E)` or `assertRaises*(E)`, unless E is plainly another builtin exception. */
function checksForTypeError({ scopes, origins }: PythonFile, node: Node): boolean {
  const callee = node.type === "call" ? node.children[0] : undefined;
  if (!callee || !origins.lastNamesOf(callee).some(namesCheck)) return false;
  const isAnother = (exception: Node): boolean =>
    exception.name !== undefined && !COVERING_TYPE_ERROR.includes(exception.name) && !scopes.variableOf(exception);
  return !withoutAlias(node.children[1]?.children[0]).every(isAnother);
}

function namesCheck(name: string): boolean {
  return name === "raises" || name.startsWith("assertRaises") || name.startsWith("assert_raises");
}

const handedToCheck = new WeakMap<Node, boolean>();

/** As `attempt` is in `assertRaises(TypeError, attempt)`. */
function isHandedToCheck(python: PythonFile, node: Node): boolean {
  const name = node.type === "function_definition" ? node.field("name") : undefined;
  if (!name) return false;
  if (!handedToCheck.has(node)) {
    const uses = python.scopes.variableOf(name)?.uses ?? [];
    const isChecked = ({ parent }: Node): boolean => !!parent?.parent && checksForTypeError(python, parent.parent);
    handedToCheck.set(node, uses.length > 0 && uses.every(isChecked));
  }
  return handedToCheck.get(node) ?? false;
}
