import { compact } from "../../util/collections.js";
import { syntaxFault } from "../text/faults.js";
import { itemsOf, type Stars } from "../lexical/item-lists.js";
import { isStringStart } from "../lexical/string-literals.js";
import { atLevel, directlyInside, insideOf, isKeyword, type Token, type TokenRange } from "../lexical/token.js";
import { between, firstIndexWhere, type Span } from "../text/span.js";
import { normalised } from "../language/words.js";
import type { Builder } from "./builder.js";
import { endOfOperand, endOfStrings, type Frame, frameOf, type Word, wordsOf } from "./mask.js";
import type * as ast from "./nodes.js";
import type { GrammarTree } from "./shapes.js";
import { withParentheses } from "./tree.js";

const SEQUENCES: Readonly<Record<string, ast.Sequence["kind"]>> = {
  tuple: "Tuple",
  expression_list: "Tuple",
  pattern_list: "Tuple",
  list: "List",
  set: "Set",
};
const COMPREHENSIONS: Readonly<Record<string, ast.SequenceComp["kind"]>> = {
  list_comprehension: "ListComp",
  set_comprehension: "SetComp",
  generator_expression: "GeneratorExp",
};

/** An expression, or several with commas between them as a tuple. */
export function lowerExpression(nodes: Builder, { first, last }: TokenRange): ast.Expression {
  if (endOfOperand(first) === last) return lowerOperand(nodes, { first, last });
  return new FragmentLowering(nodes, { first, last }, ["(", ")"], between(first, last)).inner();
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

/** An atom with its attributes, calls and subscripts. */
function lowerOperand(nodes: Builder, { first, last }: TokenRange): ast.Expression {
  const { start } = first;
  let token = isStringStart(first) ? endOfStrings(first) : first.partner;
  let value = lowerAtom(nodes, { first, last: token });
  while (token !== last) {
    const open = token.next;
    token = open.text === "." ? open.next : open.partner;
    const { end } = token;
    if (open.text === ".") {
      value = nodes.add<ast.Attribute>(
        { kind: "Attribute", start, end, value, attr: normalised(token.text), attrToken: token },
        token,
      );
    } else if (open.text === "(") {
      value = nodes.add<ast.Call>(
        { kind: "Call", start, end, func: value, open, arguments: lowerArguments(nodes, open) },
        open,
      );
    } else
      value = nodes.add<ast.Subscript>({
        kind: "Subscript",
        start,
        end,
        value,
        slice: inBracket(nodes, open).slice(),
      });
  }
  return value;
}

function lowerAtom(nodes: Builder, { first, last }: TokenRange): ast.Expression {
  const { start, end } = between(first, last);
  if (first.kind === "operator" && first !== last) return inBracket(nodes, first).atom();
  if (isStringStart(first)) {
    const pieces = atLevel(first, last);
    const opens = pieces.flatMap((piece) => (piece.kind === "string" ? [] : directlyInside(piece)));
    const fields = opens.map((open) => lowerExpression(nodes, insideOf(open)));
    return nodes.add<ast.Str>({ kind: "Str", start, end, pieces: compact(pieces), fields: compact(fields) }, first);
  }
  const type = constantType(first);
  return type ? nodes.add<ast.Constant>({ kind: "Constant", start, end, type, text: first.text }) : nodes.name(first);
}

function inBracket(nodes: Builder, open: Token): FragmentLowering {
  return new FragmentLowering(nodes, insideOf(open), frameOf(open), between(open, open.partner));
}

/** Turns the grammar's tree of a shape into typed nodes, with what the mask hid put back. */
class FragmentLowering {
  private readonly words: readonly Word[];
  /** Where each word starts in the shape. */
  private readonly offsets: number[] = [];
  private readonly root: GrammarTree;
  private readonly wordsEnd: number;

  /** A node that takes in the frame gets the span `whole`. */
  constructor(
    private readonly nodes: Builder,
    private readonly fragment: TokenRange,
    [before, after]: Frame,
    private readonly whole: Span,
  ) {
    this.words = wordsOf(fragment);
    let shape = before;
    for (const { text } of this.words) {
      this.offsets.push(shape.length);
      shape += `${text} `;
    }
    this.wordsEnd = shape.length;
    this.root = nodes.shapes.expressionOf(shape + after) ?? this.fail();
  }

  /** Without the frame's parentheses. */
  inner(): ast.Expression {
    const { root } = this;
    return root.type === "parenthesized_expression" ? this.element(root.children[0]) : this.lower(root);
  }

  atom(): ast.Expression {
    return this.lower(this.root);
  }

  slice(): ast.Expression {
    const elts = this.root.children.slice(1).map((child) => this.element(child));
    const { first, last } = this.fragment;
    if (elts[0] && elts.length === 1 && last.text !== ",") return elts[0];
    return this.nodes.add<ast.Sequence>({ kind: "Tuple", ...between(first, last), elts });
  }

  private fail(tree?: GrammarTree): never {
    throw syntaxFault("invalid syntax", tree ? this.spanOf(tree).start : this.whole.start);
  }

  private wordAt(offset: number): Word {
    return this.words[firstIndexWhere(this.offsets, (start) => start > offset) - 1] ?? this.fail();
  }

  private spanOf({ start, end }: GrammarTree): Span {
    if (end > this.wordsEnd) return this.whole;
    return { start: this.wordAt(start).first.start, end: this.wordAt(end - 1).last.end };
  }

  private tokenAfter(tree: GrammarTree): Token {
    return this.wordAt(tree.end - 1).last.next;
  }

  /** An expression in a place where a star can stand before it. */
  private element(tree: GrammarTree | undefined): ast.Expression {
    const value = this.lower(tree);
    const star = tree && this.wordAt(tree.start).first.previous;
    if (star?.text !== "*" || star.start < this.whole.start) return value;
    return this.nodes.add<ast.Starred>({
      kind: "Starred",
      start: star.start,
      end: withParentheses(value).end,
      value,
    });
  }

  /** `a + b + c + ...` nests to the left, and can be deeper than the stack. */
  private lower(tree: GrammarTree | undefined): ast.Expression {
    const operations: GrammarTree[] = [];
    let head = tree ?? this.fail();
    for (; head.type === "binary_operator"; head = head.children[0] ?? this.fail()) operations.push(head);
    return operations.reduceRight((left, operation) => {
      const { start, end } = this.spanOf(operation);
      const [first = operation, second] = operation.children;
      const op = this.tokenAfter(first).text;
      return this.nodes.add<ast.BinOp>({ kind: "BinOp", start, end, left, op, right: this.lower(second) });
    }, this.operand(head));
  }

  private operand(tree: GrammarTree): ast.Expression {
    const { nodes } = this;
    const { type, children } = tree;
    const [first, second] = children;
    const span = this.spanOf(tree);
    const { start, end } = span;
    switch (type) {
      case "identifier":
        return lowerOperand(nodes, this.wordAt(tree.start));
      case "parenthesized_expression": {
        const inner = this.element(first);
        nodes.parenthesize(inner, span);
        return inner;
      }
      case "unary_operator":
      case "not_operator": {
        const op = this.wordAt(tree.start).first.text;
        return nodes.add<ast.UnaryOp>({ kind: "UnaryOp", start, end, op, operand: this.lower(first) });
      }
      case "boolean_operator":
        return this.boolOp(tree);
      case "comparison_operator": {
        const [left = this.fail(), ...comparators] = children.map((child) => this.lower(child));
        const ops = children.slice(0, -1).map((child) => comparisonAt(this.tokenAfter(child)));
        return nodes.add<ast.Compare>({ kind: "Compare", start, end, left, ops, comparators });
      }
      case "conditional_expression":
        return this.conditional(tree);
      case "named_expression":
        return nodes.add<ast.NamedExpr>({
          kind: "NamedExpr",
          ...span,
          target: this.lower(first),
          value: this.lower(second),
        });
      case "lambda": {
        const parameters = (second && first ? first.children : []).flatMap((child) => this.parameter(child) ?? []);
        return nodes.add<ast.Lambda>({ kind: "Lambda", start, end, parameters, body: this.lower(second ?? first) });
      }
      case "await":
        return nodes.add<ast.Await>({ kind: "Await", start, end, value: this.lower(first) });
      case "yield": {
        const value = first && this.lower(first);
        return nodes.add<ast.Yield>({ kind: "Yield", start, end, value }, this.wordAt(tree.start).first);
      }
      case "slice":
        return nodes.add<ast.Slice>({ kind: "Slice", start, end, bounds: children.map((child) => this.lower(child)) });
      case "dictionary":
        return this.dict(tree);
      case "dictionary_comprehension":
        return this.dictComp(tree, first?.children[0], first?.children[1]);
      default:
        return this.collection(tree, span);
    }
  }

  private collection(tree: GrammarTree, span: Span): ast.Expression {
    const { type, children } = tree;
    const comprehension = COMPREHENSIONS[type];
    if (comprehension === "SetComp" && this.fragment.first.text === "**")
      return this.dictComp(tree, undefined, children[0]);
    if (comprehension) return this.comprehension(tree, comprehension, span);
    const kind = SEQUENCES[type] ?? this.fail(tree);
    const elts = children.map((child) => this.element(child));
    const start = Math.min(span.start, elts[0]?.start ?? span.start);
    return this.nodes.add<ast.Sequence>({ kind, start, end: span.end, elts });
  }

  private boolOp(tree: GrammarTree): ast.BoolOp {
    const operatorOf = (operation: GrammarTree): string => this.tokenAfter(operation.children[0] ?? operation).text;
    const op = operatorOf(tree) === "and" ? "and" : "or";
    const operands: (GrammarTree | undefined)[] = [];
    let head: GrammarTree | undefined = tree;
    for (; head?.type === "boolean_operator" && operatorOf(head) === op; head = head.children[0]) {
      operands.push(head.children[1]);
    }
    const values = [head, ...operands.reverse()].map((operand) => this.lower(operand));
    return this.nodes.add<ast.BoolOp>({ kind: "BoolOp", ...this.spanOf(tree), op, values });
  }

  /** `a if b else c if d else ...` nests to the right, and can be deeper than the stack. */
  private conditional(tree: GrammarTree): ast.Expression {
    const { nodes } = this;
    const { start, end } = this.spanOf(tree);
    const [head] = tree.children;
    // The grammar reads `x := a if b else c` as `(x := a) if b else c`.
    const [name, firstBody] = head?.type === "named_expression" ? head.children : [undefined, head];
    const target = name && this.lower(name);
    const links: { body: ast.Expression; test: ast.Expression }[] = [];
    let rest: GrammarTree | undefined = tree;
    for (; rest?.type === "conditional_expression"; rest = rest.children[2]) {
      links.push({
        body: this.lower(rest === tree ? firstBody : rest.children[0]),
        test: this.lower(rest.children[1]),
      });
    }
    const value = links.reduceRight(
      (orelse, { body, test }) =>
        nodes.add<ast.IfExp>({ kind: "IfExp", start: withParentheses(body).start, end, body, test, orelse }),
      this.lower(rest),
    );
    return target ? nodes.add<ast.NamedExpr>({ kind: "NamedExpr", start, end, target, value }) : value;
  }

  private parameter(tree: GrammarTree): ast.Parameter | undefined {
    if (tree.type.endsWith("_separator")) return undefined;
    // Inside braces the mask keeps a `**`.
    const isWrapped = tree.type === "default_parameter" || tree.type === "dictionary_splat_pattern";
    const [name = tree, fallback] = isWrapped ? tree.children : [];
    return this.nodes.add<ast.Parameter>({
      kind: "Parameter",
      ...this.spanOf(tree),
      target: this.lower(name),
      stars: starsBefore(this.wordAt(name.start).first),
      annotation: undefined,
      default: fallback && this.lower(fallback),
    });
  }

  private dict(tree: GrammarTree): ast.Expression {
    const entries = itemsOf(this.fragment.first.previous).map((item, index) => {
      const [first, second] = tree.children[index]?.children ?? [];
      const key = second && this.lower(first);
      return this.nodes.add<ast.Entry>({ kind: "Entry", ...item, key, value: this.lower(second ?? first) });
    });
    return this.nodes.add<ast.Dict>({ kind: "Dict", ...this.spanOf(tree), entries });
  }

  private dictComp(tree: GrammarTree, key: GrammarTree | undefined, value: GrammarTree | undefined): ast.DictComp {
    const parts = { key: key && this.lower(key), value: this.lower(value), generators: this.generators(tree) };
    return this.nodes.add<ast.DictComp>({ kind: "DictComp", ...this.spanOf(tree), ...parts });
  }

  private comprehension(tree: GrammarTree, kind: ast.SequenceComp["kind"], { start, end }: Span): ast.SequenceComp {
    const elt = this.element(tree.children[0]);
    return this.nodes.add<ast.SequenceComp>({ kind, start, end, elt, generators: this.generators(tree) });
  }

  private generators({ children }: GrammarTree): ast.Generator[] {
    const clauses: { loop: GrammarTree; filters: GrammarTree[] }[] = [];
    for (const child of children.slice(1)) {
      if (child.type === "for_in_clause") clauses.push({ loop: child, filters: [] });
      else clauses.at(-1)?.filters.push(child);
    }
    return clauses.map(({ loop, filters }) => {
      const { start, end } = between(this.spanOf(loop), this.spanOf(filters.at(-1) ?? loop));
      const [pattern, ...sources] = loop.children;
      const target = this.lower(pattern);
      const elts = sources.map((source) => this.lower(source));
      // Python 2 has `[n for n in 1, 2]`.
      const iter =
        elts[0] && this.wordAt(loop.end - 1).text !== "," && elts.length === 1
          ? elts[0]
          : this.nodes.add<ast.Sequence>({ kind: "Tuple", ...between(elts[0] ?? target, this.spanOf(loop)), elts });
      const ifs = filters.map((filter) => this.lower(filter.children[0]));
      const isAsync = isKeyword(this.wordAt(loop.start).first, "async");
      return this.nodes.add<ast.Generator>({ kind: "Generator", start, end, target, iter, ifs, isAsync });
    });
  }
}

function starsBefore({ previous: { text } }: Token): Stars {
  return text === "*" || text === "**" ? text : "";
}

function comparisonAt(token: Token): string {
  return isKeyword(token, "not") || isKeyword(token.next, "not") ? `${token.text} ${token.next.text}` : token.text;
}

function constantType({ kind, text }: Token): ast.Constant["type"] | undefined {
  if (kind === "keyword") return text === "None" ? "None" : "bool";
  if (kind === "operator") return "ellipsis";
  if (kind !== "number") return undefined;
  const spelling = text.toLowerCase();
  if (spelling.endsWith("j")) return "complex";
  return !spelling.startsWith("0x") && (spelling.includes(".") || spelling.includes("e")) ? "float" : "int";
}
