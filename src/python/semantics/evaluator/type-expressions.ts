// An annotation as a tree, whether it is written as code or in quotes.
import { isWord, rangesBetween, type TokenRange } from "../../lexical/token.js";
import { tokenize } from "../../lexical/tokenizer.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { unlessFault } from "../../text/faults.js";
import { memberOfValue } from "./attributes.js";
import type { PythonFile } from "./python-file.js";
import { unionOf } from "./union.js";
import { NONE, type Values } from "./values.js";

/** `head` or `head[parameters]`. `A | B` is read as `Union[A, B]`. */
export interface TypeExpression {
  /** For a type in quotes, the whole string. */
  readonly node: ast.Expression;
  readonly parameters: readonly TypeExpression[];
  /** What its name holds. To ask may read a module. */
  head(): Values;
}

const UNION: Values = [{ kind: "external", name: "typing.Union" }];

export function readType(python: PythonFile, node: ast.Expression): TypeExpression {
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
