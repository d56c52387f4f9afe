// Signs that a mapping which a function hands on with `**` has a certain key, although the function did not put it there.
import { itemsOf } from "../../lexical/item-lists.js";
import { readSignature } from "../../lexical/signature.js";
import { contains } from "../../text/span.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, isAssignment, keywordValue, lastName } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import { changeBy } from "../evaluator/changes.js";
import { memberIn, mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { classifyUse } from "../evaluator/uses.js";
import { flowOf, isOnlyHandedOn } from "../signatures/mapping-flow.js";
import { needsAbsentKey } from "./key-tests.js";
import { isDecorated } from "../signatures/wrappers.js";

/** `kwargs.get("limit", 5)` or `kwargs["limit"]` */
export type Lookup = ast.Call | ast.Subscript;

/**
 * The lookup of `key` in `mapping` that gives `value`, if nothing takes the key out or rules it out before `mapping` is
 * unpacked. It is a part of `value`, or of what is assigned to that variable.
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
    isAssignment(by) && by.end <= value.start ? (by.value ?? []) : [],
  );
  // Most values do not mention the mapping, which the tokens tell.
  const sources = [value, ...assigned].filter((it) => syntax.occurrencesOf(variable.name, it).length > 0);
  if (sources.length === 0) return undefined;
  const lookup = lookupsOf(python, variable, key).find((it) => sources.some((source) => contains(source, it)));
  if (!lookup) return undefined;
  const loop = closest(mapping, "For", "While");
  const mayPrecede = (node: ast.Node): boolean => node.start < mapping.start || (!!loop && contains(loop, node));
  const rulesOutKey = (use: ast.Name): boolean => {
    const test = classifyUse(python, use);
    if (test.kind === "read" && test.node.kind === "Compare" && stringValue(syntax, test.key) === key) {
      return needsAbsentKey(python, test.node, mapping);
    }
    const change = mayPrecede(use) ? changeBy(python, use) : undefined;
    if (change?.kind !== "remove") return change?.kind === "escape";
    return ((change.key && stringValue(syntax, change.key)) ?? key) === key;
  };
  const isRebound = variable.bindings.some(({ name }) => name.start > lookup.start && mayPrecede(name));
  return isRebound || scopes.usesOf(variable).some(rulesOutKey) ? undefined : lookup;
}

export function lookupsOf(python: PythonFile, mapping: Variable, key: string): Lookup[] {
  return python.scopes.usesOf(mapping).flatMap((use) => lookupOf(python, use, key) ?? []);
}

/** `pop` and `setdefault` change the mapping, and so do not count. */
function lookupOf(python: PythonFile, mapping: ast.Name, key: string): Lookup | undefined {
  const use = classifyUse(python, mapping);
  if (use.kind !== "read" || use.node.kind === "Compare") return undefined;
  return stringValue(python.syntax, use.key) === key ? use.node : undefined;
}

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
      const [handover, ...more] = flow?.handovers.map(({ node }) => node) ?? [];
      // With a second handover, a condition may send each keyword the right way.
      if (!flow || !isOnlyHandedOn(flow) || handover?.kind !== "Call" || more.length > 0) return [];
      if (python.scopes.scopeOf(handover) !== definition) return [];
      const others = handover.arguments.filter(({ value }) => !flow.uses.some(({ node }) => node === value));
      const { keywords } = readSignature(definition.open);
      return caller.arguments.flatMap(({ keyword }) =>
        keyword === undefined ||
        keywords.has(keyword) ||
        flow.keys.some(({ text, isRead }) => isRead && text === keyword)
          ? []
          : { caller, keyword, handover, others },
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
  const [callee, ...others] = python.valuesOf(call.func);
  if (others.length > 0) return undefined;
  if (callee?.kind === "function")
    return callee.node.kind === "FunctionDef" && !isDecorated(callee) ? callee.node : undefined;
  if (callee?.kind !== "class" || callee.node.decorators.length > 0 || memberIn(mroOf(callee), "__new__"))
    return undefined;
  if (keywordValue(callee.node.header, "metaclass")) return undefined;
  const init = python.scopes.memberOf(callee.node, "__init__")?.bindings.at(-1)?.by;
  return init?.kind === "FunctionDef" && init.decorators.length === 0 ? init : undefined;
}
