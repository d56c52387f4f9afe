import { filesHolding, handlerOf, type PythonFile } from "../semantics/index.js";
import type { CallSite, Node } from "../syntax/nodes.js";
import { closest } from "../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

/** Whether nothing counts on the TypeError of this call, as a probe for a feature does. */
export function errorIsUnexpected(python: PythonFile, call: CallSite): Verdict {
  return handlerOf(python, call, "TypeError") || isCaughtFurtherUp(python, call)
    ? assumed("no-expected-error", "a handler catches the TypeError, and may count on it")
    : PROVED;
}

/** Whether a handler names TypeError around a use of its function, or of one in this file that uses that. */
function isCaughtFurtherUp(python: PythonFile, call: CallSite): boolean {
  const functionAround = (node: Node): string[] => [closest(node, "FunctionDef")?.name.id ?? []].flat();
  const names = new Set(functionAround(call));
  for (const name of names) {
    if (python.derived(name, isUsedUnderHandler)) return true;
    for (const caller of python.syntax.nodesOf(name).flatMap(functionAround)) names.add(caller);
  }
  return false;
}

function isUsedUnderHandler(python: PythonFile, name: string): boolean {
  return filesHolding(python, [name, "TypeError"]).some((file) =>
    file.syntax.nodesOf(name).some((use) => handlerOf(file, use, "TypeError")?.isSpecific),
  );
}
