// tree-sitter tells how operators bind. It gets a shape, in which each operand is just `a`: `len(self.items) + 1` is `a + a`.
import { endOfAtom } from "../lexical/string-literals.js";
import { endsOperand, isKeyword, type Token, type TokenRange } from "../lexical/token.js";
import { syntaxFault } from "../text/faults.js";
import { firstIndexWhere, type Span } from "../text/span.js";
import type { Builder } from "./builder.js";
import type * as ast from "./nodes.js";
import type { GrammarTree } from "./shapes.js";
import { withParentheses } from "./tree.js";

/** An operand or an operator, and where it starts in the shape. */
interface Word extends TokenRange {
  readonly offset: number;
}

/** The last token of the operand that starts at `head`, if one does: an atom with its attributes, calls and subscripts. */
export function endOfOperand(head: Token): Token | undefined {
  let end = endOfAtom(head);
  if (!endsOperand(end)) return undefined;
  for (let next = end.next; next.text === "." || next.text === "(" || next.text === "["; next = end.next) {
    end = next.text === "." ? next.next : next.partner;
  }
  return end;
}

/** Turns the grammar's tree of a shape into typed nodes, with the operands put back. */
export class Operation {
  private readonly words: Word[] = [];
  private shape = "";

  constructor(
    private readonly nodes: Builder,
    private readonly range: TokenRange,
    private readonly lowerOperand: (nodes: Builder, operand: TokenRange) => ast.Expression,
  ) {
    for (let first = range.first; first.start <= range.last.start;) {
      // The lambda of `a if b else lambda: c + d` takes all the rest.
      const end = isKeyword(first, "lambda") ? range.last : endOfOperand(first);
      this.words.push({ first, last: end ?? first, offset: this.shape.length });
      this.shape += end ? "a " : `${first.text} `;
      first = (end ?? first).next;
    }
  }

  lowered(): ast.Expression {
    return this.lower(this.nodes.shapes.expressionOf(this.shape));
  }

  private fail(): never {
    throw syntaxFault("invalid syntax", this.range.first.start);
  }

  private wordAt(offset: number): Word {
    return this.words[firstIndexWhere(this.words, (word) => word.offset > offset) - 1] ?? this.fail();
  }

  private spanOf({ start, end }: GrammarTree): Span {
    return { start: this.wordAt(start).first.start, end: this.wordAt(end - 1).last.end };
  }

  private tokenAfter(tree: GrammarTree | undefined): Token {
    return this.wordAt((tree ?? this.fail()).end - 1).last.next;
  }

  /** `a + b + c + ...` nests to the left, and can be deeper than the stack. */
  private lower(tree: GrammarTree | undefined): ast.Expression {
    const operations: GrammarTree[] = [];
    let head = tree ?? this.fail();
    for (; head.type === "binary_operator"; head = head.children[0] ?? this.fail()) operations.push(head);
    return operations.reduceRight((left, operation) => {
      const { start, end } = this.spanOf(operation);
      const [first, second] = operation.children;
      const op = this.tokenAfter(first).text;
      return this.nodes.add<ast.BinOp>({ kind: "BinOp", start, end, left, op, right: this.lower(second) });
    }, this.operand(head));
  }

  private operand(tree: GrammarTree): ast.Expression {
    const { nodes } = this;
    const { type, children } = tree;
    if (type === "identifier") return this.lowerOperand(nodes, this.wordAt(tree.start));
    const { start, end } = this.spanOf(tree);
    switch (type) {
      case "unary_operator":
      case "not_operator": {
        const op = this.wordAt(tree.start).first.text;
        return nodes.add<ast.UnaryOp>({ kind: "UnaryOp", start, end, op, operand: this.lower(children[0]) });
      }
      case "await":
        return nodes.add<ast.Await>({ kind: "Await", start, end, value: this.lower(children[0]) });
      case "comparison_operator": {
        const [left = this.fail(), ...comparators] = children.map((child) => this.lower(child));
        const ops = children.slice(0, -1).map((child) => comparisonAt(this.tokenAfter(child)));
        return nodes.add<ast.Compare>({ kind: "Compare", start, end, left, ops, comparators });
      }
      case "boolean_operator":
        return this.boolOp(tree, { start, end });
      case "conditional_expression":
        return this.conditional(tree, end);
      default:
        return this.fail();
    }
  }

  private boolOp(tree: GrammarTree, { start, end }: Span): ast.BoolOp {
    const operatorOf = ({ children }: GrammarTree): string => this.tokenAfter(children[0]).text;
    const op = operatorOf(tree) === "and" ? "and" : "or";
    const operands: (GrammarTree | undefined)[] = [];
    let head: GrammarTree | undefined = tree;
    for (; head?.type === "boolean_operator" && operatorOf(head) === op; head = head.children[0]) {
      operands.push(head.children[1]);
    }
    const values = [head, ...operands.reverse()].map((operand) => this.lower(operand));
    return this.nodes.add<ast.BoolOp>({ kind: "BoolOp", start, end, op, values });
  }

  /** `a if b else c if d else ...` nests to the right, and can be deeper than the stack. */
  private conditional(tree: GrammarTree, end: number): ast.Expression {
    const links: { body: ast.Expression; test: ast.Expression }[] = [];
    let rest: GrammarTree | undefined = tree;
    for (; rest?.type === "conditional_expression"; rest = rest.children[2]) {
      links.push({ body: this.lower(rest.children[0]), test: this.lower(rest.children[1]) });
    }
    return links.reduceRight(
      (orelse, { body, test }) =>
        this.nodes.add<ast.IfExp>({ kind: "IfExp", start: withParentheses(body).start, end, body, test, orelse }),
      this.lower(rest),
    );
  }
}

function comparisonAt(token: Token): string {
  return isKeyword(token, "not") || isKeyword(token.next, "not") ? `${token.text} ${token.next.text}` : token.text;
}
