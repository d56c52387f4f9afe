// Expressions. Each was checked, so its commas, colons and keywords tell where its parts are.
import { compact } from "../../util/collections.js";
import { normalised } from "../language/words.js";
import { itemsOf, parameterNameOf } from "../lexical/item-lists.js";
import { endOfAtom, isStringStart } from "../lexical/string-literals.js";
import {
  atLevel,
  directlyInside,
  findOutsideLambdas,
  following,
  insideOf,
  isColon,
  isComma,
  isKeyword,
  rangesBetween,
  type Token,
  type TokenRange,
} from "../lexical/token.js";
import { between, type Span } from "../text/span.js";
import type { Builder } from "./builder.js";
import { endOfOperand, Operation } from "./lower-operators.js";
import type * as ast from "./nodes.js";

/** Also several with commas between them as a tuple, or a generator. Those two take in the `parentheses` around them. */
export function lowerExpression(nodes: Builder, range: TokenRange, parentheses?: Span): ast.Expression {
  const { first, last } = range;
  if (endOfOperand(first) === last) return lowerOperand(nodes, range);
  if (isKeyword(first, "yield")) {
    const operand = { first: isKeyword(first.next, "from") ? first.next.next : first.next, last };
    const value = first === last ? undefined : lowerExpression(nodes, operand);
    return nodes.add<ast.Yield>({ kind: "Yield", start: first.start, end: last.end, value }, first);
  }
  const isSingle = !findOutsideLambdas(range, (token) => isComma(token) || startsLoop(token));
  return isSingle ? lowerItem(nodes, range) : lowerSequence(nodes, range, "Tuple", parentheses ?? between(first, last));
}

/** What stands between two commas. */
function lowerItem(nodes: Builder, range: TokenRange): ast.Expression {
  const { first, last } = range;
  if (endOfOperand(first) === last) return lowerOperand(nodes, range);
  const { start, end } = between(first, last);
  const after = (sign: Token): ast.Expression => lowerItem(nodes, { first: sign.next, last });
  if (first.text === "*") return nodes.add<ast.Starred>({ kind: "Starred", start, end, value: after(first) });
  if (first.next.text === ":=") {
    const target = nodes.name(first);
    return nodes.add<ast.NamedExpr>({ kind: "NamedExpr", start, end, target, value: after(first.next) });
  }
  const colon = isKeyword(first, "lambda") && findOutsideLambdas({ first: first.next, last }, isColon);
  if (!colon) return new Operation(nodes, range, lowerItem).lowered();
  const parameters = lowerParameters(nodes, first, colon);
  return nodes.add<ast.Lambda>({ kind: "Lambda", start, end, parameters, body: after(colon) });
}

/** An atom with its attributes, calls and subscripts. */
function lowerOperand(nodes: Builder, { first, last }: TokenRange): ast.Expression {
  const { start } = first;
  let token = endOfAtom(first);
  let value = lowerAtom(nodes, first, token);
  while (token !== last) {
    const open = token.next;
    token = open.text === "." ? open.next : open.partner;
    const { end } = token;
    if (open.text === ".") {
      const attr = normalised(token.text);
      value = nodes.add<ast.Attribute>({ kind: "Attribute", start, end, value, attr, attrToken: token }, token);
    } else if (open.text === "(") {
      const args = lowerArguments(nodes, open);
      value = nodes.add<ast.Call>({ kind: "Call", start, end, func: value, open, arguments: args }, open);
    } else {
      value = nodes.add<ast.Subscript>({ kind: "Subscript", start, end, value, slice: lowerIndex(nodes, open) });
    }
  }
  return value;
}

function lowerAtom(nodes: Builder, first: Token, last: Token): ast.Expression {
  const { start, end } = between(first, last);
  if (first.kind === "operator" && first !== last) return lowerBracket(nodes, first, { start, end });
  if (isStringStart(first)) {
    const pieces = atLevel(first, last);
    const opens = pieces.flatMap((piece) => (piece.kind === "string" ? [] : directlyInside(piece)));
    const fields = opens.map((open) => lowerExpression(nodes, insideOf(open)));
    return nodes.add<ast.Str>({ kind: "Str", start, end, pieces: compact(pieces), fields: compact(fields) }, first);
  }
  const type = constantType(first);
  return type ? nodes.add<ast.Constant>({ kind: "Constant", start, end, type, text: first.text }) : nodes.name(first);
}

function lowerBracket(nodes: Builder, open: Token, span: Span): ast.Expression {
  const inside = insideOf(open);
  const isEmpty = open.next === open.partner;
  if (open.text === "{") {
    const isDict = isEmpty || open.next.text === "**" || findOutsideLambdas(inside, isColon);
    return isDict ? lowerDict(nodes, open, span) : lowerSequence(nodes, inside, "Set", span);
  }
  if (open.text === "[" || isEmpty) return lowerSequence(nodes, inside, open.text === "[" ? "List" : "Tuple", span);
  const inner = lowerExpression(nodes, inside, span);
  if (inner.start !== span.start) nodes.parenthesize(inner, span);
  return inner;
}

const COMPREHENSIONS = { Tuple: "GeneratorExp", List: "ListComp", Set: "SetComp" } as const;

function lowerSequence(
  nodes: Builder,
  range: TokenRange,
  kind: ast.Sequence["kind"],
  { start, end }: Span,
): ast.Expression {
  const loop = findOutsideLambdas(range, startsLoop);
  if (!loop) {
    const elts = rangesBetween(range, isComma).map((item) => lowerItem(nodes, item));
    return nodes.add<ast.Sequence>({ kind, start, end, elts });
  }
  const elt = lowerItem(nodes, { first: range.first, last: loop.previous });
  const generators = lowerGenerators(nodes, { first: loop, last: range.last });
  return nodes.add<ast.SequenceComp>({ kind: COMPREHENSIONS[kind], start, end, elt, generators });
}

function lowerDict(nodes: Builder, open: Token, { start, end }: Span): ast.Dict | ast.DictComp {
  const lowerPair = ({ first, last }: TokenRange): Pick<ast.Entry, "key" | "value"> => {
    const colon = findOutsideLambdas({ first, last }, isColon);
    const key = colon && lowerItem(nodes, { first, last: colon.previous });
    // Without a colon, it is `**value`.
    return { key, value: lowerItem(nodes, { first: (colon ?? first).next, last }) };
  };
  const loop = findOutsideLambdas(insideOf(open), startsLoop);
  if (!loop) {
    const entries = itemsOf(open).map((item) => nodes.add<ast.Entry>({ kind: "Entry", ...item, ...lowerPair(item) }));
    return nodes.add<ast.Dict>({ kind: "Dict", start, end, entries });
  }
  const { key, value } = lowerPair({ first: open.next, last: loop.previous });
  const generators = lowerGenerators(nodes, { first: loop, last: open.partner.previous });
  return nodes.add<ast.DictComp>({ kind: "DictComp", start, end, key, value, generators });
}

function startsLoop(token: Token): boolean {
  return isKeyword(token, "async") || (isKeyword(token, "for") && !isKeyword(token.previous, "async"));
}

function lowerGenerators(nodes: Builder, clauses: TokenRange): ast.Generator[] {
  return rangesBetween(clauses, startsLoop).map(({ first, last }) => {
    // The `for` is still there if an `async` started the clause.
    const isAsync = isKeyword(first, "for");
    const [loop = clauses, ...filters] = rangesBetween({ first: isAsync ? first.next : first, last }, (it) =>
      isKeyword(it, "if"),
    );
    const [target, iter = target] = lowerSides(nodes, loop, (token) => isKeyword(token, "in"));
    const ifs = filters.map((filter) => lowerItem(nodes, filter));
    const { start, end } = between(first.previous, last);
    return nodes.add<ast.Generator>({ kind: "Generator", start, end, target, iter, ifs, isAsync });
  });
}

/** What stands before and after the first separator. */
export function lowerSides(
  nodes: Builder,
  range: TokenRange,
  isSeparator: (token: Token) => boolean,
): [ast.Expression, ast.Expression | undefined] {
  const separator = findOutsideLambdas(range, isSeparator);
  return [
    lowerExpression(nodes, { first: range.first, last: separator?.previous ?? range.last }),
    separator && lowerExpression(nodes, { first: separator.next, last: range.last }),
  ];
}

/** What the brackets of a subscript hold. */
function lowerIndex(nodes: Builder, open: Token): ast.Expression {
  const { first, last } = insideOf(open);
  const elts = rangesBetween({ first, last }, isComma).map((item) => {
    if (!findOutsideLambdas(item, isColon)) return lowerItem(nodes, item);
    const bounds = rangesBetween(item, isColon).map((bound) => lowerItem(nodes, bound));
    return nodes.add<ast.Slice>({ kind: "Slice", start: item.first.start, end: item.last.end, bounds });
  });
  if (elts[0] && elts.length === 1 && last.text !== ",") return elts[0];
  return nodes.add<ast.Sequence>({ kind: "Tuple", start: first.start, end: last.end, elts });
}

export function lowerArguments(nodes: Builder, open: Token): readonly ast.Argument[] {
  if (open.next === open.partner) return compact([]);
  const group = nodes.groupAt(open);
  const badNames = group?.badNames.length ? new Map(group.badNames.map((name) => [name.item, name])) : undefined;
  return (group?.items ?? itemsOf(open)).map((item) => {
    const { start, end, first, last, stars, equals, comma } = item;
    const badName = badNames?.get(item);
    const isInvalid = first === equals && (equals === last || equals.next.next.text === "=");
    const value = isInvalid
      ? nodes.add<ast.Invalid>({ kind: "Invalid", start, end })
      : lowerExpression(nodes, { first: equals?.next ?? (stars ? first.next : first), last });
    const keyword = equals && !badName ? normalised(first.text) : undefined;
    return nodes.add<ast.Argument>({
      kind: "Argument",
      start,
      end,
      first,
      last,
      stars,
      equals,
      comma,
      keyword,
      badName,
      value,
    });
  });
}

/** For the `(` of a `def`, or a `lambda` and its colon. */
export function lowerParameters(nodes: Builder, open: Token, close = open.partner): ast.Parameter[] {
  const parameters: ast.Parameter[] = [];
  for (const item of nodes.groupAt(open)?.items ?? itemsOf(open, close)) {
    const { start, end, stars, equals, last } = item;
    const tokens = parameterNameOf(item);
    const [first] = tokens;
    if (!first || first.text === "/") continue;
    const colon = following(tokens.at(-1) ?? first);
    const target =
      first.text === "("
        ? lowerExpression(nodes, { first, last: first.partner })
        : tokens.length === 1
          ? nodes.name(first)
          : nodes.add<ast.Invalid>({ kind: "Invalid", ...between(first, colon.previous) });
    const annotation =
      colon.text === ":" && colon !== close
        ? lowerExpression(nodes, { first: colon.next, last: equals?.previous ?? last })
        : undefined;
    const fallback = equals && lowerExpression(nodes, { first: equals.next, last });
    parameters.push(
      nodes.add<ast.Parameter>({ kind: "Parameter", start, end, target, stars, annotation, default: fallback }),
    );
  }
  return parameters;
}

function constantType({ kind, text }: Token): ast.Constant["type"] | undefined {
  if (kind === "keyword") return text === "None" ? "None" : "bool";
  if (kind === "operator") return "ellipsis";
  if (kind !== "number") return undefined;
  const spelling = text.toLowerCase();
  if (spelling.endsWith("j")) return "complex";
  return !spelling.startsWith("0x") && (spelling.includes(".") || spelling.includes("e")) ? "float" : "int";
}
