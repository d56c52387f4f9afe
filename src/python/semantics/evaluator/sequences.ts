// Tuples, lists and other iterables, and what comes out of them.
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_STR,
  asDeclaredAs,
  type Keys,
  known,
  type SequenceValue,
  unknown,
  type Value,
  type Values,
} from "./values.js";
import { Query } from "./query.js";
import { afterEscape, isLibraryMapping, keysOf } from "./dicts.js";
import { unionOf } from "./union.js";

const TYPES = {
  Tuple: "tuple",
  List: "list",
  Set: "set",
  ListComp: "list",
  SetComp: "set",
  GeneratorExp: "iterator",
} as const;

export function sequenceOf(type: SequenceValue["type"], origin: ast.Node, element: () => Values): SequenceValue {
  return { kind: "sequence", type, origin, element: new Query(element) };
}

export function tupleOf(origin: ast.Node, parts: readonly (() => Values)[]): SequenceValue {
  const items = parts.map((part) => new Query(part));
  return { ...sequenceOf("tuple", origin, () => unionOf(items, (item) => item.read())), items };
}

/** What `zip`, `enumerate` and `items` give. */
export function tuplesOf(call: ast.Call, parts: readonly (() => Values)[]): SequenceValue {
  return sequenceOf("iterator", call, () => [tupleOf(call, parts)]);
}

export function anySequence(type: SequenceValue["type"], origin: ast.Node): SequenceValue {
  return { kind: "sequence", type, origin, element: known([unknownItem(origin)]) };
}

export function displayedSequence(python: PythonFile, node: ast.Sequence | ast.SequenceComp): SequenceValue {
  const type = TYPES[node.kind];
  if (!("elts" in node)) return sequenceOf(type, node, () => valuesIn(python, node.elt));
  const sequence = sequenceOf(type, node, () => unionOf(node.elts, (elt) => valuesIn(python, elt)));
  if (node.kind === "Set" || node.elts.some(({ kind }) => kind === "Starred")) return sequence;
  return { ...sequence, items: node.elts.map((elt) => python.lazyValuesOf(elt)) };
}

function valuesIn(python: PythonFile, elt: ast.Expression): Values {
  return elt.kind === "Starred" ? elementsOf(python.valuesOf(elt.value), elt) : python.valuesOf(elt);
}

/** What a loop over these values gets. */
export function elementsOf(iterables: Values, place: ast.Node): Values {
  return itemOf(iterables, undefined, place);
}

/** The item at `index`, or any item. */
export function itemOf(iterables: Values, index: number | undefined, place: ast.Node): Values {
  return unionOf(iterables, (value) => asDeclaredAs(value, afterEscape(itemOfOne(value, index, place))));
}

function itemOfOne(value: Value, index: number | undefined, place: ast.Node): Values {
  if (value.kind === "str") return [ANY_STR];
  if (value.kind === "dict" || isLibraryMapping(value)) return keyValuesOf(keysOf([value]), place);
  if (value.kind !== "sequence" || (value.mayHaveChanged && isMutable(value))) return [unknownItem(place)];
  return ((index === undefined ? undefined : value.items?.at(index)) ?? value.element).read();
}

export function isMutable({ type }: SequenceValue): boolean {
  return type === "list" || type === "set";
}

export function keyValuesOf({ known, rest }: Keys, place: ast.Node): Values {
  const other = rest === "strings" ? ANY_STR : { ...unknownItem(place), isOverBudget: rest === "over budget" };
  const others = rest === "none" ? [] : [other];
  return [...unionOf(known, ({ values }) => values.read()), ...others];
}

export function unknownItem(place: ast.Node): Value {
  return unknown("is an item of a collection", place);
}
