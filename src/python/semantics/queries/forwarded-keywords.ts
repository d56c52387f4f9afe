// The keywords that a function or a decorator's wrapper hands on, with those that it adds.
import { onlyItem } from "../../../util/collections.js";
import { countPositional, itemsOf } from "../../lexical/item-lists.js";
import { readSignature } from "../../lexical/signature.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { keywordValue, lastName } from "../../syntax/tree.js";
import { memberIn, mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { flowOf, isOnlyHandedOn } from "../signatures/mapping-flow.js";
import type { FunctionValue } from "../evaluator/values.js";
import { isKeyword, isWord, type LogicalLine } from "../../lexical/token.js";
import { knownKeywordsOf } from "../signatures/mappings.js";
import { resultOfFunction } from "../evaluator/functions.js";

/** A keyword that `caller` passes into the `**kwargs` of a function, whose `handover` unpacks them. */
export interface HandedKeyword {
  readonly caller: ast.Call;
  readonly keyword: string;
  readonly handover: ast.Call;
  /** The handover's other arguments. */
  readonly others: readonly ast.Argument[];
}

/** For the functions of this file that unpack their `**kwargs` once, and do nothing else with that key. */
export function keywordsHandedOn(python: PythonFile): HandedKeyword[] {
  const forwarders = new Set(
    python.unpackingCalls
      .filter((call) => call.arguments.length > 1)
      .map((call) => python.scopes.scopeOf(call))
      .flatMap((it) => (it.kind === "FunctionDef" && it.parameters.some(({ stars }) => stars === "**") ? it : [])),
  );
  const names = new Set([...forwarders].flatMap((it) => namesOf(python, it)));
  return [...names]
    .flatMap((name) => python.syntax.callsNamed(name, (open) => itemsOf(open).some(({ equals }) => equals)))
    .flatMap((caller) => {
      const definition = definitionCalledBy(python, caller);
      if (!definition || !forwarders.has(definition) || contains(definition, caller)) return [];
      if (!namesOf(python, definition).includes(lastName(caller.func) ?? "")) return [];
      const kwargs = definition.parameters.at(-1);
      const flow = kwargs && flowOf(python, kwargs);
      const handover = onlyItem(flow?.handovers)?.node;
      // With a second handover, a condition may send each keyword the right way.
      if (!flow || !isOnlyHandedOn(flow) || handover?.kind !== "Call") return [];
      if (python.scopes.scopeOf(handover) !== definition) return [];
      const others = handover.arguments.filter(({ value }) => !flow.uses.some(({ node }) => node === value));
      const { keywords } = readSignature(definition.open);
      const isTaken = (key: string): boolean =>
        keywords.has(key) || flow.keys.some((it) => it.isRead && it.text === key);
      return caller.arguments.flatMap(({ keyword }) =>
        keyword === undefined || isTaken(keyword) ? [] : { caller, keyword, handover, others },
      );
    });
}

/** Its own name and, for `__init__`, that of its class. The prefilter looks for no other. */
function namesOf({ scopes }: PythonFile, definition: ast.FunctionDef): string[] {
  const owner = scopes.scopeOf(definition);
  const { id } = definition.name;
  return id === "__init__" && owner.kind === "ClassDef" ? [id, owner.name.id] : [id];
}

/** Nothing if a decorator, a metaclass or a `__new__` may take a keyword for itself. */
function definitionCalledBy(python: PythonFile, call: ast.Call): ast.FunctionDef | undefined {
  const callee = onlyItem(python.valuesOf(call.func));
  if (callee?.kind === "function")
    return callee.node.kind === "FunctionDef" && !isDecorated(callee) ? callee.node : undefined;
  if (callee?.kind !== "class" || callee.node.decorators.length > 0 || memberIn(mroOf(callee), "__new__"))
    return undefined;
  if (keywordValue(callee.node.header, "metaclass")) return undefined;
  const init = python.scopes.memberOf(callee.node, "__init__")?.bindings.at(-1)?.by;
  return init?.kind === "FunctionDef" && init.decorators.length === 0 ? init : undefined;
}

/** One call of the wrapped function. */
export interface Forwarding {
  /** The keywords that the wrapper certainly gives. */
  readonly supplied: readonly string[];
  /** How many positional arguments the function gets at least, if the wrapper gets so many. */
  readonly positionalsFor: (count: number) => number;
  /** Whether this keyword of the wrapper's caller goes on unchanged. */
  readonly passesKeyword: (keyword: string) => boolean;
}

/** Whether it has a decorator other than `staticmethod` and the like. */
export function isDecorated({ node, descriptor }: FunctionValue): boolean {
  return node.kind === "FunctionDef" && node.decorators.length > (descriptor ? 1 : 0);
}

/** The calls that are written with the name of a function which the file defines with a decorator of its own. */
export function callsOfDecorated({ scopes, syntax }: PythonFile): ast.Call[] {
  const { lines } = syntax.tokens;
  // Most decorators are imports or builtins, and then the calls need not be evaluated.
  const mayBeOwn = ({ first: { next } }: LogicalLine): boolean =>
    !isWord(next) ||
    scopes.lookup(next.text, syntax.nodeOf(next) ?? syntax.root)?.bindings.some(({ by }) => by.kind !== "Alias") ===
      true;
  const names = lines.flatMap(({ first }, index) => {
    const keyword = first.text === "async" ? first.next : first;
    const above = lines[index - 1];
    return isKeyword(keyword, "def") && above?.first.text === "@" && mayBeOwn(above) ? keyword.next.text : [];
  });
  return [...new Set(names)].flatMap((name) => syntax.callsNamed(name));
}

/**
 * Empty unless the function has one decorator, whose wrapper does nothing with it but call it:
 *
 *     def with_session(function):
 *         def wrapper(*args, **kwargs):
 *             return function(*args, session=Session(), **kwargs)
 *         return wrapper
 */
export function forwardingsOf({ file, node, descriptor }: FunctionValue): Forwarding[] {
  const written = node.kind === "FunctionDef" ? onlyItem(node.decorators.slice(descriptor ? 1 : 0)) : undefined;
  const decorator = written && onlyItem(file.valuesOf(written));
  if (!written || decorator?.kind !== "function") return [];
  const wrapper = onlyItem(resultOfFunction(decorator, written));
  if (wrapper?.kind !== "function" || wrapper.node.kind !== "FunctionDef") return [];
  const { node: definition, file: python } = wrapper;
  const isWraps = (it: ast.Expression): boolean => it.kind === "Call" && python.lastNamesOf(it.func).includes("wraps");
  const wrapped = usesOf(python, decorator.node.parameters[Number(decorator.isBound ?? false)]);
  if (!wrapped || !definition.decorators.every(isWraps)) return [];
  const uses = wrapped.filter((use) => contains(definition.body, use) && use.parent.kind !== "Attribute");
  const calls = uses.flatMap(({ parent }) => (parent.kind === "Call" ? parent : []));
  return calls.length === uses.length ? calls.map((call) => forwardingBy(python, definition, call)) : [];
}

function forwardingBy(python: PythonFile, wrapper: ast.FunctionDef, call: ast.Call): Forwarding {
  // A wrapper that looks into its `*args` or `**kwargs` may avoid the collision.
  const passesOn = (stars: string): boolean => {
    const parameter = wrapper.parameters.find((it) => it.stars === stars);
    const uses = usesOf(python, parameter) ?? [];
    return (
      uses.some(({ parent }) => parent.parent === call) &&
      uses.every(({ parent }) => parent.kind === "Argument" && parent.stars === stars)
    );
  };
  const { positional, keywords } = readSignature(wrapper.open);
  const own = countPositional(call.arguments);
  return {
    supplied: call.arguments.flatMap((argument) => knownKeywordsOf(python, argument)),
    positionalsFor: (count) => own + (passesOn("*") ? Math.max(0, count - positional.length) : 0),
    passesKeyword: (keyword) => !keywords.has(keyword) && passesOn("**"),
  };
}

/** `undefined` if the parameter is given another value. */
function usesOf({ scopes }: PythonFile, parameter: ast.Parameter | undefined): readonly ast.Name[] | undefined {
  const variable = parameter && scopes.variableOfParameter(parameter);
  return variable?.bindings.length === 1 ? scopes.usesOf(variable) : undefined;
}
