// Does a handler count on the error that code raises now?
import { handlerOf, isOfProject, type PythonFile, type Value } from "../semantics/index.js";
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

/** Whether no handler, here or in a caller, tells an IndexError of `place` from a ValueError. */
export function failsAlike(python: PythonFile, place: Node, asksOtherFiles: boolean): boolean {
  const isNamed = [...FORMAT_ERRORS, "LookupError"].some((name) => python.syntax.occurrencesOf(name).length > 0);
  const callers = isNamed || asksOtherFiles ? python.derived(asksOtherFiles, callersForFormatErrors) : undefined;
  return !tellsFormatErrorsApart(python, place) && !callers?.holdsAbove(place);
}

function callersForTypeError(python: PythonFile, asksOtherFiles: boolean): CallerSearch {
  return new CallerSearch(python, asksOtherFiles, catchesTypeError);
}

function catchesTypeError(file: PythonFile, place: Node, escapes: boolean): boolean {
  if (handlerOf(file, place, "TypeError") || (escapes && hasHandler(file))) return true;
  return file.acrossModules((view) =>
    runnersOf(place).some((it) => view.valuesOf(it).some((runner) => mayCatch(view, runner))),
  );
}

function callersForFormatErrors(python: PythonFile, asksOtherFiles: boolean): CallerSearch {
  return new CallerSearch(python, asksOtherFiles, tellsFormatErrorsApart);
}

function tellsFormatErrorsApart(file: PythonFile, place: Node): boolean {
  return new Set(FORMAT_ERRORS.map((error) => handlerOf(file, place, error)?.node)).size > 1;
}

/** The other code that runs a place: the `ignoring` of `with ignoring():`, `@or_none`, or the `attempt` of `attempt(probe)`. */
function runnersOf(place: Node): Expression[] {
  const runners: (Expression | undefined)[] = [];
  for (let at: Node | undefined = place; at; at = at.kind === "FunctionDef" ? undefined : at.parent) {
    if (at.kind === "FunctionDef") runners.push(...at.decorators);
    if (at.kind === "With") runners.push(...at.items.map(({ manager }) => manager));
    const isFunction = at.kind === "Lambda" || (at === place && lastName(at) !== undefined);
    if (isFunction && at.parent?.kind === "Argument") runners.push(at.parent.parent.func);
  }
  return runners.flatMap((it) => (it?.kind === "Call" ? it.func : (it ?? [])));
}

/** The project's own may keep the function for any handler of its file. A class may have an `__exit__` that returns true. */
function mayCatch(python: PythonFile, runner: Value): boolean {
  if (runner.kind !== "function" && runner.kind !== "class") return false;
  const { file, node } = runner;
  const exit = node.kind === "ClassDef" ? file.scopes.memberOf(node, "__exit__")?.bindings[0]?.by : undefined;
  if (exit && file.syntax.occurrencesOf("return", exit).length > 0) return true;
  if (!hasHandler(file)) return false;
  return (runner.kind === "function" && hasHandlerIn(file, node)) || isOfProject(python, runner);
}

function hasHandler(file: PythonFile): boolean {
  return file.derived(file.syntax.root, hasHandlerIn);
}

function hasHandlerIn(file: PythonFile, within: Node): boolean {
  const { syntax } = file;
  return [...syntax.occurrencesOf("try", within), ...syntax.occurrencesOf("with", within)].some((keyword) => {
    const statement = syntax.statementAt(keyword);
    return (statement?.kind === "Try" || statement?.kind === "With") && handlerOf(file, statement.body, "TypeError");
  });
}
