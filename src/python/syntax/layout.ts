import { asciiOnly, partsOf, writeString } from "../lexical/string-literals.js";
import type { Token } from "../lexical/token.js";
import { columnAfter } from "../text/columns.js";
import type { Lines } from "../text/lines.js";
import type { Span } from "../text/span.js";
import type { Syntax } from "./syntax.js";

/** How a file is written, so that new text can follow it. */
export class Layout {
  private hasFields: boolean | undefined = undefined;
  private quotes: readonly string[] | undefined = undefined;

  constructor(private readonly syntax: Syntax) {}

  get lines(): Lines {
    return this.syntax.lines;
  }

  /** The replacement fields around `span`, innermost first. */
  fieldsAround(span: Span): Token[] {
    const fields: Token[] = [];
    this.hasFields ??= this.syntax.tokens.strings.some(({ kind }) => kind === "template-start");
    if (!this.hasFields) return fields;
    for (let open = this.syntax.firstToken(span).parent; open; open = open.parent) {
      if (open.kind === "field-start") fields.push(open);
    }
    return fields;
  }

  isInField(span: Span): boolean {
    return this.fieldsAround(span).length > 0;
  }

  /** Whether the text of `span` is itself output, as in `f"{...=}"`. */
  isEchoed(span: Span): boolean {
    return this.fieldsAround(span).some(({ partner }) => this.syntax.source[partner.start] === "=");
  }

  /** Whether a t-string hands the text of `span` to its consumer. */
  isInTString(span: Span): boolean {
    return this.fieldsAround(span).some(({ parent }) => parent && partsOf(parent).prefix.includes("t"));
  }

  /**
   * A literal for `value` that is legal at `place`, and inside a further f-string with the quote `within`.
   * Before Python 3.12 a field can hold neither a backslash nor the quote of a string around it.
   */
  stringAt(place: Span, value: string, within?: string): string | undefined {
    const around = this.fieldsAround(place).flatMap(({ parent }) => (parent ? [partsOf(parent).quote] : []));
    if (within) around.push(within);
    const literals = this.preferredQuotes.map((quote) => writeString(value, quote));
    const unescaped = literals.filter((literal) => !literal.includes("\\"));
    if (around.length === 0) return unescaped[0] ?? literals[0];
    return unescaped.find((literal) => around.every((quote) => !literal.includes(quote)));
  }

  /** As `stringAt`, for a value with characters that the file, and so perhaps its encoding, does not have. */
  foreignStringAt(place: Span, value: string): string | undefined {
    const literal = this.stringAt(place, value);
    return literal && !this.isInField(place) ? asciiOnly(literal) : literal;
  }

  private get preferredQuotes(): readonly string[] {
    if (!this.quotes) {
      let singleLead = 0;
      for (const token of this.syntax.tokens.strings) {
        const { quote } = partsOf(token);
        // Docstrings and strings inside fields have their quotes for other reasons than taste.
        if (quote.length === 1 && !isInsideField(token)) singleLead += quote === "'" ? 1 : -1;
      }
      this.quotes = singleLead > 0 ? ["'", '"'] : ['"', "'"];
    }
    return this.quotes;
  }

  lineEndAt(offset: number): string {
    return this.lines.terminatorOf(this.lines.lineOf(offset)) || this.lines.terminatorOf(1) || "\n";
  }

  indentAt(offset: number): string {
    const start = this.lines.startAround(offset);
    return this.syntax.source.slice(start, this.pastSpaces(start));
  }

  /** What starts a new line that is set in as far as the line at `offset`. */
  lineBreakAt(offset: number): string {
    return this.lineEndAt(offset) + this.indentAt(offset);
  }

  /** The line up to `offset`. */
  textBefore(offset: number): string {
    return this.syntax.source.slice(this.lines.startAround(offset), offset);
  }

  columnAt(offset: number): number {
    return columnAfter(this.textBefore(offset));
  }

  /** One level of indentation, judged by how far the line at `inner` is set in from that at `outer`. */
  indentStep(outer: number, inner: number): string {
    const [from, to] = [this.indentAt(outer), this.indentAt(inner)];
    const step = to.startsWith(from) ? to.slice(from.length) : "";
    return step.length > 0 && step.length <= 4 ? step : to.includes("\t") ? "\t" : "    ";
  }

  pastSpaces(offset: number): number {
    let at = offset;
    while (isSpace(this.syntax.source[at])) at++;
    return at;
  }

  beforeSpaces(offset: number): number {
    let at = offset;
    while (isSpace(this.syntax.source[at - 1])) at--;
    return at;
  }

  startsLine(offset: number): boolean {
    return this.beforeSpaces(offset) === this.lines.startAround(offset);
  }

  endsLine(offset: number): boolean {
    return this.pastSpaces(offset) === this.lines.endAround(offset);
  }

  /** Whether at most a comment follows on the line. */
  endsCode(offset: number): boolean {
    return this.endsLine(offset) || this.syntax.source[this.pastSpaces(offset)] === "#";
  }

  isBlank(line: number): boolean {
    return this.endsLine(this.lines.startOf(line));
  }

  hasBlankLine({ start, end }: Span): boolean {
    const last = this.lines.lineOf(end);
    for (let line = this.lines.lineOf(start) + 1; line < last; line++) if (this.isBlank(line)) return true;
    return false;
  }

  isOnOneLine({ start, end }: Span): boolean {
    return this.lines.lineOf(start) === this.lines.lineOf(end);
  }
}

function isInsideField({ parent }: Token): boolean {
  return parent !== undefined && (parent.kind === "field-start" || isInsideField(parent));
}

function isSpace(char: string | undefined): boolean {
  return char === " " || char === "\t";
}
