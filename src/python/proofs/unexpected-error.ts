// Does a handler count on the error that code raises now?
import { handlerOf, type PythonFile } from "../semantics/index.js";
import type { CallSite, Node } from "../syntax/nodes.js";
import { CallerSearch } from "./callers.js";
import { catchesTypeError } from "./catchers.js";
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
  return !python.derived(asksOtherFiles, callersForFormatErrors).holdsAbove(place);
}

/** If it does not, none of the file's handlers tells them apart. */
export function namesFormatError({ syntax }: PythonFile): boolean {
  return [...FORMAT_ERRORS, "LookupError"].some((name) => syntax.occurrencesOf(name).length > 0);
}

function callersForTypeError(python: PythonFile, asksOtherFiles: boolean): CallerSearch {
  return new CallerSearch(python, asksOtherFiles, catchesTypeError);
}

function callersForFormatErrors(python: PythonFile, asksOtherFiles: boolean): CallerSearch {
  return new CallerSearch(python, asksOtherFiles, tellsFormatErrorsApart);
}

function tellsFormatErrorsApart(file: PythonFile, place: Node): boolean {
  return new Set(FORMAT_ERRORS.map((error) => handlerOf(file, place, error)?.node)).size > 1;
}
