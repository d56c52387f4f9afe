import type { Lines } from "../text/lines.js";
import { firstIndexWhere, type Span } from "../text/span.js";
import type { Token, Tokens } from "./token.js";

/** What stands at the end of each physical line, and so where a comment can go. */
export class LineEnds {
  constructor(
    private readonly source: string,
    private readonly tokens: Tokens,
    private readonly lines: Lines,
  ) {}

  commentOn(line: number): Span | undefined {
    const { comments } = this.tokens;
    const lineEnd = this.lines.endOf(line);
    const comment = comments[firstIndexWhere(comments, ({ end }) => end >= lineEnd)];
    return comment?.end === lineEnd ? comment : undefined;
  }

  /** Not if the line ends inside a string, an f-string's field included, or with a backslash. */
  canHoldComment(line: number): boolean {
    const lineEnd = this.lines.endOf(line);
    const next = this.firstTokenPast(lineEnd);
    if (next && next.start < lineEnd) return false;
    for (let open = next && (next.partner.start < next.start ? next.partner : next.parent); open; open = open.parent) {
      if (open.kind === "template-start") return false;
    }
    return this.source[lineEnd - 1] !== "\\" || this.commentOn(line) !== undefined;
  }

  hasCode(line: number): boolean {
    return (this.firstTokenPast(this.lines.startOf(line))?.start ?? Infinity) < this.lines.endOf(line);
  }

  /** For a line that starts with a closing bracket, the line of the opening one. */
  openingLineOf(line: number): number | undefined {
    const first = this.firstTokenPast(this.lines.startOf(line));
    const isCloser = first?.kind === "operator" && first.partner.start < first.start;
    return isCloser && this.hasCode(line) ? this.lines.lineOf(first.partner.start) : undefined;
  }

  private firstTokenPast(offset: number): Token | undefined {
    const { all } = this.tokens;
    return all[firstIndexWhere(all, ({ end }) => end > offset)];
  }
}
