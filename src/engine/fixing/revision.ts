import { firstIndexWhere, type Span } from "../../python/text/span.js";
import type { Edit } from "../../transforms/editing/edit.js";
import { applyEdits, asTextEdits } from "./text-edits.js";
import type { TextEdit } from "../types.js";

/** A stretch of the revised text. It is a copy of `origin` in the source, or new text that took its place. */
interface Piece extends Span {
  readonly origin: Span;
  readonly kind: "kept" | "moved" | "new";
}

/** The source after some passes, and the way back from each offset to where it came from. */
export class Revision {
  private constructor(
    private readonly source: string,
    readonly text: string,
    private readonly pieces: readonly Piece[],
  ) {}

  static of(source: string): Revision {
    const whole = { start: 0, end: source.length };
    return new Revision(source, source, [{ ...whole, origin: whole, kind: "kept" }]);
  }

  /** `edits` are in order and do not overlap. */
  apply(edits: readonly Edit[]): Revision {
    return new Revision(this.source, applyEdits(this.text, asTextEdits(this.text, edits)), this.piecesAfter(edits));
  }

  originOf(span: Span): Span {
    const start = this.originAt(span.start, "start");
    return { start, end: Math.max(start, span.end > span.start ? this.originAt(span.end, "end") : start) };
  }

  /** What turns the source into this text. */
  get edits(): TextEdit[] {
    const edits: TextEdit[] = [];
    const tail = { start: this.text.length, end: 0, origin: { start: this.source.length, end: 0 } };
    let from = 0;
    let at = 0;
    for (const { start, end, origin } of [...this.pieces.filter(({ kind }) => kind === "kept"), tail]) {
      if (origin.start > from || start > at)
        edits.push({ start: from, end: origin.start, text: this.text.slice(at, start) });
      from = origin.end;
      at = end;
    }
    return edits;
  }

  private originAt(offset: number, side: keyof Span): number {
    const piece =
      this.pieces[firstIndexWhere(this.pieces, ({ end }) => (side === "start" ? end > offset : end >= offset))];
    if (!piece) return this.source.length;
    return piece.kind === "new" ? piece.origin[side] : piece.origin.start + offset - piece.start;
  }

  private piecesAfter(edits: readonly Edit[]): Piece[] {
    const pieces: Piece[] = [];
    const add = (length: number, origin: Span, kind: Piece["kind"]): void => {
      const start = pieces.at(-1)?.end ?? 0;
      if (length > 0) pieces.push({ start, end: start + length, origin, kind });
    };
    const copy = (span: Span, isMoved: boolean): void => {
      for (let index = firstIndexWhere(this.pieces, ({ end }) => end > span.start); ; index++) {
        const piece = this.pieces[index];
        if (!piece || piece.start >= span.end) return;
        const [start, end] = [Math.max(piece.start, span.start), Math.min(piece.end, span.end)];
        const shift = piece.origin.start - piece.start;
        if (piece.kind === "new") add(end - start, piece.origin, "new");
        else add(end - start, { start: start + shift, end: end + shift }, isMoved ? "moved" : piece.kind);
      }
    };
    let at = 0;
    for (const edit of edits) {
      copy({ start: at, end: edit.start }, false);
      for (const part of edit.parts) {
        if (typeof part === "string") add(part.length, this.originOf(edit), "new");
        else copy(part, true);
      }
      at = edit.end;
    }
    copy({ start: at, end: this.text.length }, false);
    return pieces;
  }
}
