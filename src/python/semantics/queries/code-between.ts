import type { Token } from "../../lexical/token.js";
import { contains, firstIndexWhere, type Span } from "../../text/span.js";
import type { Call, Node, Str } from "../../syntax/nodes.js";
import { closest } from "../../syntax/tree.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { Trace } from "../evaluator/trace.js";

/** With more code than this in between, any test of it counts as passed. */
const MAX_TOKENS = 1000;

/** The code that may run after a literal is evaluated, and before the call that gets its text. */
export class CodeBetween {
  /** Whether a `with` ends on the way, which runs code that has no token. */
  readonly leavesWith: boolean;
  /** From the literal to the call, in the source. */
  private readonly straight: Span;
  /** The parts of `straight` that lie on other branches than the literal or the call. */
  private readonly skipped: Span[] = [];
  /** What does not run in the order of the source: loops, and the test of `call if test else other`. */
  private readonly unordered: Span[] = [];

  constructor(
    private readonly python: PythonFile,
    literal: Str,
    private readonly call: Call,
    pieces: Trace,
  ) {
    let start = literal.end;
    let at: Node = literal;
    for (; at.parent && !contains(at, call); at = at.parent) {
      const { parent }: { parent: Node } = at;
      if (at.kind === "IfExp") start = at.end;
      if (at.kind === "For" || at.kind === "While") this.unordered.push(at);
      if (at.kind === "Branch" || at.kind === "MatchCase") this.skipped.push({ start: at.end, end: parent.end });
    }
    this.straight = { start, end: call.start };
    const manager = closest(literal, "With");
    this.leavesWith = manager !== undefined && !contains(manager, call);

    for (at = call; at.parent; at = at.parent) {
      const isLoop = at.kind === "For" || at.kind === "While";
      if (contains(at, literal) ? isLoop && this.isCarriedRound(at, pieces) : isLoop || at.kind === "IfExp") {
        this.unordered.push(at);
      }
      for (const { body } of at.kind === "If" ? at.branches : at.kind === "Match" ? at.cases : []) {
        if (body.end <= call.start) this.skipped.push(body);
      }
    }
  }

  has(offset: number): boolean {
    const holds = ({ start, end }: Span): boolean => start <= offset && offset < end;
    // `x = "{x}"` binds `x` just before the end of the statement, which is also the end of the literal.
    const isStraight = this.straight.start - 1 < offset && offset < this.straight.end;
    return (isStraight && !this.skipped.some(holds)) || this.unordered.some(holds);
  }

  /** The first token that passes `test`, or the first past the budget. */
  find(test: (token: Token) => boolean): Token | undefined {
    const { all } = this.python.syntax.tokens;
    let left = MAX_TOKENS;
    for (const { start, end } of [this.straight, ...this.unordered]) {
      let index = firstIndexWhere(all, (token) => token.start >= start);
      for (let token; (token = all[index]) && token.start < end; index++) {
        if (left-- === 0 || (this.has(token.start) && test(token))) return token;
      }
    }
    return undefined;
  }

  /** `run` in `run(line.format(**locals()))` stands before the call but runs after it. */
  endsBefore(node: Node): boolean {
    return contains(node, this.call) && !this.unordered.some((span) => contains(span, node));
  }

  /** Whether text from one round of the loop may be filled in a later one: a read sees values from inside and before it. */
  private isCarriedRound(loop: Node, { uses }: Trace): boolean {
    return uses.some((use) => {
      if (!contains(loop, use)) return false;
      const { bindings, mayBeUnbound } = this.python.definitionsReaching(use);
      const inside = bindings.filter(({ name }) => contains(loop, name));
      return inside.length > 0 && (mayBeUnbound || inside.length < bindings.length);
    });
  }
}
