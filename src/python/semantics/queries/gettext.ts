// Calls that translate a message. A catalogue keeps a message's fields, which `msgfmt --check` verifies.
import { standardDefinition } from "../../stdlib/table.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { valuesOfStore } from "../evaluator/stores.js";
import { type FunctionValue, isExternal, shortName, type Value, type Values } from "../evaluator/values.js";
import { filesHolding, isOfProject } from "./project.js";

/** `_LE` and its like are OpenStack's. */
const TRANSLATING = /^(?:N?_|_L[CEIW])$|gettext/;
const BUILTINS_MODULES: readonly string[] = ["builtins", "__builtin__", "__builtins__"];

/** The name of a function that translates its argument, or marks it for translation. */
export function gettextNameOf(python: PythonFile, { func }: ast.CallSite): string | undefined {
  return python.lastNamesOf(func).find((name) => TRANSLATING.test(name));
}

/** Whether the call has such a name, but the project shows that it is something else: `_ = MESSAGES.get`. */
export function isOwnTranslator(python: PythonFile, call: ast.Call): boolean {
  if (gettextNameOf(python, call) === undefined) return false;
  return python
    .valuesOf(call.func)
    .flatMap((it) => (isExternal(it, "_") ? python.derived("_", installedAs) : it))
    .some((it) => !mayBeGettext(python, it));
}

/** What `builtins._ = value` gives, anywhere in the project and under any name of that module. */
function installedAs(python: PythonFile, name: string): Values {
  // Many files have a `"_"`, so it must be a key, or stand in the middle of the arguments of `setattr`.
  const strings = [`"${name}"`, `'${name}'`];
  const byString = strings.flatMap((it) => [[`[${it}]`], ["setattr(", `,${it},`], ["setattr(", `\n${it},`]]);
  const ofBuiltins = BUILTINS_MODULES.flatMap((module) => [[`.${name}=`], ...byString].map((it) => [module, ...it]));
  const files = filesHolding(python, ...ofBuiltins, ...strings.map((it) => [`__dict__[${it}]`]));
  return files.flatMap((file) => file.storesUnder(name).flatMap(valuesOfStore));
}

function mayBeGettext(python: PythonFile, value: Value): boolean {
  if (value.kind === "function") return handsMessageOn(value) || !isOfProject(python, value);
  if (value.kind === "unknown") {
    // `HANDLERS[language]`, or `partial(translate, language)`
    const { origin } = value;
    const wrapped = origin?.kind === "Call" && lastName(origin.func) === "partial" ? origin.arguments[0] : undefined;
    return wrapped ? TRANSLATING.test(lastName(wrapped.value) ?? "") : origin?.kind !== "Subscript";
  }
  if (value.kind !== "external") return false;
  const owner = value.name.slice(0, value.name.lastIndexOf("."));
  return TRANSLATING.test(shortName(value) ?? "") || isExternal(value, "str") || !standardDefinition(owner);
}

/** Whether it only returns a parameter, or what a gettext call makes of parameters. */
function handsMessageOn({ file, node }: FunctionValue): boolean {
  const isParameter = (it: ast.Expression): boolean =>
    file.scopes.variableOf(it)?.bindings.every(({ by }) => by.kind === "Parameter") === true;
  const isMessage = (it: ast.Expression | undefined): boolean => {
    if (it?.kind === "IfExp") return isMessage(it.body) && isMessage(it.orelse);
    if (it?.kind !== "Call") return it !== undefined && isParameter(it);
    return gettextNameOf(file, it) !== undefined && it.arguments.some(({ value }) => isParameter(value));
  };
  if (node.kind === "Lambda") return isMessage(node.body);
  return file.syntax.nodesOf("return", node).every((it) => it.kind === "Return" && isMessage(it.value));
}
