// Does a handler count on the error that code raises now?
import { handlerOf, type PythonFile, type Value } from "../semantics/index.js";
import type { CallSite, Expression, Node } from "../syntax/nodes.js";
import { lastName } from "../syntax/tree.js";
import { CallerSearch } from "./callers.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

const FORMAT_ERRORS = ["IndexError", "ValueError"] as const;

/** Whether nothing counts on the TypeError of this call, as a probe for a feature or a check of input does. */
export function errorIsUnexpected(python: PythonFile, call: CallSite, { asksOtherFiles = true } = {}): Verdict {
  return python.derived(asksOtherFiles, callersForTypeError).holdsAbove(call)
    ? assumed("no-expected-error", "a handler catches the TypeError, and may count on it")
    : PROVED;
}

/** Whether no handler of this file, here or in a caller, tells an IndexError of `place` from a ValueError. */
export function failsAlike(python: PythonFile, place: Node): boolean {
  const isNamed = [...FORMAT_ERRORS, "LookupError"].some((name) => python.syntax.occurrencesOf(name).length > 0);
  const callers = isNamed ? python.derived(undefined, callersForFormatErrors) : undefined;
  return !tellsFormatErrorsApart(python, place) && !callers?.holdsAbove(place);
}

function callersForTypeError(python: PythonFile, asksOtherFiles: boolean): CallerSearch {
  return new CallerSearch(python, asksOtherFiles, catchesTypeError);
}

function catchesTypeError(file: PythonFile, place: Node): boolean {
  return handlerOf(file, place, "TypeError") !== undefined || isRunByCatcher(file, place);
}

function callersForFormatErrors(python: PythonFile): CallerSearch {
  return new CallerSearch(python, false, tellsFormatErrorsApart);
}

function tellsFormatErrorsApart(file: PythonFile, place: Node): boolean {
  return new Set(FORMAT_ERRORS.map((error) => handlerOf(file, place, error)?.node)).size > 1;
}

/** The handler is in another function: `with ignoring():`, `@or_none`, or `attempt(probe)`. */
function isRunByCatcher(python: PythonFile, place: Node): boolean {
  const runners: (Expression | undefined)[] = [];
  for (let at: Node | undefined = place; at; at = at.kind === "FunctionDef" ? undefined : at.parent) {
    if (at.kind === "FunctionDef") runners.push(...at.decorators);
    if (at.kind === "With") runners.push(...at.items.map(({ manager }) => manager));
    const isFunction = at.kind === "Lambda" || (at === place && lastName(at) !== undefined);
    if (isFunction && at.parent?.kind === "Argument") runners.push(at.parent.parent.func);
  }
  const callees = runners.flatMap((it) => (it?.kind === "Call" ? it.func : (it ?? [])));
  return python.acrossModules((view) => callees.flatMap((it) => view.valuesOf(it)).some(mayCatch));
}

/** A function with a handler, or a class whose `__exit__` may return true. */
function mayCatch(runner: Value): boolean {
  if (runner.kind !== "function" && runner.kind !== "class") return false;
  const { scopes, syntax } = runner.file;
  if (runner.kind === "class") {
    const exit = scopes.memberOf(runner.node, "__exit__")?.bindings[0]?.by;
    return exit !== undefined && syntax.occurrencesOf("return", exit).length > 0;
  }
  const statements = syntax.occurrencesOf("try", runner.node).map((it) => syntax.statementAt(it));
  return statements.some((it) => it?.kind === "Try" && handlerOf(runner.file, it.body, "TypeError"));
}
