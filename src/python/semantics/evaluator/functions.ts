// Functions that a source defines: what they are, and what they return.
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { canComplete } from "../flow/control-flow.js";
import type { PythonFile } from "./python-file.js";
import {
  type ClassValue,
  externalInstance,
  type FunctionValue,
  isStr,
  NONE,
  unknown,
  type Value,
  type Values,
} from "./values.js";
import { annotatedValues } from "./annotations.js";
import { hasDecorator, keepsResult } from "./decorators.js";
import { afterEscape } from "./dicts.js";
import { elementsOf } from "./sequences.js";
import { union, unionOf } from "./union.js";

const DESCRIPTORS = ["staticmethod", "classmethod", "property"] as const;
const IMPLICIT_DESCRIPTORS: ReadonlyMap<string, FunctionValue["descriptor"]> = new Map([
  ["__init_subclass__", "classmethod"],
  ["__class_getitem__", "classmethod"],
  ["__new__", "staticmethod"],
]);
const MANAGER_MAKERS: readonly string[] = ["contextlib.contextmanager", "contextlib.asynccontextmanager"];
const REPLACEABLE = "comes from a function that a decorator or a subclass may replace";
const SUSPENDS = "is a generator or a coroutine";

export function functionOf(python: PythonFile, node: ast.FunctionDef): FunctionValue {
  const written = DESCRIPTORS.find((name) => node.decorators.some((decorator) => python.isBuiltin(decorator, name)));
  // Many projects have a `cached_property` of their own.
  const isProperty = node.decorators.some((decorator) => lastName(decorator)?.endsWith("_property"));
  const descriptor = written ?? (isProperty ? "property" : IMPLICIT_DESCRIPTORS.get(node.name.id));
  const replacing = node.decorators.filter((it) => !python.followsImports || !keepsResult(python, it));
  return {
    kind: "function",
    file: python,
    node,
    descriptor,
    mayBeReplaced: replacing.length > (written ? 1 : 0),
    // A lookup copies the value with these set, which V8 does several times faster if the fields exist.
    isBound: undefined,
    receiver: undefined,
    mayBeHidden: undefined,
  };
}

/** For the `self` or `cls` of a method. */
export function receiverOf(python: PythonFile, parameter: ast.Parameter): Value | undefined {
  const method = parameter.parent;
  const owner = python.scopes.scopeOf(method);
  if (method.kind !== "FunctionDef" || owner.kind !== "ClassDef" || method.parameters[0] !== parameter)
    return undefined;
  const { descriptor } = functionOf(python, method);
  const of: ClassValue = { kind: "class", file: python, node: owner, mayBeSubclass: true };
  if (descriptor === "classmethod" || method.name.id === "__new__") return of;
  return descriptor === "staticmethod" ? undefined : { kind: "instance", of };
}

/** What a call gives or, if it `isAwaited`, what the coroutine does. */
export function resultOfFunction(callee: FunctionValue, call: ast.Node, isAwaited = false): Values {
  const { file, node, mayBeReplaced, mayBeHidden } = callee;
  if (file.followsImports && node.kind === "FunctionDef" && hasDecorator(file, node, ...MANAGER_MAKERS)) {
    return [{ ...externalInstance("contextlib._GeneratorContextManager"), generator: callee }];
  }
  if (isAwaited !== (node.kind === "FunctionDef" && node.isAsync)) return [unknown(SUSPENDS, node)];
  const replaced = unknown(REPLACEABLE, call);
  if (mayBeReplaced && !file.followsImports) return [replaced];
  const returned = file.solve(node, returnedOrDeclared);
  // Every caller of a cached function gets the same dict.
  const isCached = node.kind === "FunctionDef" && node.decorators.some((it) => keepsResult(file, it));
  if (!mayBeReplaced && !mayBeHidden) return isCached ? afterEscape(returned) : returned;
  // An override of `def open(self) -> Oven` is taken to return an Oven too. Without the `->`, the classes that this one
  // returns are still likely, but not its texts.
  const declared = declaredResult(file, node);
  if (declared && hasPlainDecorators(file, node)) return union(declared, returned.filter(isStr));
  return [...returned.filter(({ kind }) => kind === "instance" || kind === "class"), replaced];
}

/** What `with f() as target` gives the target, where `f` is a `@contextmanager`. */
export function yieldedBy({ file, node, receiver, mayBeHidden }: FunctionValue, place: ast.Node): Values {
  const yielded = unionOf(ownNodes(file, node, "yield"), (it) =>
    it.kind === "Yield" && it.value ? afterEscape(file.valuesOf(it.value)) : [NONE],
  );
  const declared = elementsOf(declaredResult(file, node) ?? [], place);
  const values = unionOf(yielded, (it) => (it.kind === "unknown" && declared.length > 0 ? declared : [it]));
  const mayBeOther = receiver?.mayBeSubclass === true || mayBeHidden === true;
  return mayBeOther ? union(values, [unknown(REPLACEABLE, place)]) : values;
}

function hasPlainDecorators(file: PythonFile, node: FunctionValue["node"]): boolean {
  if (node.kind === "Lambda") return true;
  const { descriptor } = functionOf(file, node);
  const others = node.decorators.filter((it) => !keepsResult(file, it));
  return others.length <= Number(descriptor !== undefined) || hasDecorator(file, node, "abc.abstractmethod");
}

function declaredResult(python: PythonFile, node: FunctionValue["node"]): Values | undefined {
  if (!python.followsImports || node.kind === "Lambda" || !node.returns) return undefined;
  // Each overload has a result of its own.
  if (hasDecorator(python, node, "typing.overload")) return undefined;
  const [first] = node.parameters;
  const receiver = first && lastName(node.returns) === "Self" ? receiverOf(python, first) : undefined;
  if (receiver) return [receiver.kind === "class" ? { kind: "instance", of: receiver } : receiver];
  return annotatedValues(python, node.returns);
}

function returnedOrDeclared(python: PythonFile, node: FunctionValue["node"]): Values {
  if (python.origin?.isStub) return declaredResult(python, node) ?? [unknown("has only a stub", node)];
  return unionOf(returnedBy(python, node), (value) =>
    value.kind === "unknown" ? (declaredResult(python, node) ?? [value]) : [value],
  );
}

function returnedBy(python: PythonFile, node: ast.FunctionDef | ast.Lambda): Values {
  if (ownNodes(python, node, "yield").length > 0) return [unknown(SUSPENDS, node)];
  if (node.kind === "Lambda") return python.valuesOf(node.body);
  const returned = unionOf(ownNodes(python, node, "return"), (it) =>
    it.kind === "Return" && it.value ? python.valuesOf(it.value) : [NONE],
  );
  return canComplete(python.local, node.body) ? union(returned, [NONE]) : returned;
}

/** Without those of the functions inside it. */
function ownNodes({ syntax, scopes }: PythonFile, node: FunctionValue["node"], keyword: string): ast.Node[] {
  return syntax.nodesOf(keyword, node.body).filter((it) => scopes.scopeOf(it) === node);
}
