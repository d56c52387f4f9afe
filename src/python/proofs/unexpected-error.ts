import { filesHolding, handlerOf, type PythonFile } from "../semantics/index.js";
import type { CallSite, FunctionDef, Node } from "../syntax/nodes.js";
import { closest } from "../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

// Far more files only raise it.
const CATCHING: readonly string[] = ["except TypeError", "(TypeError", ", TypeError"];

/**
 * Whether nothing counts on the TypeError of this call, as a probe for a feature does. Only a call that `alwaysRaises`
 * can be a probe, so only for that are the callers in other files asked too.
 */
export function errorIsUnexpected(python: PythonFile, call: CallSite, { alwaysRaises = true } = {}): Verdict {
  const isCaught = (caller: FunctionDef): boolean =>
    isUsedUnderHandler(python, caller) || (alwaysRaises && python.derived(caller, isCaughtElsewhere));
  const mayBeCaught = alwaysRaises || python.syntax.occurrencesOf("TypeError").length > 0;
  return handlerOf(python, call, "TypeError") || (mayBeCaught && callersOf(python, call).some(isCaught))
    ? assumed("no-expected-error", "a handler catches the TypeError, and may count on it")
    : PROVED;
}

/** The function around the call, and those of this file that lead to it. */
function callersOf({ syntax }: PythonFile, call: CallSite): FunctionDef[] {
  const functionAround = (node: Node): FunctionDef[] => [closest(node, "FunctionDef") ?? []].flat();
  const callers = new Set(functionAround(call));
  for (const { name } of callers) for (const next of syntax.nodesOf(name.id).flatMap(functionAround)) callers.add(next);
  return [...callers];
}

function isUsedUnderHandler(file: PythonFile, { name }: FunctionDef): boolean {
  return file.syntax.nodesOf(name.id).some((use) => handlerOf(file, use, "TypeError")?.isSpecific);
}

function isCaughtElsewhere(python: PythonFile, caller: FunctionDef): boolean {
  // No other file can name a function that is inside another.
  const lists = closest(caller.parent, "FunctionDef") ? [] : CATCHING.map((text) => [caller.name.id, text]);
  return filesHolding(python, ...lists).some((file) => isUsedUnderHandler(file, caller));
}
