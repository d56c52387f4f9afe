// What may take the place of a string that the evaluator knows. It sees only the stores of the files that it reads.
import { addTo } from "../../../util/collections.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { calledAs, isSequence, lastName, positionOf } from "../../syntax/tree.js";
import type { Binding } from "../binding/bindings.js";
import type { Variable } from "../binding/scopes.js";
import { sourceOf } from "../evaluator/assignments.js";
import { overridesIn } from "../evaluator/classes.js";
import { importedName } from "../evaluator/modules.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { objectOfDict, valuesOfStore } from "../evaluator/stores.js";
import { classifyUse, READING_USES } from "../evaluator/uses.js";
import { classOf, isExact, isStr, unknown, type Value, type Values } from "../evaluator/values.js";
import type { Reaching } from "../flow/definitions.js";
import { gettextNameOf, isOwnTranslator } from "./gettext.js";
import { mayBeWritten } from "./namespace-uses.js";
import { patchesOf } from "./patches.js";
import { filesHolding, someFileHolding } from "./project.js";
import { areRelated } from "./references.js";

/** A place on the way to a string, where other code can put another. */
export type SharedPlace = { readonly name: string } & Sharing;

type Sharing =
  // It `isWritten` if `exec`, `globals().update` or their like may give it any value.
  | { readonly kind: "variable"; readonly file: PythonFile; readonly isWritten: boolean }
  | { readonly kind: "attribute"; readonly of: Value }
  // A function that returns the text.
  | { readonly kind: "call"; readonly file: PythonFile; readonly call: ast.Call }
  // One that is only declared to be a `str`.
  | { readonly kind: "parameter"; readonly parameter: ast.Parameter }
  // An object that is not written as a string may decide the class, as in `str(x)` and `"a" + x`.
  | { readonly kind: "object" }
  // The project's own `_`, which may give any text.
  | { readonly kind: "translator" }
  | { readonly kind: "over budget" };

const MAX_STEPS = 2000;

/** Any piece of a string adds to its text, but only the first decides its class. */
type Aspect = "text" | "class";

/** The variables of modules, the attributes and the translators that the value of `expression` passes through. */
export function sharedPlacesBehind(python: PythonFile, expression: ast.Expression, aspect: Aspect): SharedPlace[] {
  const places: SharedPlace[] = [];
  const pending = new Map<ast.Node, PythonFile>([[expression, python]]);
  const follow = (file: PythonFile, nodes: readonly (ast.Node | undefined)[]): void => {
    for (const node of nodes) if (node && !pending.has(node)) pending.set(node, file);
  };
  const followVariable = (file: PythonFile, variable: Variable, reaching?: Reaching): void => {
    const { name, scope } = variable;
    const isWritten = (scope.kind === "Module" || scope.kind === "ClassDef") && mayBeWritten(file, scope);
    // No other module runs between a script's `line = "..."` and its use further down.
    const isShared = scope.kind === "Module" && (reaching?.mayComeFromOutside ?? true);
    if (isShared || isWritten) places.push({ kind: "variable", name, file, isWritten });
    for (const binding of (reaching ?? variable).bindings) {
      const { by } = binding;
      if (by.kind === "Parameter" && by.annotation) places.push({ kind: "parameter", name, parameter: by });
      if (aspect === "class" && bringsObject(file, by)) places.push({ kind: "object", name });
      follow(file, assignedFrom(binding, aspect));
    }
  };
  const followMember = (importer: PythonFile, module: string, name: string): void => {
    const file = importer.moduleNamed(module);
    const variable = file?.scopes.globalNamed(name);
    if (file && variable) followVariable(file, variable);
  };

  for (const [node, file] of pending) {
    if (pending.size > MAX_STEPS) return [...places, { kind: "over budget", name: python.syntax.textOf(expression) }];
    if (aspect === "class" && bringsObject(file, node)) places.push({ kind: "object", name: "" });
    if (node.kind === "Name") {
      const variable = file.scopes.variableOf(node);
      if (variable) followVariable(file, variable, file.definitionsReaching(node));
      const stars = variable ? [] : file.scopes.starImports;
      for (const { module } of stars) followMember(file, importedName(module, file.origin), node.id);
    } else if (node.kind === "Alias" && node.parent.kind === "ImportFrom") {
      followMember(file, importedName(node.parent.module, file.origin), node.name);
    } else if (node.kind === "Attribute") {
      for (const owner of file.valuesOf(node.value)) {
        if (owner.kind === "module") followMember(file, owner.name, node.attr);
        else if (file.valuesOf(node).some(isStr))
          places.push({ kind: "attribute", name: node.attr, of: classOf(owner) });
      }
    } else if (node.kind === "Call") {
      const name = lastName(node.func) ?? "";
      if (isOwnTranslator(file, node)) places.push({ kind: "translator", name });
      const method = node.func.kind === "Attribute" && file.valuesOf(node.func.value).some(isStr) && node.func;
      const functions = method ? [] : file.valuesOf(node.func).filter((it) => it.kind === "function");
      if (functions.length > 0 && aspect === "text" && !gettextNameOf(file, node))
        places.push({ kind: "call", name, file, call: node });
      for (const it of functions) follow(it.file, it.file.syntax.nodesOf("return", it.node));
      // `dedent(t)` and `" ".join([t])` keep the text of an argument. In `t.format(x)` it is only data.
      const keepsText = aspect === "text" && (method ? method.attr === "join" : file.valuesOf(node).some(isStr));
      follow(file, [method ? method.value : undefined, ...(keepsText ? node.arguments.map((it) => it.value) : [])]);
    } else follow(file, partsOfString(node, aspect));
  }
  return places;
}

/** False for what gives a plain `str` whenever the strings that it starts from are plain. */
function bringsObject(file: PythonFile, node: ast.Node): boolean {
  const isPlain = (it: ast.Expression): boolean => file.valuesOf(it).every((value) => isStr(value) && isExact(value));
  if (node.kind === "BinOp") return node.op === "+" && !isPlain(node.right);
  if (node.kind === "AugAssign") return node.op === "+" && !isPlain(node.value);
  if (node.kind === "Call")
    return node.func.kind === "Attribute" ? !isPlain(node.func.value) : !gettextNameOf(file, node);
  return !["Str", "Constant", "Name", "Assign", "IfExp", "BoolOp"].includes(node.kind);
}

function assignedFrom({ name, by }: Binding, aspect: Aspect): (ast.Node | undefined)[] {
  if (by.kind === "Alias") return [by];
  if (by.kind === "AugAssign") return [name, by.op === "+" && aspect === "text" ? by.value : undefined];
  if (by.kind === "For" || by.kind === "Generator") return [by.iter];
  return [sourceOf(name) ?? ("value" in by ? by.value : undefined)];
}

function partsOfString(node: ast.Node, aspect: Aspect): readonly (ast.Node | undefined)[] {
  if (node.kind === "BinOp") return node.op === "+" && aspect === "text" ? [node.left, node.right] : [node.left];
  if (node.kind === "IfExp") return [node.body, node.orelse];
  if (node.kind === "BoolOp") return node.values;
  return isSequence(node) ? node.elts : "value" in node ? [node.value] : [];
}

/** What the project puts there by name: `conf.TEMPLATE = text`, `patch("conf.TEMPLATE", text)`, or a subclass. */
export function valuesStoredIn(python: PythonFile, place: SharedPlace): Values {
  const { name } = place;
  if (place.kind === "parameter") return valuesPassedAs(python, place.parameter, name);
  const mayBeOwner = (file: PythonFile, value: Value): boolean =>
    value.kind === "unknown" ||
    (place.kind === "attribute" ? isRelated(value, place.of) : hasVariable(file, value, name));
  const patched = python
    .derived(name, patchesOf)
    .filter(({ file, owner }) => !owner || file.valuesOf(owner).some((it) => mayBeOwner(file, it)))
    .flatMap(({ file, value }) => (value ? file.valuesOf(value) : [unknown("is a mock")]));
  return place.kind === "attribute" ? [...patched, ...valuesInSubclasses(python, place.of, name)] : patched;
}

/** What kwfix knows of the arguments in the project's calls of a function of that name. */
function valuesPassedAs(python: PythonFile, parameter: ast.Parameter, name: string): Values {
  const { parent } = parameter;
  if (parent.kind !== "FunctionDef") return [];
  const passed = python.derived(calledAs(parent).id, instancesPassedTo);
  return [...(passed.get(name) ?? []), ...(passed.get(positionOf(parameter)) ?? [])];
}

/** By keyword or by position. */
function instancesPassedTo(python: PythonFile, callee: string): ReadonlyMap<string | number, Values> {
  const passed = new Map<string | number, Value[]>();
  const search = { lists: [[`${callee}(`]], use: { name: callee, as: "given an object" } } as const;
  for (const file of [python, ...(python.modules?.found(search, python.id) ?? [])]) {
    for (const call of file.syntax.callsNamed(callee)) {
      for (const [position, { keyword, stars, value }] of call.arguments.entries()) {
        const instances = stars ? [] : file.valuesOf(value).filter(({ kind }) => kind === "instance");
        for (const instance of instances) addTo(passed, keyword ?? position, instance);
      }
    }
  }
  return passed;
}

/** What the project's subclasses give the attribute, in their bodies or through `self`. */
function valuesInSubclasses(python: PythonFile, of: Value, name: string): Values {
  if (of.kind !== "class") return [];
  return filesHolding(python, [name]).flatMap((file) => [
    ...file.storeIndex(name).inSubclassesOf(of).flatMap(valuesOfStore),
    ...overridesIn([file], of, name).flatMap(({ node }) => {
      const member = file.scopes.memberOf(node, name);
      return member ? file.valuesOfMember(member) : [];
    }),
  ]);
}

function isRelated(value: Value, to: Value): boolean {
  const of = classOf(value);
  return of.kind === "class" && to.kind === "class" && areRelated(of, to);
}

/** Whether the project has `setattr(conf, key, value)` or `vars(conf).update(...)`, for a module with this variable. */
export function isSetByComputedName(python: PythonFile, name: string): boolean {
  return someFileHolding(python, [["setattr("], ["vars("], ["__dict__"]], (file) => {
    const set = file
      .callsOf("setattr")
      .filter(({ arguments: [, key] }) => key && stringValue(file.syntax, key.value) === undefined);
    const isChanged = (dict: ast.Expression): boolean => !READING_USES.includes(classifyUse(file, dict).kind);
    const dicts = [...file.callsOf("vars"), ...file.syntax.nodesOf("__dict__").filter((it) => it.kind === "Attribute")];
    const objects = [
      ...set.flatMap((call) => call.arguments[0]?.value ?? []),
      ...dicts.filter(isChanged).flatMap((dict) => objectOfDict(file, dict) ?? []),
    ];
    return objects.some((object) => file.valuesOf(object).some((it) => hasVariable(file, it, name)));
  });
}

/** Modules are told apart by the variable, since the examined source does not know its own name. */
function hasVariable(importer: PythonFile, value: Value, name: string): boolean {
  return value.kind === "module" && importer.moduleNamed(value.name)?.scopes.globalNamed(name) !== undefined;
}
