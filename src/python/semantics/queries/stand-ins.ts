// What may take the place of a value that the evaluator knows. It sees only the stores of the files that it reads.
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
import { anySequence, isMutable } from "../evaluator/sequences.js";
import { objectOfDict, valuesOfStore } from "../evaluator/stores.js";
import { classifyUse, READING_USES } from "../evaluator/uses.js";
import { areAll, classOf, isExact, isKnownText, isStr, unknown, type Value, type Values } from "../evaluator/values.js";
import type { Reaching } from "../flow/definitions.js";
import { gettextNameOf, isOwnTranslator } from "./gettext.js";
import { partsOfCall } from "./namespace-fields.js";
import { mayBeWritten } from "./namespace-uses.js";
import { patchesOf } from "./patches.js";
import { filesHolding, otherFilesHolding, someFileHolding } from "./project.js";
import { areRelated } from "./references.js";

/** What `name` would hold if it were written at `place`. */
export interface NameAt {
  readonly kind?: undefined;
  readonly name: string;
  readonly place: ast.Node;
}

/** A place on the way to a value, where other code can put another. */
export type SharedPlace = { readonly name: string } & Sharing;

type Sharing =
  // It `isWritten` if `exec`, `globals().update` or their like may give it any value.
  | { readonly kind: "variable"; readonly file: PythonFile; readonly isWritten: boolean }
  | { readonly kind: "attribute"; readonly of: Value }
  // A function that returns the text.
  | { readonly kind: "call"; readonly file: PythonFile; readonly call: ast.Call }
  // One that is known only by its annotation.
  | { readonly kind: "parameter"; readonly parameter: ast.Parameter }
  // An object that is not written as a string may decide the class, as in `str(x)` and `"a" + x`.
  | { readonly kind: "object" }
  // The project's own `_`, which may give any text.
  | { readonly kind: "translator" }
  | { readonly kind: "over budget" };

const MAX_STEPS = 2000;

/** Any piece of a string adds to its text, but only the first decides its class. */
type Aspect = "text" | "class";

/** The variables of modules, the attributes and the translators that the value of `subject` passes through. */
export function sharedPlacesBehind(
  python: PythonFile,
  subject: ast.Expression | NameAt,
  aspect: Aspect,
): SharedPlace[] {
  const places: SharedPlace[] = [];
  // A text that is all known has no object in it.
  const mayHaveObject = aspect === "class" && !(subject.kind && areAll(python.valuesOf(subject), isKnownText));
  const pending = new Map<ast.Node, PythonFile>();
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
      if (mayHaveObject && bringsObject(file, by)) places.push({ kind: "object", name });
      follow(file, assignedFrom(file, binding, aspect));
    }
  };
  const followMember = (importer: PythonFile, module: string, name: string): void => {
    const file = importer.moduleNamed(module);
    const variable = file?.scopes.globalNamed(name);
    if (file && variable) followVariable(file, variable);
  };

  const start = subject.kind ? undefined : python.scopes.lookup(subject.name, subject.place);
  if (subject.kind) follow(python, [subject]);
  else if (start) followVariable(python, start, python.definitionsOf(start).reaching(subject.place));
  for (const [node, file] of pending) {
    if (pending.size > MAX_STEPS) {
      return [...places, { kind: "over budget", name: subject.kind ? python.syntax.textOf(subject) : subject.name }];
    }
    if (mayHaveObject && bringsObject(file, node)) places.push({ kind: "object", name: "" });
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
        else if (node.attr !== "__dict__" && file.valuesOf(node).some(isSeen))
          places.push({ kind: "attribute", name: node.attr, of: classOf(owner) });
      }
    } else if (node.kind === "Call") {
      const name = lastName(node.func) ?? "";
      if (isOwnTranslator(file, node)) places.push({ kind: "translator", name });
      const method = node.func.kind === "Attribute" && file.valuesOf(node.func.value).some(isData) && node.func;
      const functions = method ? [] : file.valuesOf(node.func).filter((it) => it.kind === "function");
      if (functions.length > 0 && aspect === "text" && !gettextNameOf(file, node))
        places.push({ kind: "call", name, file, call: node });
      for (const it of functions) follow(it.file, it.file.syntax.nodesOf("return", it.node));
      // `dedent(t)` and `" ".join([t])` keep the text of an argument, and `enumerate(ts)` its items. In `t.format(x)` it is only data.
      const isKept = (it: Value): boolean => it.kind === "sequence" || (aspect === "text" && isStr(it));
      const keeps = method ? aspect === "text" && method.attr === "join" : file.valuesOf(node).some(isKept);
      follow(file, [method ? method.value : undefined, ...(keeps ? node.arguments.map((it) => it.value) : [])]);
      if (method && keeps) follow(file, partsOfCall(file, node) ?? []);
    } else follow(file, partsOf(file, node, aspect));
  }
  return places;
}

/** Those that decide its class. For `derived`, since two proofs ask about each template. */
export function placesForClass(python: PythonFile, subject: ast.Expression | NameAt): readonly SharedPlace[] {
  return sharedPlacesBehind(python, subject, "class");
}

function isSeen({ kind }: Value): boolean {
  return kind !== "unknown" && kind !== "external";
}

/** What a method gives may come from the object, as with `t.strip()`, `d.copy()` and `d.items()`. */
function isData({ kind }: Value): boolean {
  return kind === "str" || kind === "dict" || kind === "sequence";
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

function assignedFrom(file: PythonFile, { name, by }: Binding, aspect: Aspect): (ast.Node | undefined)[] {
  if (by.kind === "Alias") return [by];
  if (by.kind === "AugAssign") return operandsOf(file, name, by.op, by.value, aspect);
  if (by.kind === "For" || by.kind === "Generator") return [by.iter];
  return [sourceOf(name) ?? ("value" in by ? by.value : undefined)];
}

/** Both count for numbers and for lists. */
function operandsOf(
  file: PythonFile,
  left: ast.Expression,
  op: string,
  right: ast.Expression,
  aspect: Aspect,
): ast.Node[] {
  return (op === "+" && aspect === "text") || !file.valuesOf(left).some(isStr) ? [left, right] : [left];
}

function partsOf(file: PythonFile, node: ast.Node, aspect: Aspect): readonly (ast.Node | undefined)[] {
  if (node.kind === "BinOp") return operandsOf(file, node.left, node.op, node.right, aspect);
  if (node.kind === "UnaryOp") return [node.operand];
  if ("elt" in node) return [node.elt];
  if (node.kind === "IfExp") return [node.body, node.orelse];
  if (node.kind === "BoolOp") return node.values;
  return isSequence(node) ? node.elts : "value" in node ? [node.value] : [];
}

/** What the project puts there by name: `conf.TEMPLATE = text`, `patch("conf.TEMPLATE", text)`, or a subclass. */
export function valuesStoredIn(python: PythonFile, place: SharedPlace): Values {
  const { name } = place;
  if (place.kind === "parameter") return valuesPassedAs(python, place.parameter, name);
  if (place.kind !== "variable" && place.kind !== "attribute") return [];
  const mayBeOwner = (file: PythonFile, value: Value): boolean =>
    value.kind === "unknown" ||
    (place.kind === "attribute" ? isRelated(value, place.of) : hasVariable(file, value, name));
  const patched = python
    .derived(name, patchesOf)
    .filter(({ file, owner }) => !owner || file.valuesOf(owner).some((it) => mayBeOwner(file, it)))
    .flatMap(({ file, value }) => (value ? file.valuesOf(value) : [unknown("is a mock")]));
  return [
    ...patched,
    ...(place.kind === "attribute" ? valuesInSubclasses(python, place.of, name) : grownLists(place.file, name)),
  ];
}

/** Any other file that names a module's list may add to it: `build.STEPS.append(step)`. */
function grownLists(file: PythonFile, name: string): Values {
  const variable = file.scopes.globalNamed(name);
  const lists = (variable ? file.valuesOfMember(variable) : [])
    .filter((it) => it.kind === "sequence")
    .filter(isMutable);
  const [other] = lists.length > 0 ? otherFilesHolding(file, [name]) : [];
  return other ? lists.map(({ type, origin }) => anySequence(type, origin)) : [];
}

/** What kwfix knows of the arguments in the project's calls of a function of that name. */
function valuesPassedAs(python: PythonFile, parameter: ast.Parameter, name: string): Values {
  const { parent } = parameter;
  if (parent.kind !== "FunctionDef") return [];
  const passed = python.derived(calledAs(parent).id, objectsPassedTo);
  return [...(passed.get(name) ?? []), ...(passed.get(positionOf(parameter)) ?? [])];
}

/** By keyword or by position. */
function objectsPassedTo(python: PythonFile, callee: string): ReadonlyMap<string | number, Values> {
  const passed = new Map<string | number, Value[]>();
  const search = { lists: [[`${callee}(`]], use: { name: callee, as: "given an object" } } as const;
  for (const file of [python, ...(python.modules?.found(search, python.id) ?? [])]) {
    for (const call of file.syntax.callsNamed(callee)) {
      for (const [position, { keyword, stars, value }] of call.arguments.entries()) {
        for (const it of stars ? [] : file.valuesOf(value)) {
          if (it.kind === "instance" || it.kind === "sequence") addTo(passed, keyword ?? position, it);
        }
      }
    }
  }
  return passed;
}

/** What the project's subclasses give the attribute, in their bodies or through `self`. */
function valuesInSubclasses(python: PythonFile, of: Value, name: string): Values {
  if (of.kind !== "class") return [];
  // An object of this very class gives way only to one that other code makes, so a direct subclass is enough to look for.
  return filesHolding(python, of.mayBeSubclass ? [name] : [name, of.node.name.id]).flatMap((file) => [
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
