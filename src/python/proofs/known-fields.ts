// What f-string and explicit-fields both must know before they take `locals()` away from a template.
import { described, quoted } from "../syntax/quoted.js";
import {
  callablesNamed,
  fieldsFilledBy,
  fieldsOfValues,
  filesHolding,
  gettextNameOf,
  handlerOf,
  impossibleFieldsOf,
  isKnownText,
  isSetByComputedName,
  leaksInto,
  literalsBehind,
  type LocalsTemplate,
  mayBeWritten,
  mroOf,
  variableUnder,
  objectOfDict,
  originOf,
  type PythonFile,
  type SharedPlace,
  sharedPlacesBehind,
  textsIn,
  type Value,
  valuesStoredIn,
  withoutNone,
} from "../semantics/index.js";
import { stringValue } from "../syntax/literals.js";
import type { ClassDef, Expression, Name, Node } from "../syntax/nodes.js";
import { closest, lastName } from "../syntax/tree.js";
import { isBareKeyword } from "../language/words.js";
import { calleeIsExact } from "./exact-callee.js";
import { moduleNameOf, usesInImporters } from "./importers.js";
import { assumed, type Needs, PROVED, refuted, type Verdict } from "./verdict.js";

/** Proved if the fields that kwfix sees are all that the template needs of `locals()`. */
export function hasKnownFields(python: PythonFile, filling: LocalsTemplate): Needs {
  const { syntax } = python;
  const { template } = filling;
  const { unknown, isOpaque, isWellFormed } = fieldsFilledBy(python, filling);
  const piece = unknown && described(syntax, unknown);
  if (filling.isStored) return [refuted("it gets a copy that was made earlier, so name the variables there")];
  if (isOpaque) return [refuted(`its fields are not known, since the text of ${piece} is not`)];
  if (!isWellFormed) {
    const fault = filling.style === "format" ? "a brace that is part of no field" : "a % that starts no named field";
    return [refuted(`its text, or a piece of it, has ${fault}`)];
  }
  const [impossible] = impossibleFieldsOf(python, template, filling.style);
  if (impossible) return [refuted(`no value can be looked up for ${quoted(impossible.field)}`)];
  const clash = clashingKeyword(python, filling);
  if (clash) return [refuted(`${quoted(clash)} is both a keyword and a variable, which raises TypeError`)];
  const leaked = leakedByComprehension(python, filling);
  return [
    piece ? assumed("known-template", `the unknown text in ${piece} is taken to have no field`) : PROVED,
    leaked ? assumed("known-template", `in Python 2 a list comprehension also sets ${quoted(leaked.id)}`) : PROVED,
    ...python.acrossModules((view) => [
      isMessage(view, filling),
      ...sharedPlacesBehind(view, template, "text").map((place) => keepsItsText(view, place, filling)),
    ]),
    needsNoWriter(python, filling),
    filling.isLogged ? loggerShowsOnlyText(python, filling) : PROVED,
  ];
}

/**
 * After `exec(code)` or `locals()["x"] = 1` in a function, the field `{x}` and the name `x` may differ. In a module or a
 * class they are one variable, so there only a template that is itself in a variable is in doubt: it may get another text.
 */
function needsNoWriter(python: PythonFile, { namespace, template }: LocalsTemplate): Verdict {
  const scope = python.scopes.scopeOf(namespace);
  const isDict = scope.kind === "Module" || scope.kind === "ClassDef";
  return mayBeWritten(python, scope, namespace) && !(isDict && literalsBehind(python, template).uses.length === 0)
    ? assumed("no-reflection", "exec or other code may write into this scope's locals()")
    : PROVED;
}

/** After `log.info("%(a)s", locals())`, a filter, an adapter or the project's own `info` may use the other variables too. */
function loggerShowsOnlyText(python: PythonFile, { site }: LocalsTemplate): Verdict {
  const method = site.kind === "Call" ? site.func : site;
  const reader = python.acrossModules((view) => {
    const isOfLibrary = method.kind === "Attribute" && originOf(view, method) !== undefined;
    const own = isOfLibrary ? undefined : callablesNamed(view, lastName(method) ?? "")[0]?.node;
    return own?.kind === "FunctionDef" ? own.name.id : view.derived(undefined, readerOfRecords);
  });
  return reader ? assumed("no-reflection", `${quoted(reader)} is taken to need only the message's fields`) : PROVED;
}

/** Code that reads `record.args` or `vars(record)`, or an adapter that adds a field to the message. */
function readerOfRecords(python: PythonFile): string | undefined {
  const isOfLogging = (value: Value): boolean => value.kind === "external" && value.name.startsWith("logging.");
  const reads = ["record.args", "vars(record)", "record.__dict__"].map((it) => [it]);
  for (const file of filesHolding(python, [".args", "logging", "class "], ...reads, ["LoggerAdapter", "%("])) {
    const { scopes, syntax } = file;
    const extendsLogging = (node?: ClassDef): boolean =>
      !!node && mroOf({ kind: "class", file, node }).some(isOfLogging);
    const isOfRecord = (it: Node): boolean =>
      it.kind === "Attribute" && (lastName(it.value) === "record" || extendsLogging(closest(it, "ClassDef")));
    const addsField = (node: ClassDef): boolean => syntax.textOf(node).includes("%(") && extendsLogging(node);
    const dicts = [...file.callsOf("vars"), ...syntax.nodesOf("__dict__")];
    const found =
      syntax.nodesOf("args").find(isOfRecord) ??
      dicts.find((it) => lastName(objectOfDict(file, it)) === "record") ??
      scopes.classesWith("process").find(addsField);
    if (found) return closest(found, "ClassDef", "FunctionDef")?.name.id ?? "record.args";
  }
  return undefined;
}

/** Allowed: a module's variable that the project gives no text with other fields. */
function keepsItsText(python: PythonFile, place: SharedPlace, filling: LocalsTemplate): Verdict {
  const name = quoted(place.name);
  if (place.kind === "translator") {
    return assumed("known-template", `${name} is the project's own, and is taken to add no field`);
  }
  // Its text counts as unknown already.
  if (place.kind === "parameter") return PROVED;
  const guess = assumed("known-template", `${name} is taken to keep its text, though other code may set it`);
  if (place.kind === "call") return calleeIsExact(place.file, place.call).kind === "proved" ? PROVED : guess;
  if (place.kind !== "variable") return guess;
  const stored = withoutNone(valuesStoredIn(python, place));
  const { names } = fieldsFilledBy(python.local, filling);
  const added = [...fieldsOfValues(stored, filling.style).keys()].find((field) => !names.has(field));
  if (added !== undefined) return refuted(`other code gives ${name} a text with the field ${quoted(added)}`);
  const isKnown = stored.every(isKnownText);
  const isOpen = place.isWritten || python.derived(place.name, isSetByComputedName);
  return isKnown && !isOpen && !place.file.derived(undefined, isModuleHandedOn) ? PROVED : guess;
}

/**
 * Whether other code gets the module as an object, as in `override(settings, values)`, and so may set any variable.
 * Allowed: its attributes, and builtins and patches, whose stores are followed where they stand.
 */
function isModuleHandedOn(python: PythonFile): boolean {
  return [...usesInImporters(python, moduleNameOf(python))].some(({ file, node }) => {
    const { parent } = node;
    if (parent.kind === "Attribute") return false;
    if (parent.kind === "Argument") {
      const { func, arguments: all } = parent.parent;
      const isPatch =
        ["object", "setattr"].includes(lastName(func) ?? "") && all[1] && stringValue(file.syntax, all[1].value);
      if (isPatch || file.isBuiltin(func, "getattr", "hasattr", "vars", "dir", "print")) return false;
    }
    return file.valuesOf(node).some(({ kind }) => kind === "module");
  });
}

/** In `_("greeting") % locals()` a message without a field may be an id, whose translation has the fields. */
function isMessage(python: PythonFile, { template, style }: LocalsTemplate): Verdict {
  const isId = (piece: Expression): boolean =>
    piece.kind === "Call" &&
    gettextNameOf(python, piece) !== undefined &&
    fieldsOfValues([{ kind: "str", texts: textsIn(python, piece) }], style).size === 0;
  return literalsBehind(python, template).others.some(isId)
    ? assumed("known-template", "its translation is taken to have no field")
    : PROVED;
}

/** Proved if `name`, written at `place`, gives what the template finds under that key. */
export function isFieldVariable(python: PythonFile, filling: LocalsTemplate, name: string, place: Node): Verdict {
  const field = `the field ${quoted(name)}`;
  if (!isBareKeyword(name)) return refuted(`${field} cannot be written as a name`);
  if (!variableUnder(python, name, filling.namespace)) {
    return refuted(`${field} is no variable of this scope`);
  }
  const { bindings, mayBeUnbound, mayComeFromOutside } = python.definitionsOfName(name, place);
  if (bindings.length === 0) return refuted(`${field} has no value here`);
  if ((mayBeUnbound || mayComeFromOutside) && handlerOf(python, filling.site, "KeyError")?.isSpecific) {
    return refuted(`${field} may have no value, and a handler expects the KeyError`);
  }
  return mayBeUnbound
    ? assumed("no-expected-error", `${field} may have no value, which would now raise NameError`)
    : PROVED;
}

/** The `out` of `format(out=1, **locals())`, if there is a variable `out` too. */
function clashingKeyword(python: PythonFile, { namespace, extras }: LocalsTemplate): string | undefined {
  const { parent } = namespace;
  // Only in `dict(locals(), out=1)` does a keyword replace a variable.
  const replacing = parent.kind === "Argument" && !parent.stars ? parent.parent : undefined;
  return extras.find(({ keyword, parent: call }) => {
    if (keyword === undefined || call === replacing) return false;
    if (!variableUnder(python, keyword, namespace)) return false;
    return python.definitionsOfName(keyword, namespace).bindings.length > 0;
  })?.keyword;
}

/** The `t` of a template, if the same scope has `[... for t in ...]` and Python 2 runs it. */
function leakedByComprehension(python: PythonFile, { template }: LocalsTemplate): Name | undefined {
  const isSetByOne = (use: Name): boolean => leaksInto(python, python.scopes.scopeOf(use), use.id);
  return python.version.mustRunOn27 ? literalsBehind(python, template).uses.find(isSetByOne) : undefined;
}
