import { filesHolding, handlerOf, type PythonFile } from "../semantics/index.js";
import type { CallSite, FunctionDef, Node } from "../syntax/nodes.js";
import { closest } from "../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

// Far more files only raise it.
const CATCHING: readonly string[] = ["except TypeError", "(TypeError", ", TypeError"];

/** Whether nothing counts on the TypeError of this call, as a probe for a feature does. */
export function errorIsUnexpected(python: PythonFile, call: CallSite): Verdict {
  return handlerOf(python, call, "TypeError") || isCaughtFurtherUp(python, call)
    ? assumed("no-expected-error", "a handler catches the TypeError, and may count on it")
    : PROVED;
}

/** Whether a handler names TypeError around a use of its function, or of one in this file that uses that. */
function isCaughtFurtherUp(python: PythonFile, call: CallSite): boolean {
  const functionAround = (node: Node): FunctionDef[] => [closest(node, "FunctionDef") ?? []].flat();
  const callers = new Set(functionAround(call));
  for (const caller of callers) {
    if (python.derived(caller, isUsedUnderHandler)) return true;
    for (const next of python.syntax.nodesOf(caller.name.id).flatMap(functionAround)) callers.add(next);
  }
  return false;
}

function isUsedUnderHandler(python: PythonFile, { name, parent }: FunctionDef): boolean {
  // No other file can name a function that is inside another.
  const lists = closest(parent, "FunctionDef") ? [] : CATCHING.map((text) => [name.id, text]);
  return filesHolding(python, ...lists).some((file) =>
    file.syntax.nodesOf(name.id).some((use) => handlerOf(file, use, "TypeError")?.isSpecific),
  );
}
