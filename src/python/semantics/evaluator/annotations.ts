import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_STR,
  areAll,
  type External,
  NONE,
  type SequenceValue,
  shortName,
  unknown,
  type Value,
  type Values,
} from "./values.js";
import { Query } from "./query.js";
import { computedKeys, dictWith, keysOf, mappingWith, withDeclaredKeys } from "./dicts.js";
import { instanceOfExternal } from "./library.js";
import { anySequence, sequenceOf, tupleOf } from "./sequences.js";
import { ANY_KEYS, holdsKeys, union, unionOf } from "./union.js";

// Working code passes a float for an `int`, and a Decimal for a `float`.
const NUMBER: Value = { kind: "scalar", type: "number" };

const ANNOTATED: ReadonlyMap<string, Value> = new Map(
  Object.entries<Value>({
    "str LiteralString Text": ANY_STR,
    "bool int float complex": NUMBER,
    bytes: { kind: "scalar", type: "bytes" },
    "dict Dict": dictWith(ANY_KEYS),
    "OrderedDict collections.OrderedDict": dictWith(ANY_KEYS, "OrderedDict"),
    "DefaultDict collections.defaultdict": dictWith(ANY_KEYS, "defaultdict"),
    "Mapping MutableMapping": mappingWith(ANY_KEYS, "collections.abc.Mapping"),
    "Counter collections.Counter": dictWith(ANY_KEYS, "Counter"),
  }).flatMap(([names, value]) => names.split(" ").map((name) => [name, value] as const)),
);
const SEQUENCES: ReadonlyMap<string, SequenceValue["type"]> = new Map(
  Object.entries<SequenceValue["type"]>({
    "list List": "list",
    "tuple Tuple": "tuple",
    "set Set": "set",
    "frozenset FrozenSet": "frozenset",
    range: "range",
    "Sequence Collection Iterable Iterator": "iterator",
  }).flatMap(([names, type]) => names.split(" ").map((name) => [name, type] as const)),
);
const TYPING_MODULES: readonly string[] = ["typing.", "typing_extensions.", "collections.abc."];

/** What a parameter with this annotation holds. */
export function annotatedValues(python: PythonFile, annotation: ast.Expression): Values {
  let values: Values = [];
  const pending = [annotation];
  for (const node of pending) {
    const head = node.kind === "Subscript" ? node.value : node;
    const isTyping = (name: string): boolean =>
      head !== node && areAll(python.valuesOf(head), (it) => typingName(it) === name);
    if (node.kind === "BinOp") pending.push(node.left, node.right);
    else if (node.kind === "Subscript" && (isTyping("Optional") || isTyping("Union"))) {
      if (isTyping("Optional")) values = union(values, [NONE]);
      pending.push(...(node.slice.kind === "Tuple" ? node.slice.elts : [node.slice]));
    } else
      values = union(
        values,
        instancesOf(python, head).map((value) => parameterized(python, value, node)),
      );
  }
  return values.map((value) => ({ ...value, via: "annotation" }));
}

/** The values of `name: annotation = value`: those of `value`, with the keys that a mapping's annotation declares. */
export function withAnnotatedKeys(python: PythonFile, values: Values, annotation: ast.Expression): Values {
  if (annotation.kind !== "Subscript" && annotation.kind !== "BinOp") return values;
  const declared = keysOf(annotatedValues(python, annotation));
  return declared.known.length > 0 ? withDeclaredKeys(values, declared) : values;
}

/** Adds what `dict[K, V]` says of the keys, and `list[T]` of the items. */
function parameterized(python: PythonFile, value: Value, annotation: ast.Expression): Value {
  if (annotation.kind !== "Subscript" || value.via) return value;
  const parameters = annotation.slice.kind === "Tuple" ? annotation.slice.elts : [annotation.slice];
  const types = parameters.filter((it) => it.kind !== "Constant" || it.type !== "ellipsis");
  const [first] = types;
  if (!first) return value;
  if (value.kind === "sequence") {
    const element = (): Values => unionOf(types, (type) => annotatedValues(python, type));
    if (value.type !== "tuple" || types.length < parameters.length) return sequenceOf(value.type, annotation, element);
    return tupleOf(
      annotation,
      types.map((type) => new Query(() => annotatedValues(python, type))),
    );
  }
  if (!holdsKeys(value) || !value.keys) return value;
  return { ...value, keys: computedKeys(first, () => annotatedValues(python, first)) };
}

function instancesOf(python: PythonFile, name: ast.Expression): Values {
  if (name.kind === "Constant" && name.type === "None") return [NONE];
  const other = unknown("has an annotation that kwfix does not know", name);
  const quoted = stringValue(python.syntax, name);
  const classes = quoted === undefined ? python.valuesOf(name) : python.valuesOfName(quoted.trim(), name);
  const instances = unionOf(classes, (value) => {
    if (value.kind === "class") return [{ kind: "instance", of: { ...value, mayBeSubclass: true } }];
    const instance = value.kind === "external" && instanceOfNamed(value, name);
    return [instance || other];
  });
  return instances.length > 0 ? instances : [other];
}

function instanceOfNamed(external: External, place: ast.Node): Value | undefined {
  const typing = typingName(external);
  const sequence = SEQUENCES.get(typing ?? external.name);
  if (sequence) return anySequence(sequence, place);
  return ANNOTATED.get(typing ?? external.name) ?? (typing ? undefined : instanceOfExternal(external));
}

function typingName(value: Value): string | undefined {
  const isTyping = value.kind === "external" && TYPING_MODULES.some((it) => value.name.startsWith(it));
  return isTyping ? shortName(value) : undefined;
}
