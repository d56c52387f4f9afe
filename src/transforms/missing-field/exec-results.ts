// From Python 3.13, each `locals()` of a function is a new snapshot, so what `exec` defined is not in the next.
import { isPositional } from "../../python/lexical/item-lists.js";
import { handlerOf, isExpectedToFail, namespaceContents, type PythonFile } from "../../python/semantics/index.js";
import { stringValue } from "../../python/syntax/literals.js";
import type { Call, Node } from "../../python/syntax/nodes.js";
import { lastName, storeInto } from "../../python/syntax/tree.js";
import { type Diagnostic, quoted, report } from "../rule.js";

/** For `exec(code)`, and then `locals()["Widget"]` or `locals()[name]`. */
export function checkExecResult(python: PythonFile, call: Call): Diagnostic | undefined {
  const { scopes, syntax, version } = python;
  const { parent: site } = call;
  const scope = scopes.scopeOf(call);
  if (site.kind !== "Subscript" || site.value !== call || storeInto(site) || scope.kind !== "FunctionDef")
    return undefined;
  const runsHere = ({ parent }: Node): boolean =>
    parent?.kind === "Call" && scopes.scopeOf(parent) === scope && writesLocals(python, parent);
  if (!syntax.nodesOf("exec", { start: scope.start, end: call.start }).some(runsHere)) return undefined;
  if (!version.mayRunFrom([3, 13]) || version.sign !== undefined || isExpectedToFail(python, site)) return undefined;
  const name = stringValue(syntax, site.slice);
  if (
    (name !== undefined && !namespaceContents(python).absenceOf(name, call)) ||
    handlerOf(python, site, "KeyError")?.isSpecific
  ) {
    return undefined;
  }
  const message = `from Python 3.13 ${name === undefined ? "what exec defines" : quoted(name)} is not in ${lastName(call.func)}()`;
  return report({ site, message }, "give exec a dict of your own, and read it from there");
}

/** `exec(code)`, `exec(code, locals())` and `exec(code, globals(), locals())`. */
function writesLocals(python: PythonFile, call: Call): boolean {
  const [, ...namespaces] = call.arguments;
  const last = namespaces.at(-1);
  if (!python.isBuiltin(call.func, "exec") || call.arguments.some(({ stars }) => stars)) return false;
  return !last || (isPositional(last) && python.isBareCallOf(last.value, "locals", "vars"));
}
