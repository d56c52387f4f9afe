// What control flow cannot tell from syntax alone.
import type * as ast from "../../syntax/nodes.js";
import type { FlowFacts } from "../flow/control-flow.js";
import type { PythonFile } from "./python-file.js";
import { areAll, isExternal } from "./values.js";

export function flowFactsOf(python: PythonFile): FlowFacts {
  return {
    syntax: python.syntax,
    neverReturns: (call) => neverReturns(python, call),
    maySwallow: (statement) => maySwallow(python, statement),
  };
}

/** `sys.exit()`, or a function of which every path ends in such a call or raises. */
function neverReturns(python: PythonFile, call: ast.Call): boolean {
  const { func } = call;
  const isDirect = func.kind === "Name" || (func.kind === "Attribute" && func.value.kind === "Name");
  return (
    isDirect &&
    areAll(python.valuesOf(func), ({ kind }) => kind === "external" || kind === "function") &&
    python.valuesOf(call).length === 0
  );
}

/** Only a file is known to let every exception through. */
function maySwallow(python: PythonFile, { items }: ast.With): boolean {
  return !items.every(({ manager }) =>
    areAll(python.valuesOf(manager), (value) => value.kind === "instance" && isExternal(value.of, "io.IOBase")),
  );
}
