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
import { isWord, rangesBetween, type TokenRange } from "../../lexical/token.js";
import { tokenize } from "../../lexical/tokenizer.js";
import { stringValue } from "../../syntax/literals.js";
import { unlessFault } from "../../text/faults.js";
import { memberOfValue } from "./attributes.js";

// Working code passes a float for an `int`, and a Decimal for a `float`.
const NUMBER: Value = { kind: "scalar", type: "number" };

const ANNOTATED = byEachWord<Value>({
  "str LiteralString Text": ANY_STR,
  "bool int float complex": NUMBER,
  bytes: { kind: "scalar", type: "bytes" },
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
  return valuesOfType(python, readType(python, annotation));
}

function valuesOfType(python: PythonFile, type: TypeExpression): Values {
  return instancesOf(python, type).map((value) => ({ ...value, isOnlyDeclared: true }));
}

function instancesOf(python: PythonFile, type: TypeExpression): Values {
  const { node, parameters } = type;
  const heads = type.head();
  const isForm = (name: string): boolean =>
    parameters.length > 0 && areAll(heads, (it) => (typingName(it) ?? (it.kind === "external" && it.name)) === name);
  const members = (): Values => unionOf(parameters, (member) => instancesOf(python, member));
  if (isForm("Union")) return members();
  if (isForm("Optional")) return union([NONE], members());
  const other = unknown("has an annotation that kwfix does not know", node.kind === "Subscript" ? node.value : node);
  if (isForm("type") || isForm("Type")) {
    return unionOf(members(), (it) => [it.kind === "instance" && it.of.kind === "class" ? it.of : other]);
  }
  const instances = unionOf(heads, (head) => {
    if (head.kind === "class") return [{ kind: "instance", of: { ...head, mayBeSubclass: true } }];
    if (isMadeClass(head)) return [{ kind: "instance", of: head }];
    const instance = head.kind === "external" && instanceOfNamed(head, node);
    if (instance) return [parameterized(python, instance, type)];
    return [isNone(head) && node.kind !== "Name" ? NONE : other];
  });
  return instances.length > 0 ? instances : [other];
}

/** The values of `name: annotation = value`: those of `value`, with the keys that a mapping's annotation declares. */
export function withAnnotatedKeys(python: PythonFile, values: Values, annotation: ast.Expression): Values {
  if (annotation.kind !== "Subscript" && annotation.kind !== "BinOp") return values;
  const declared = keysOf(annotatedValues(python, annotation));
  return declared.known.length > 0 ? withDeclaredKeys(values, declared) : values;
}

/** Adds what `dict[K, V]` says of the keys, and `list[T]` of the items. */
function parameterized(python: PythonFile, value: Value, { node, parameters }: TypeExpression): Value {
  const types = parameters.filter((it) => it.node.kind !== "Constant" || it.node.type !== "ellipsis");
  const [first] = types;
  // A key or an item needs a node of its own, which the `int` of `"dict[int, str]"` lacks.
  if (!first || node.kind !== "Subscript") return value;
  if (value.kind === "sequence") {
    // Of `Generator[Item, Sent, Result]` only the first counts.
    const element = (): Values => unionOf(value.type === "tuple" ? types : [first], (it) => valuesOfType(python, it));
    if (value.type !== "tuple" || types.length < parameters.length) return sequenceOf(value.type, node, element);
    const items = types.map((type) => () => valuesOfType(python, type));
    return tupleOf(node, items);
  }
  if (!holdsKeys(value) || !value.keys) return value;
  return { ...value, keys: computedKeys(first.node, () => valuesOfType(python, first)) };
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

/** An annotation, written as code or in quotes: `head` or `head[parameters]`. `A | B` is read as `Union[A, B]`. */
interface TypeExpression {
  /** For a type in quotes, the whole string. */
  readonly node: ast.Expression;
  readonly parameters: readonly TypeExpression[];
  /** What its name holds. To ask may read a module. */
  head(): Values;
}

const UNION: Values = [{ kind: "external", name: "typing.Union" }];

function readType(python: PythonFile, node: ast.Expression): TypeExpression {
  const quoted = stringValue(python.syntax, node);
  if (quoted !== undefined) return readQuoted(python, node, quoted);
  const read = (parts: readonly ast.Expression[]): TypeExpression[] => parts.map((part) => readType(python, part));
  if (node.kind === "BinOp") {
    const members: ast.Expression[] = [];
    let left: ast.Expression = node;
    for (; left.kind === "BinOp"; left = left.left) members.push(left.right);
    return { node, parameters: read([left, ...members.reverse()]), head: () => UNION };
  }
  if (node.kind !== "Subscript") return { node, parameters: [], head: () => python.valuesOf(node) };
  const parameters = read(node.slice.kind === "Tuple" ? node.slice.elts : [node.slice]);
  return { node, parameters, head: () => python.valuesOf(node.value) };
}

function readQuoted(python: PythonFile, node: ast.Expression, text: string): TypeExpression {
  const unreadable: TypeExpression = { node, parameters: [], head: () => [] };
  const split = (range: TokenRange, separator: string): TokenRange[] =>
    rangesBetween(range, (token) => token.text === separator);

  const read = ({ first, last }: TokenRange): TypeExpression => {
    const members = split({ first, last }, "|");
    if (members.length > 1) return { node, parameters: members.map(read), head: () => UNION };
    const path: string[] = [];
    let end = first;
    for (; end.next.text === "." && isWord(end.next.next); end = end.next.next) path.push(end.next.next.text);
    const hasParameters = end.next.text === "[" && end.next.partner === last;
    if (!isWord(first) || (end !== last && !hasParameters)) return unreadable;
    const parameters = hasParameters ? split({ first: end.next.next, last: last.previous }, ",").map(read) : [];
    return { node, parameters, head: () => valuesOfDotted(python, node, first.text, path) };
  };

  // In parentheses it may span lines.
  const tokens = unlessFault(() => tokenize(`(${text})`).all.slice(1, -1)) ?? [];
  const [first, last] = [tokens[0], tokens.at(-1)];
  return first && last ? read({ first, last }) : unreadable;
}

function valuesOfDotted(python: PythonFile, place: ast.Node, name: string, path: readonly string[]): Values {
  let values = name === "None" ? [NONE] : python.valuesOfName(name, place);
  for (const attr of path) values = unionOf(values, (owner) => memberOfValue(python, owner, attr, place));
  return values;
}
