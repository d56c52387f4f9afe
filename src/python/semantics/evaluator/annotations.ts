import { byEachWord } from "../../../util/collections.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_KEYS,
  ANY_STR,
  areAll,
  dictWith,
  type External,
  isNone,
  mappingWith,
  NONE,
  scalar,
  type SequenceValue,
  shortName,
  unknown,
  type Value,
  type Values,
} from "./values.js";
import { computedKeys, keysOf, withDeclaredKeys } from "./dicts.js";
import { instanceOfExternal } from "./library.js";
import { isMadeClass } from "./classes.js";
import { anySequence, sequenceOf, tupleOf } from "./sequences.js";
import { holdsKeys, union, unionOf } from "./union.js";
import { stringValue } from "../../syntax/literals.js";
import { memberOfValue } from "./attributes.js";

const ANNOTATED = byEachWord<Value>({
  "str LiteralString Text": ANY_STR,
  // Working code passes a float for an `int`, and a Decimal for a `float`.
  "bool int float complex": scalar("number"),
  bytes: scalar("bytes"),
  "dict Dict": dictWith(ANY_KEYS),
  "OrderedDict collections.OrderedDict": dictWith(ANY_KEYS, "OrderedDict"),
  "DefaultDict collections.defaultdict": dictWith(ANY_KEYS, "defaultdict"),
  "Mapping MutableMapping": mappingWith(ANY_KEYS, "collections.abc.Mapping"),
  "Counter collections.Counter": dictWith(ANY_KEYS, "Counter"),
});
const SEQUENCES = byEachWord<SequenceValue["type"]>({
  "list List": "list",
  "tuple Tuple": "tuple",
  "set Set": "set",
  "frozenset FrozenSet": "frozenset",
  range: "range",
  "Sequence Collection Iterable Iterator Generator AsyncIterator AsyncGenerator": "iterator",
});
const TYPING_MODULES: readonly string[] = ["typing.", "typing_extensions.", "collections.abc."];

/** What a parameter with this annotation holds. */
export function annotatedValues(python: PythonFile, annotation: ast.Expression): Values {
  return instancesOf(python, annotation).map((value) => ({ ...value, isOnlyDeclared: true }));
}

/** A type that was written in quotes is no part of the file, so the `quotes` stand for each of its nodes. */
function instancesOf(python: PythonFile, type: ast.Expression, quotes?: ast.Expression): Values {
  const text = quotes ? undefined : stringValue(python.syntax, type);
  const inQuotes = text === undefined ? undefined : python.syntax.expressionIn(text);
  if (inQuotes) return instancesOf(python, inQuotes, type);
  const members = (): Values => unionOf(parametersOf(type), (member) => instancesOf(python, member, quotes));
  if (type.kind === "BinOp") return members();
  const head = type.kind === "Subscript" ? type.value : type;
  const heads = quotes ? valuesInQuotes(python, head, quotes) : python.valuesOf(head);
  const isForm = (name: string): boolean =>
    type !== head && areAll(heads, (it) => (typingName(it) ?? (it.kind === "external" && it.name)) === name);
  if (isForm("Union")) return members();
  if (isForm("Optional")) return union([NONE], members());
  const other = unknown("has an annotation that kwfix does not know", quotes ?? head);
  if (isForm("type") || isForm("Type")) {
    return unionOf(members(), (it) => [it.kind === "instance" && it.of.kind === "class" ? it.of : other]);
  }
  const instances = unionOf(heads, (it) => {
    if (it.kind === "class") return [{ kind: "instance", of: { ...it, mayBeSubclass: true } }];
    if (isMadeClass(it)) return [{ kind: "instance", of: it }];
    const instance = it.kind === "external" && instanceOfNamed(it, quotes ?? type);
    // A key or an item needs a node of its own, which the `int` of `"dict[int, str]"` lacks.
    if (instance) return [quotes ? instance : parameterized(python, instance, type)];
    return [isNone(it) && type.kind !== "Name" ? NONE : other];
  });
  return instances.length > 0 ? instances : [other];
}

/** The `A` and `B` of `Head[A, B]` and of `A | B`. */
function parametersOf(type: ast.Expression): readonly ast.Expression[] {
  if (type.kind === "Subscript") return type.slice.kind === "Tuple" ? type.slice.elts : [type.slice];
  const members: ast.Expression[] = [];
  let left: ast.Expression = type;
  for (; left.kind === "BinOp"; left = left.left) members.push(left.right);
  return left === type ? [] : [left, ...members.reverse()];
}

function valuesInQuotes(python: PythonFile, name: ast.Expression, quotes: ast.Node): Values {
  if (name.kind === "Name") return python.valuesOfName(name.id, quotes);
  if (name.kind !== "Attribute") return name.kind === "Constant" && name.type === "None" ? [NONE] : [];
  return unionOf(valuesInQuotes(python, name.value, quotes), (it) => memberOfValue(python, it, name.attr, quotes));
}

/** The values of `name: annotation = value`: those of `value`, with the keys that a mapping's annotation declares. */
export function withAnnotatedKeys(python: PythonFile, values: Values, annotation: ast.Expression): Values {
  if (annotation.kind !== "Subscript" && annotation.kind !== "BinOp") return values;
  const declared = keysOf(annotatedValues(python, annotation));
  return declared.known.length > 0 ? withDeclaredKeys(values, declared) : values;
}

/** Adds what `dict[K, V]` says of the keys, and `list[T]` of the items. */
function parameterized(python: PythonFile, value: Value, type: ast.Expression): Value {
  const parameters = parametersOf(type);
  const types = parameters.filter((it) => it.kind !== "Constant" || it.type !== "ellipsis");
  const parts = types.map((it) => () => annotatedValues(python, it));
  const [first] = types;
  if (!first) return value;
  const ofFirst = (): Values => annotatedValues(python, first);
  if (holdsKeys(value) && value.keys) return { ...value, keys: computedKeys(first, ofFirst) };
  if (value.kind !== "sequence") return value;
  // Of `Generator[Item, Sent, Result]` and `tuple[Item, ...]` only the first counts.
  const isRecord = value.type === "tuple" && types.length === parameters.length;
  return isRecord ? tupleOf(type, parts) : sequenceOf(value.type, type, ofFirst);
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
