import type { Signature } from "../lexical/signature.js";
import { closest, lastName, type Node } from "../syntax/node.js";
import { instanceBehind } from "./aliases.js";
import { type Binding, decoratorNamesOf } from "./bindings.js";
import { isReceiver } from "./inference.js";
import type { Origin } from "./origins.js";
import type { PythonFile } from "./python-file.js";
import { isClass } from "./scopes.js";
import { fieldSignature, methodSignature, signatureOf } from "./signatures.js";

/** The signature of a function, class or method of this file, taking decorators to leave it as it is. */
export function likelySignatureOf(python: PythonFile, callee: Node): Signature | undefined {
  const ownClass = classBehind(python, callee);
  const origins = (ownClass ? [ownClass] : python.origins.of(callee)).filter((origin) => !isOverload(origin));
  if (origins.length > 0 && origins.every((origin) => typeof origin === "object")) {
    return commonSignature(origins.map((definition) => signatureOfDefinition(python, definition)));
  }
  const receiver = callee.field("object");
  const [instance, method] = receiver ? [receiver, lastName(callee) ?? ""] : [callee, "__call__"];
  return firstMethod(python, classesOfReceiver(python, instance), method);
}

/** What takes the keywords in the header of this class. */
export function headerSignatureOf(python: PythonFile, definition: Node): Signature | undefined {
  return firstMethod(python, python.origins.lineageOf(definition).slice(1), "__init_subclass__");
}

/** The classes in which a method of `receiver` is looked for. */
export function classesOfReceiver(python: PythonFile, receiver: Node): Origin[] {
  const isSuper = python.origins.isBuiltin(receiver.field("function"), "super");
  return isSuper ? python.origins.lineageOf(closest(receiver, isClass)).slice(1) : [classOfInstance(python, receiver)];
}

/** The class of this file that `cls`, `type(self)` or `self.__class__` stands for, unless it is subclassed. */
export function classBehind(python: PythonFile, expression: Node): Node | undefined {
  const instance = instanceBehind(python, expression);
  if (instance) return classOfInstance(python, instance);
  const binding = soleBindingOf(python, expression);
  if (binding?.kind !== "parameter" || !isReceiver(python.scopes, binding.parameter, binding.owner)) return undefined;
  const { owner } = binding;
  const takesClass = decoratorNamesOf(owner).includes("classmethod") || expression.name === "cls";
  return takesClass ? python.scopes.scopeOf(owner) : undefined;
}

/** The class of `self`, of `Box()`, of a parameter annotated `Box`, and of a variable only ever given `Box()`. */
function classOfInstance(python: PythonFile, instance: Node): Node | undefined {
  const { scopes, origins } = python;
  const binding = soleBindingOf(python, instance);
  if (binding?.kind === "parameter" && isReceiver(scopes, binding.parameter, binding.owner)) {
    return scopes.scopeOf(binding.owner);
  }
  const value = binding?.kind === "assignment" ? binding.value : instance;
  const annotation = binding?.kind === "parameter" ? binding.parameter.field("type")?.children[0] : undefined;
  const definition = origins.definitionOf(annotation ?? value?.bare.field("function"));
  return definition && isClass(definition) ? definition : undefined;
}

function soleBindingOf({ scopes }: PythonFile, name: Node): Binding | undefined {
  const bindings = scopes.variableOf(name)?.bindings;
  return bindings?.length === 1 ? bindings[0] : undefined;
}

function isOverload(origin: Origin): boolean {
  return typeof origin === "object" && decoratorNamesOf(origin).some((name) => name?.endsWith("overload"));
}

function signatureOfDefinition(python: PythonFile, definition: Node): Signature | undefined {
  if (!isClass(definition))
    return signatureOf(python, definition, decoratorNamesOf(definition).includes("classmethod"));
  const fields = python.scopes.memberOf(definition, "__init__") ? undefined : fieldSignature(python, definition);
  return fields ?? methodSignature(python, definition, "__init__") ?? methodSignature(python, definition, "__new__");
}

function firstMethod(python: PythonFile, classes: readonly Origin[], name: string): Signature | undefined {
  for (const owner of classes.filter((origin) => typeof origin === "object")) {
    const signature = name === "__init__" ? signatureOfDefinition(python, owner) : methodSignature(python, owner, name);
    if (signature) return signature;
  }
  return undefined;
}

/** For a name with several definitions: the keywords that all of them take. */
function commonSignature([first, ...others]: readonly (Signature | undefined)[]): Signature | undefined {
  const isInAll = (keyword: string): boolean => others.every((other) => other?.keywords.has(keyword));
  return first && { ...first, keywords: new Set([...first.keywords].filter(isInAll)) };
}
