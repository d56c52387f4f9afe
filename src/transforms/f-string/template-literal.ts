import { partsOf, type Spelled, spellingOf } from "../../python/lexical/string-literals.js";
import type { Token } from "../../python/lexical/token.js";
import type { FieldRead, Verdict } from "../../python/proofs/index.js";
import type { Span } from "../../python/text/span.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import { type Edit, replace, wordAt } from "../editing/edit.js";

/** A stretch of a template that is spelled as it reads, inside one piece of the literal. */
export interface Verbatim extends Span {
  readonly piece: Token;
}

/** The text of adjacent string literals, and the way back from each of its characters to the source. */
export class TemplateLiteral {
  readonly text: string;
  private readonly units: (Spelled & { readonly piece: Token })[] = [];

  constructor(
    private readonly syntax: Syntax,
    pieces: readonly Token[],
  ) {
    let text = "";
    for (const piece of pieces) {
      for (const unit of spellingOf(piece)) {
        text += unit.value;
        while (this.units.length < text.length) this.units.push({ ...unit, piece });
      }
    }
    this.text = text;
  }

  /** Where the source spells `span`, if an f-string would read it in the same way there. */
  verbatim({ start, end }: Span): Verbatim | undefined {
    const first = this.units[start];
    const last = this.units[end - 1];
    if (!first || first.piece !== last?.piece) return undefined;
    const written = this.syntax.textOf({ start: first.start, end: last.end });
    if (written !== this.text.slice(start, end) || written.includes("\\") || written.includes("\n")) return undefined;
    // What a lone backslash does to the brace after it has changed between versions.
    const before = this.units[start - 1];
    const followsBackslash = before?.value === "\\" && before.end - before.start === 1 && before.end === first.start;
    const isRawField = partsOf(first.piece).prefix.includes("r") && end - start > 2;
    return followsBackslash && !isRawField ? undefined : { start: first.start, end: last.end, piece: first.piece };
  }

  pieceAt(index: number): Token | undefined {
    return this.units[index]?.piece;
  }

  /** The offsets of the braces outside `fields`. */
  bracesOutside(fields: readonly Span[]): number[] {
    const offsets: number[] = [];
    let at = 0;
    for (const { start, end } of [...fields, { start: this.text.length, end: 0 }]) {
      for (; at < start; at++) if (this.text[at] === "{" || this.text[at] === "}") offsets.push(at);
      at = end;
    }
    return offsets;
  }

  /** `u` cannot stand beside `f`. */
  asFString(piece: Token): Edit {
    const { length } = partsOf(piece).prefix;
    const kept = piece.text.slice(0, length).toLowerCase() === "r" ? piece.text.charAt(0) : "";
    return replace(
      { start: piece.start, end: piece.start + length },
      length > 0 ? `${kept}f` : wordAt(this.syntax, piece, "f"),
    );
  }
}

/** For each keyword beside `locals()`, the names of its value: `["self", "name"]` for `name=self.name`. */
export type Keywords = ReadonlyMap<string, readonly string[]>;

/** What one field of the f-string reads. */
export interface Field extends FieldRead {
  /** Whether the variable is that of a keyword's value, and so need not be in `locals()`. */
  readonly isKeyword: boolean;
  /** Those that the template itself names, as in `{job.name}`. */
  readonly attributes: readonly string[];
}

/** How one literal becomes an f-string, or a plain string if it has no field. */
export interface Conversion {
  readonly edits: readonly Edit[];
  /** For each edit that writes `{x!s}`, the `{x}` that it may write. */
  readonly shortened?: ReadonlyMap<Edit, string>;
  readonly fields: readonly Field[];
  /** How many braces of a `%` template have to be doubled. */
  readonly doubledBraces?: number;
  /** For the fields to give the same text as before. */
  readonly needs: readonly Verdict[];
}
