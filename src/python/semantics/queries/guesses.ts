import type * as ast from "../../syntax/nodes.js";
import { isAssignment, storeInto } from "../../syntax/tree.js";
import { MAX_LISTED } from "../evaluator/union.js";
import type { PythonFile } from "../evaluator/python-file.js";

/**
 * The expression itself, and then those that may give it a value where the evaluator knows none: a parameter's default,
 * what the file stores under an attribute's name, a `partial`'s function. A ground for doubt, and never for a safe fix.
 */
export function guessesFor(python: PythonFile, expression: ast.Expression): ast.Expression[] {
  const guesses = new Set([expression]);
  for (const guess of guesses) {
    for (const value of python.valuesOf(guess)) {
      const origin = value.kind === "unknown" ? value.origin : undefined;
      for (const next of origin ? guessesAt(python, origin) : [])
        if (next && guesses.size < MAX_LISTED) guesses.add(next);
    }
  }
  return [...guesses];
}

/** Whether `guessesFor` may have left some out. */
export function hasTooManyGuesses(python: PythonFile, expression: ast.Expression): boolean {
  return guessesFor(python, expression).length >= MAX_LISTED;
}

function guessesAt(python: PythonFile, origin: ast.Node): (ast.Expression | undefined)[] {
  if (origin.kind === "Parameter") return [origin.default];
  if (origin.kind === "Attribute") return [origin, ...python.derived(origin.attr, storedUnder)];
  return origin.kind === "Call"
    ? [origin, isPartial(python, origin.func) ? origin.arguments[0]?.value : undefined]
    : [];
}

/** The values of every `name = value` and `anything.name = value` in the file. */
function storedUnder({ syntax }: PythonFile, name: string): (ast.Expression | undefined)[] {
  const values: (ast.Expression | undefined)[] = [];
  for (const token of syntax.occurrencesOf(name)) {
    const target =
      !token.parent && (token.next.text === "=" || token.next.text === ":") ? syntax.nodeOf(token) : undefined;
    const store = target?.kind === "Name" || target?.kind === "Attribute" ? storeInto(target) : undefined;
    if (isAssignment(store) && values.push(store.value) >= MAX_LISTED) break;
  }
  return values;
}

/** Whether `callee` is `functools.partial`, whose keywords go on to some other callee. */
export function isPartial(python: PythonFile, callee: ast.Expression | undefined): boolean {
  return python.lastNamesOf(callee).some((name) => name === "partial" || name === "partialmethod");
}
