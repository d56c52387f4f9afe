// What may take the place of a string that the evaluator knows. It sees only the stores of the files that it reads.
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { isSequence, lastName } from "../../syntax/tree.js";
import type { Binding } from "../binding/bindings.js";
import type { Variable } from "../binding/scopes.js";
import { sourceOf } from "../evaluator/assignments.js";
import { derivesFrom, isSameClass } from "../evaluator/classes.js";
import { importedName } from "../evaluator/modules.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { receiverIn, valuesOfStore } from "../evaluator/stores.js";
import { classOf, isStr, unknown, type Value, type Values } from "../evaluator/values.js";
import { isOwnTranslator } from "./gettext.js";
import { patchesOf } from "./patches.js";
import { filesHolding } from "./project.js";
import { areRelated } from "./references.js";

/** A place on the way to a string, where other code can put another. */
export type SharedPlace = { readonly name: string } & (
  | { readonly kind: "variable"; readonly file: PythonFile; readonly variable: Variable }
  | { readonly kind: "attribute"; readonly of: Value }
  // The project's own `_`, which may give any text.
  | { readonly kind: "translator" }
  | { readonly kind: "over budget" }
);

const MAX_STEPS = 2000;

/** The variables of modules, the attributes and the translators that the value of `expression` passes through. */
export function sharedPlacesBehind(python: PythonFile, expression: ast.Expression): SharedPlace[] {
  const places: SharedPlace[] = [];
  const pending = new Map<ast.Node, PythonFile>([[expression, python]]);
  const follow = (file: PythonFile, nodes: readonly (ast.Node | undefined)[]): void => {
    for (const node of nodes) if (node && !pending.has(node)) pending.set(node, file);
  };
  const followVariable = (file: PythonFile, variable: Variable, bindings: readonly Binding[]): void => {
    if (variable.scope.kind === "Module") places.push({ kind: "variable", name: variable.name, file, variable });
    follow(file, bindings.flatMap(sourcesOf));
  };
  const followMember = (importer: PythonFile, module: string, name: string): void => {
    const found = importer.modules?.get(module);
    if (found?.kind !== "source") return;
    const variable = found.file.scopes.memberOf(found.file.syntax.root, name);
    if (variable) followVariable(found.file, variable, variable.bindings);
  };

  for (const [node, file] of pending) {
    if (pending.size > MAX_STEPS) return [...places, { kind: "over budget", name: python.syntax.textOf(expression) }];
    if (node.kind === "Name") {
      const variable = file.scopes.variableOf(node);
      if (variable) followVariable(file, variable, file.definitionsReaching(node).bindings);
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
      if (isOwnTranslator(file, node)) places.push({ kind: "translator", name: lastName(node.func) ?? "" });
      const method = node.func.kind === "Attribute" && file.valuesOf(node.func.value).some(isStr) && node.func;
      const functions = method ? [] : file.valuesOf(node.func).filter((it) => it.kind === "function");
      for (const it of functions) follow(it.file, it.file.syntax.nodesOf("return", it.node));
      // `dedent(t)` and `" ".join([t])` keep the text of an argument. In `t.format(x)` it is only data.
      const keepsText = method ? method.attr === "join" : file.valuesOf(node).some(isStr);
      follow(file, [method ? method.value : undefined, ...(keepsText ? node.arguments.map((it) => it.value) : [])]);
    } else follow(file, operandsOf(node));
  }
  return places;
}

function sourcesOf({ name, by }: Binding): (ast.Node | undefined)[] {
  if (by.kind === "Alias") return [by];
  if (by.kind === "AugAssign") return [name, by.op === "+" ? by.value : undefined];
  if (by.kind === "For" || by.kind === "Generator") return [by.iter];
  return [sourceOf(name) ?? ("value" in by ? by.value : undefined)];
}

function operandsOf(node: ast.Node): readonly (ast.Node | undefined)[] {
  if (node.kind === "BinOp") return node.op === "%" ? [node.left] : [node.left, node.right];
  if (node.kind === "IfExp") return [node.body, node.orelse];
  if (node.kind === "BoolOp") return node.values;
  return isSequence(node) ? node.elts : "value" in node ? [node.value] : [];
}

/** What the project puts there by name: `conf.TEMPLATE = text`, `patch("conf.TEMPLATE", text)`, or a subclass. */
export function valuesStoredIn(python: PythonFile, place: SharedPlace): Values {
  const { name } = place;
  const mayBeOwner = (file: PythonFile, value: Value): boolean =>
    value.kind === "unknown" ||
    (place.kind === "attribute" ? isRelated(value, place.of) : hasVariable(file, value, name));
  const patched = python
    .derived(name, patchesOf)
    .filter(({ file, owner }) => !owner || file.valuesOf(owner).some((it) => mayBeOwner(file, it)))
    .flatMap(({ file, value }) => (value ? file.valuesOf(value) : [unknown("is a mock")]));
  return place.kind === "attribute" ? [...patched, ...valuesInSubclasses(python, place.of, name)] : patched;
}

/** What the project's subclasses give the attribute, in their bodies or through `self`. */
function valuesInSubclasses(python: PythonFile, of: Value, name: string): Values {
  const isSubclass = (value: Value | undefined): boolean => {
    const sub = value && classOf(value);
    return sub?.kind === "class" && of.kind === "class" && derivesFrom(sub, of) && !isSameClass(sub, of);
  };
  return filesHolding(python, [name]).flatMap((file) => [
    ...file.storesUnder(name).flatMap((store) => (isSubclass(receiverIn(store)) ? valuesOfStore(store) : [])),
    ...file.scopes.classesWith(name).flatMap((node) => {
      const member = isSubclass({ kind: "class", file, node }) && file.scopes.memberOf(node, name);
      return member ? file.valuesOfMember(member) : [];
    }),
  ]);
}

function isRelated(value: Value, to: Value): boolean {
  const of = classOf(value);
  return of.kind === "class" && to.kind === "class" && areRelated(of, to);
}

/** Whether the project has `setattr(conf, key, value)` with a computed key, for a module that has this variable. */
export function isSetByComputedName(python: PythonFile, name: string): boolean {
  return filesHolding(python, ["setattr("]).some((file) =>
    file.callsOf("setattr").some(({ arguments: [object, key] }) => {
      if (!object || !key || stringValue(file.syntax, key.value) !== undefined) return false;
      return file.valuesOf(object.value).some((it) => hasVariable(file, it, name));
    }),
  );
}

/** Modules are told apart by the variable, since the examined source does not know its own name. */
function hasVariable(importer: PythonFile, value: Value, name: string): boolean {
  const found = value.kind === "module" ? importer.modules?.get(value.name) : undefined;
  return found?.kind === "source" && found.file.scopes.memberOf(found.file.syntax.root, name) !== undefined;
}
