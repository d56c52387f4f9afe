import { filesHolding, handlerOf, type PythonFile } from "../semantics/index.js";
import type { CallSite, FunctionDef } from "../syntax/nodes.js";
import { closest } from "../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

// Far more files only raise it.
const CATCHING: readonly string[] = ["except TypeError", "(TypeError", ", TypeError"];

/**
 * Whether nothing counts on the TypeError of this call, as a probe for a feature does. Only a call that `alwaysRaises`
 * can be a probe, so only for that are the callers in other files asked too.
 */
export function errorIsUnexpected(python: PythonFile, call: CallSite, { alwaysRaises = true } = {}): Verdict {
  const mayBeCaught = alwaysRaises || python.syntax.occurrencesOf("TypeError").length > 0;
  const around = mayBeCaught ? closest(call, "FunctionDef") : undefined;
  return handlerOf(python, call, "TypeError") || (around && python.derived(alwaysRaises, newCallers).catchFrom(around))
    ? assumed("no-expected-error", "a handler catches the TypeError, and may count on it")
    : PROVED;
}

function newCallers(python: PythonFile, asksOtherFiles: boolean): Callers {
  return new Callers(python, asksOtherFiles);
}

/** Follows functions to those of this file that use them. Functions are told apart by their names alone. */
class Callers {
  private readonly answers = new Map<string, boolean>();

  constructor(
    private readonly python: PythonFile,
    private readonly asksOtherFiles: boolean,
  ) {}

  /** Whether a handler names TypeError around a use of this function, or of one that leads to it. */
  catchFrom(start: FunctionDef): boolean {
    const { python, answers } = this;
    const reachedFrom = new Map<string, { caller: FunctionDef; from?: string }>([[keyOf(start), { caller: start }]]);
    for (const [key, { caller }] of reachedFrom) {
      if (answers.get(key) === false) continue;
      if (answers.get(key) ?? this.isCaught(caller)) {
        for (let at: string | undefined = key; at !== undefined; at = reachedFrom.get(at)?.from) answers.set(at, true);
        return true;
      }
      for (const next of python.syntax.nodesOf(caller.name.id).flatMap((use) => closest(use, "FunctionDef") ?? [])) {
        if (!reachedFrom.has(keyOf(next))) reachedFrom.set(keyOf(next), { caller: next, from: key });
      }
    }
    for (const key of reachedFrom.keys()) answers.set(key, false);
    return false;
  }

  private isCaught(caller: FunctionDef): boolean {
    const name = caller.name.id;
    const lists = this.asksOtherFiles && !isInner(caller) ? CATCHING.map((text) => [text, name]) : [];
    return filesHolding(this.python, ...lists).some((file) =>
      file.syntax.nodesOf(name).some((use) => handlerOf(file, use, "TypeError")?.isSpecific),
    );
  }
}

/** No other file can name a function that is inside another. */
function isInner({ parent }: FunctionDef): boolean {
  return closest(parent, "FunctionDef") !== undefined;
}

function keyOf(caller: FunctionDef): string {
  return isInner(caller) ? `<locals>.${caller.name.id}` : caller.name.id;
}
