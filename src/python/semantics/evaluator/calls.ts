import { isKeyword } from "../../lexical/token.js";
import { standardDefinition } from "../../stdlib/table.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import { ANY_STR, areAll, type External, isNone, shortName, unknown, type Value, type Values } from "./values.js";
import { attributeOf, everyBinding, instanceNamed } from "./attributes.js";
import { isLibraryMapping, keysOf } from "./dicts.js";
import { resultByMethodName } from "./data-sources.js";
import { resultOfFunction, yieldedBy } from "./functions.js";
import { isMadeClass, isRecord, madeBy } from "./classes.js";
import { GETTEXT_NAMES, givesOneOf, resultOfExternal, unknownResult } from "./library.js";
import { keyValuesOf, sequenceOf, tuplesOf } from "./sequences.js";
import { resultOfStrMethod } from "./strings.js";
import { unionOf } from "./union.js";

/** The methods of a `Path` that give paths, one by one. */
const PATH_LISTINGS: readonly string[] = ["glob", "rglob", "iterdir"];

export function resultOf(python: PythonFile, call: ast.Call): Values {
  const { func } = call;
  const calling = (callees: Values): Values => unionOf(callees, (callee) => resultOfCallee(python, callee, call));
  // A project's own `gettext` is known by its name, and its source would only hide that.
  const byName = python.followsImports ? python.local.valuesOf(func) : [];
  if (areAll(byName, isGettext)) return calling(byName);
  if (func.kind !== "Attribute") return calling(python.valuesOf(func));
  return unionOf(python.valuesOf(func.value), (receiver) => {
    if (receiver.kind === "str") return resultOfStrMethod(python, receiver, func.attr, call);
    if (receiver.kind === "dict" || isLibraryMapping(receiver)) return resultOfDictMethod(python, func, receiver, call);
    if (func.attr === "_replace" && python.followsImports && isRecord(receiver)) return [receiver];
    const conventional = resultByMethodName(python, receiver, func.attr, call);
    if (conventional) return conventional;
    // `None.strip()` raises, and so gives nothing. For other methods, `None` may be a placeholder that is filled in later.
    if (isNone(receiver) && resultOfStrMethod(python, ANY_STR, func.attr, call)[0]?.kind === "str") return [];
    return calling(attributeOf(python, receiver, func));
  });
}

function resultOfCallee(python: PythonFile, callee: Value, call: ast.Call): Values {
  switch (callee.kind) {
    case "external":
      return python.followsImports ? resultOfStandard(python, callee, call) : resultOfExternal(python, callee, call);
    case "function":
      return resultOfFunction(callee, call);
    case "class":
      return [{ kind: "instance", of: callee }];
    default:
      if (isMadeClass(callee)) return [{ kind: "instance", of: callee }];
      return [isGettextMethod(python, callee) ? ANY_STR : unknownResult(call)];
  }
}

function isGettext(value: Value): boolean {
  const name = shortName(value) ?? "";
  return name === "_" || GETTEXT_NAMES.has(name);
}

/** The facts of library.ts, and what the standard library's table adds to them. */
function resultOfStandard(python: PythonFile, callee: External, call: ast.Call): Values {
  const made = madeBy(python, callee, call);
  if (made) return [made];
  const [first] = call.arguments;
  const copied = first && givesOneOf(callee, "copy", "changed copy") ? python.valuesOf(first.value) : [];
  if (areAll(copied, ({ kind }) => kind === "instance")) return copied;
  if (callee.name.startsWith("pathlib.") && PATH_LISTINGS.includes(shortName(callee) ?? "")) {
    const path = instanceNamed("self", callee.name.slice(0, callee.name.lastIndexOf(".")));
    if (path) return [sequenceOf("iterator", call, () => path)];
  }
  const result = resultOfExternal(python, callee, call);
  return (result.every(({ kind }) => kind === "unknown") && declaredResultOf(callee)) || result;
}

function declaredResultOf({ name }: External): Values | undefined {
  const found = standardDefinition(name);
  if (found?.kind === "class") return name.includes(".") ? instanceNamed(name, name) : undefined;
  return found?.kind === "function" ? instanceNamed(found.result, name.slice(0, name.lastIndexOf("."))) : undefined;
}

/** What `with manager as target` gives the target. */
export function enteredValues(python: PythonFile, item: ast.WithItem): Values {
  const other = [unknown("is bound by `with`", item)];
  const isAsync = isKeyword(python.syntax.firstToken(item.parent), "async");
  const name = isAsync ? "__aenter__" : "__enter__";
  return unionOf(python.valuesOf(item.manager), (manager) => {
    if (manager.kind !== "instance") return other;
    if (manager.generator) return yieldedBy(manager.generator, item);
    return unionOf(everyBinding(python, manager, name, item), (method) => {
      if (method.kind === "function") return resultOfFunction(method, item, isAsync);
      return (method.kind === "external" && declaredResultOf(method)) || other;
    });
  });
}

/** What `await f(...)` gives. */
export function awaitedValues(python: PythonFile, node: ast.Await): Values {
  const other = [unknown("is computed at run time", node)];
  if (!python.followsImports || node.value.kind !== "Call") return other;
  return unionOf(python.valuesOf(node.value.func), (it) =>
    it.kind === "function" ? resultOfFunction(it, node, true) : other,
  );
}

/** `catalogue.gettext`, unless the file has a function of that name. */
function isGettextMethod({ syntax }: PythonFile, callee: Value): boolean {
  const name = callee.kind === "unknown" && callee.origin?.kind === "Attribute" ? callee.origin.attr : "";
  return GETTEXT_NAMES.has(name) && !syntax.occurrencesOf(name).some(({ previous }) => isKeyword(previous, "def"));
}

function resultOfDictMethod(python: PythonFile, method: ast.Attribute, receiver: Value, call: ast.Call): Values {
  // In `for key in d.keys(): d[key + 1] = 0` the keys still grow, so they are read anew each time.
  const keys = (): Values => keyValuesOf(keysOf(python.valuesOf(method.value)), call);
  if (method.attr === "keys") return [sequenceOf("iterator", call, keys)];
  if (method.attr === "items") return [tuplesOf(call, [keys, () => [unknownResult(call)]])];
  return [method.attr === "copy" ? receiver : unknownResult(call)];
}
