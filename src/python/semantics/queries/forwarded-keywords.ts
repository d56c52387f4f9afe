// Signs that a mapping which a function hands on with `**` has a certain key, although the function did not put it there.
import { isKeyword } from "../../lexical/token.js";
import { itemsOf } from "../../lexical/item-lists.js";
import { readSignature } from "../../lexical/signature.js";
import { contains, startingIn } from "../../span.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, closest, lastName, storeInto } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import { changeBy } from "../evaluator/changes.js";
import { memberIn, mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { type KwargsUses, usesOfKwargs } from "../signatures/kwargs-uses.js";
import { isDecorated } from "../signatures/wrappers.js";
import { keyReadFrom } from "../signatures/mappings.js";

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

/** `pop` and `setdefault` change the mapping, and so do not count. */
function lookupOf({ syntax }: PythonFile, mapping: ast.Name, key: string): Lookup | undefined {
  const read = keyReadFrom(mapping);
  if (!read || stringValue(syntax, read) !== key) return undefined;
  const { parent } = mapping;
  if (parent.kind === "Subscript") return storeInto(parent) ? undefined : parent;
  return asMethod(parent, "get") && parent.parent?.kind === "Call" ? parent.parent : undefined;
}

/** A keyword that `caller` passes into the `**kwargs` of a function, whose `handover` unpacks them. */
export interface HandedKeyword {
  readonly caller: ast.Call;
  readonly keyword: string;
  readonly handover: ast.Call;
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
  const uses = new Map<ast.FunctionDef, KwargsUses>();
  return [...names]
    .flatMap((name) => callsWithKeywords(python, name))
    .flatMap((caller) => {
      const definition = definitionCalledBy(python, caller);
      if (!definition || !forwarders.has(definition) || contains(definition, caller)) return [];
      if (!namesOf(python, definition).includes(lastName(caller.func) ?? "")) return [];
      const used = uses.get(definition) ?? usesOfKwargs(python, definition);
      uses.set(definition, used);
      const [handover, ...others] = used.handovers;
      // With a second handover, a condition may send each keyword the right way.
      if (used.isKept || !handover || others.length > 0 || python.scopes.scopeOf(handover) !== definition) return [];
      const { keywords } = readSignature(definition.open);
      return caller.arguments.flatMap(({ keyword }) =>
        keyword === undefined || keywords.has(keyword) || used.keys.includes(keyword)
          ? []
          : { caller, keyword, handover },
      );
    });
}

/** Its own name and, for `__init__`, that of its class. The prefilter looks for no other. */
function namesOf({ scopes }: PythonFile, definition: ast.FunctionDef): string[] {
  const owner = scopes.scopeOf(definition);
  const { id } = definition.name;
  return id === "__init__" && owner.kind === "ClassDef" ? [id, owner.name.id] : [id];
}

function callsWithKeywords({ syntax }: PythonFile, name: string): ast.Call[] {
  return syntax.occurrencesOf(name).flatMap(({ previous, next }) => {
    const mayBeOne = next.text === "(" && !isKeyword(previous, "def") && itemsOf(next).some(({ equals }) => equals);
    const call = mayBeOne ? syntax.nodeOf(next) : undefined;
    return call?.kind === "Call" ? call : [];
  });
}

/** Nothing if a decorator, a metaclass or a `__new__` may take a keyword for itself. */
function definitionCalledBy(python: PythonFile, call: ast.Call): ast.FunctionDef | undefined {
  const [callee, ...others] = python.valuesOf(call.func);
  if (others.length > 0) return undefined;
  if (callee?.kind === "function")
    return callee.node.kind === "FunctionDef" && !isDecorated(callee) ? callee.node : undefined;
  if (callee?.kind !== "class" || callee.node.decorators.length > 0 || memberIn(mroOf(callee), "__new__"))
    return undefined;
  if (callee.node.header?.arguments.some(({ keyword }) => keyword === "metaclass")) return undefined;
  const init = python.scopes.memberOf(callee.node, "__init__")?.bindings.at(-1)?.by;
  return init?.kind === "FunctionDef" && init.decorators.length === 0 ? init : undefined;
}
