import { applyEdits, relativeTo } from "../../engine/fixing/text-edits.js";
import type { TextEdit } from "../../engine/types.js";
import { firstIndexWhere, type Span } from "../../python/text/span.js";

/** Where a stand-in is in the code, and what it replaced. */
interface Replacement extends Span {
  readonly original: Span;
}

/** A text with stand-ins for the stretches that are not Python, and the map from its offsets back to the text. */
export class MaskedText {
  readonly code: string;
  /** The text, with spaces after each stretch whose stand-in is longer, so that it has the offsets of `code`. */
  readonly unmasked: string;
  private readonly replacements: readonly Replacement[];

  /** `standIns` are in order and do not overlap. */
  constructor(text: string, standIns: readonly TextEdit[]) {
    const padded = standIns.map(({ start, end, text }) => ({ start, end, text: text.padEnd(end - start) }));
    const originals = padded.map((edit) => ({
      ...edit,
      text: text.slice(edit.start, edit.end).padEnd(edit.text.length),
    }));
    this.code = padded.length > 0 ? applyEdits(text, padded) : text;
    this.unmasked = padded.length > 0 ? applyEdits(text, originals) : text;
    let growth = 0;
    this.replacements = padded.map((original) => {
      const start = original.start + growth;
      growth += original.text.length - (original.end - original.start);
      return { start, end: original.end + growth, original };
    });
  }

  originalOffset(offset: number): number {
    const last = this.lastStartingBefore(offset);
    if (!last) return offset;
    return offset < last.end ? last.original.start : offset - last.end + last.original.end;
  }

  /** Nothing if the edit changes a stand-in, or adds to its end. */
  originalEdit(edit: TextEdit): TextEdit | undefined {
    const last = this.lastStartingBefore(edit.end);
    if (!last) return edit;
    return edit.start > last.end ? relativeTo(last.end - last.original.end, edit) : undefined;
  }

  private lastStartingBefore(offset: number): Replacement | undefined {
    return this.replacements[firstIndexWhere(this.replacements, ({ start }) => start >= offset) - 1];
  }
}
