// From Python 3.13, each `locals()` of a function is a new snapshot, so what `exec` defined is not in the next.
import { isPositional } from "../../python/lexical/item-lists.js";
import {
  classifyUse,
  handlerOf,
  isExpectedToFail,
  mayPrecede,
  absenceOf,
  type PythonFile,
  reflectionsIn,
  reflectionsOn,
} from "../../python/semantics/index.js";
import { stringValue } from "../../python/syntax/literals.js";
import type { Call, Expression, Node } from "../../python/syntax/nodes.js";
import { lastName } from "../../python/syntax/tree.js";
import { isIdentifier } from "../../python/language/words.js";
import { type Diagnostic, quoted, report } from "../rule.js";

/** Code that looks for what `exec` defined. */
interface Reading {
  readonly site: Expression;
  /** The name, or the code that `eval` runs. Absent where all of `locals()` is returned. */
  readonly key?: Expression;
}

/** For `exec(code)`, and then `locals()[name]`, `eval(name)` or `return locals()`. */
export function checkExecResults(python: PythonFile): Diagnostic[] {
  if (python.syntax.occurrencesOf("exec").length === 0 || !python.version.mayRunFrom([3, 13])) return [];
  return reflectionsIn(python).flatMap(({ node }) => (node.kind === "Call" && checkCall(python, node)) || []);
}

function checkCall(python: PythonFile, call: Call): Diagnostic | undefined {
  const { scopes, syntax } = python;
  const scope = scopes.scopeOf(call);
  const reading = scope.kind === "FunctionDef" ? readingBy(python, call) : undefined;
  if (!reading) return undefined;
  const { site, key } = reading;
  const mayDefineIt = ({ node }: { node: Node }): boolean => {
    const run = node.kind === "Call" && node.parent.kind === "Argument" ? node.parent.parent : node;
    const code = runsInLocals(python, run, "exec");
    // `exec(code)` beside `eval(code)` tries one text in both ways.
    return (
      code !== undefined &&
      run.end <= call.start &&
      mayPrecede(python, run, call) &&
      (!key || syntax.textOf(key) !== syntax.textOf(code))
    );
  };
  if (!reflectionsOn(python, scope).some(mayDefineIt) || isExpectedToFail(python, site)) return undefined;
  const text = key && stringValue(syntax, key);
  const name = text !== undefined && isIdentifier(text) ? text : undefined;
  if (name !== undefined && !absenceOf(python, name, call)) return undefined;
  if (handlerOf(python, site, site === call && key ? "NameError" : "KeyError")?.isSpecific) return undefined;
  const where = site === call && key ? "known to eval" : `in ${lastName(call.func)}()`;
  const message = `from Python 3.13 ${name === undefined ? "what exec defines" : quoted(name)} is not ${where}`;
  return report({ site, message }, "give exec a dict of your own, and read it from there");
}

function readingBy(python: PythonFile, call: Call): Reading | undefined {
  const evaluated = call.arguments.length === 1 ? runsInLocals(python, call, "eval") : undefined;
  if (evaluated) return { site: call, key: evaluated };
  const use = python.isBareCallOf(call, "locals", "vars") ? classifyUse(python, call) : undefined;
  if (use?.kind === "return") return { site: call };
  if (use?.kind === "read" && use.node.kind === "Subscript") return { site: use.node, key: use.key };
  // `eval(name, globals(), locals())`
  const key = use?.kind === "pass" ? runsInLocals(python, use.argument.parent, "eval") : undefined;
  return key && { site: call, key };
}

/** The `code` of `exec(code)`, `exec(code, locals())` and `exec(code, globals(), locals())`. */
function runsInLocals(python: PythonFile, call: Node, builtin: "exec" | "eval"): Expression | undefined {
  if (call.kind !== "Call" || !python.isBuiltin(call.func, builtin)) return undefined;
  const [code, ...namespaces] = call.arguments;
  const last = namespaces.at(-1);
  const isOwn = !last || (isPositional(last) && python.isBareCallOf(last.value, "locals", "vars"));
  return isOwn && !call.arguments.some(({ stars }) => stars) ? code?.value : undefined;
}
