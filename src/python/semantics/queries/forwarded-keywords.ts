// Signs that a mapping which a function hands on with `**` has a certain key, although the function did not put it there.
import { readSignature } from "../../lexical/signature.js";
import { contains, startingIn } from "../../span.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, closest, storeInto } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import { changeBy } from "../evaluator/changes.js";
import { memberIn, mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { areAll, type Value } from "../evaluator/values.js";
import { usesOfKwargs } from "../signatures/kwargs-uses.js";
import { isDecorated } from "../signatures/wrappers.js";

/** `kwargs.get("limit", 5)` or `kwargs["limit"]` */
export type Lookup = ast.Call | ast.Subscript;

/**
 * The lookup of `key` in `mapping` that gives `value`, if nothing takes the key out before `mapping` is unpacked. It is a
 * part of `value`, or of what is assigned to that variable.
 */
export function lookupBehind(
  python: PythonFile,
  value: ast.Expression,
  mapping: ast.Expression,
  key: string,
): Lookup | undefined {
  const { scopes, syntax } = python;
  const variable = scopes.variableOf(mapping);
  if (!variable) return undefined;
  const assigned = (scopes.variableOf(value)?.bindings ?? []).flatMap(({ by }) =>
    (by.kind === "Assign" || by.kind === "AnnAssign") && by.end <= value.start ? (by.value ?? []) : [],
  );
  // Most values do not mention the mapping, which the tokens tell.
  const sources = [value, ...assigned].filter((it) => startingIn(syntax.occurrencesOf(variable.name), it).length > 0);
  if (sources.length === 0) return undefined;
  const lookup = lookupsOf(python, variable, key).find((it) => sources.some((source) => contains(source, it)));
  if (!lookup) return undefined;
  const loop = closest(mapping, "For", "While");
  const mayPrecede = (node: ast.Node): boolean => node.start < mapping.start || (!!loop && contains(loop, node));
  const mayTakeKey = (use: ast.Name): boolean => {
    const change = changeBy(python, use);
    if (change?.kind !== "remove") return change?.kind === "escape";
    return ((change.key && stringValue(syntax, change.key)) ?? key) === key;
  };
  const isRebound = variable.bindings.some(({ name }) => name.start > lookup.start && mayPrecede(name));
  return isRebound || scopes.usesOf(variable).some((use) => mayPrecede(use) && mayTakeKey(use)) ? undefined : lookup;
}

export function lookupsOf(python: PythonFile, mapping: Variable, key: string): Lookup[] {
  return python.scopes.usesOf(mapping).flatMap((use) => lookupOf(python, use, key) ?? []);
}

function lookupOf({ syntax }: PythonFile, { parent }: ast.Node, key: string): Lookup | undefined {
  if (parent?.kind === "Subscript")
    return stringValue(syntax, parent.slice) === key && !storeInto(parent) ? parent : undefined;
  const call = asMethod(parent, "get")?.parent;
  if (call?.kind !== "Call" || call.func !== parent) return undefined;
  const [first] = call.arguments;
  return first && stringValue(syntax, first.value) === key ? call : undefined;
}

/** A keyword that a call in this file passes into the `**kwargs` of a function. */
export interface PassedKeyword {
  readonly caller: ast.Call;
  readonly keyword: string;
}

/** What callers in this file pass on to `call`, if its function does nothing else with these keys of its `**kwargs`. */
export function keywordsHandedTo(python: PythonFile, call: ast.CallSite): PassedKeyword[] {
  const definition = python.scopes.scopeOf(call);
  if (definition.kind !== "FunctionDef" || !definition.parameters.some(({ stars }) => stars === "**")) return [];
  const { keywords } = readSignature(definition.open);
  const passed = callersOf(python, definition).flatMap((caller) =>
    caller.arguments.flatMap(({ keyword }) =>
      keyword === undefined || keywords.has(keyword) ? [] : { caller, keyword },
    ),
  );
  if (passed.length === 0) return [];
  const { handovers, keys, isKept } = usesOfKwargs(python, definition);
  // With a second handover, a condition may send each keyword the right way.
  if (isKept || handovers.length !== 1 || handovers[0] !== call) return [];
  return passed.filter(({ caller, keyword }) => !keys.includes(keyword) && calls(python, caller, definition));
}

/** The calls outside a function that are written with its name or, for `__init__`, with that of its class. */
function callersOf({ scopes, syntax }: PythonFile, definition: ast.FunctionDef): ast.Call[] {
  const owner = scopes.scopeOf(definition);
  const names = [
    definition.name,
    ...(definition.name.id === "__init__" && owner.kind === "ClassDef" ? [owner.name] : []),
  ];
  return names
    .flatMap(({ id }) => syntax.occurrencesOf(id))
    .flatMap(({ previous, next }) => {
      const mayCall = next.text === "(" && !previous.is("def") && !contains(definition, next);
      const call = mayCall ? syntax.nodeOf(next) : undefined;
      return call?.kind === "Call" ? call : [];
    });
}

/** A decorator, a metaclass or a `__new__` may take a keyword for itself. */
function calls(python: PythonFile, caller: ast.Call, definition: ast.FunctionDef): boolean {
  const isIt = (callee: Value): boolean => {
    if (callee.kind === "function") return callee.node === definition && !isDecorated(callee);
    if (callee.kind !== "class" || callee.node !== python.scopes.scopeOf(definition)) return false;
    const { decorators, header } = callee.node;
    const hasMetaclass = header?.arguments.some(({ keyword }) => keyword === "metaclass") === true;
    return (
      decorators.length + definition.decorators.length === 0 && !hasMetaclass && !memberIn(mroOf(callee), "__new__")
    );
  };
  return areAll(python.valuesOf(caller.func), isIt);
}
