// How the wrapper that a decorator returns calls the function that it wraps.
import { onlyItem } from "../../../util/collections.js";
import { countPositional } from "../../lexical/item-lists.js";
import { readSignature } from "../../lexical/signature.js";
import { isKeyword, isWord, type LogicalLine } from "../../lexical/token.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { resultOfFunction } from "../evaluator/functions.js";
import { knownKeywordsOf } from "./mappings.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { FunctionValue } from "../evaluator/values.js";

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
