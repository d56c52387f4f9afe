// The keywords that a call passes into a function's `**kwargs`, and that the function hands on.
import { onlyItem } from "../../../util/collections.js";
import { itemsOf } from "../../lexical/item-lists.js";
import { readSignature } from "../../lexical/signature.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { keywordValue, lastName } from "../../syntax/tree.js";
import { memberIn, mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { flowOf, isOnlyHandedOn } from "../signatures/mapping-flow.js";
import { isDecorated } from "../signatures/wrappers.js";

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
