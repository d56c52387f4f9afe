import { applyEdits, relativeTo } from "../../engine/fixing/text-edits.js";
import { hasSyntaxError } from "../../engine/parses.js";
import type { TextEdit } from "../../engine/types.js";
import { type PythonCell, skipCell, type SkippedCell } from "../../python/ipython/read-cell.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { firstIndexWhere, type Span } from "../../python/text/span.js";
import { FileProblem } from "../disk/errors.js";
import type { Document, FilePlace, UnitPlace } from "./document.js";

/** How a file stores a piece of code. Offsets refer to the text of that piece. */
export interface UnitSource {
  /** For messages, as in "cell 3". */
  readonly name: string;
  readonly place: UnitPlace;
  readonly text: string;
  /** Whether it was written to be read, not run. */
  readonly mayBePseudoCode?: boolean;
  locate(offset: number): FilePlace;
  toByteEdit(edit: TextEdit): TextEdit;
}

/** A piece of code that a person runs by itself, and that is skipped by itself: a notebook's cell, or an example. */
export interface CodeCell {
  readonly source: UnitSource;
  readonly text: MaskedText;
  /** Whole lines of Python that the engine gets before and after the text. They are not in the file. */
  readonly before: string;
  readonly after: string;
  readonly isSkipped?: boolean;
  /** Whether it leaves a string or a bracket open. */
  readonly isOpen?: boolean;
}

// The blank line ends a statement that a cell leaves open with a backslash.
const SEPARATOR = "\n\n";

export function codeCell(source: UnitSource, reading: PythonCell | SkippedCell): CodeCell {
  if (reading.kind === "skipped") return { ...standIn(source, reading.standIn), isSkipped: true };
  const { before, standIns, after, isBalanced } = reading;
  return { source, before, text: new MaskedText(source.text, standIns), after, isOpen: !isBalanced };
}

/** Code that fails on purpose. The engine gets only what it may bind, and it does not count as skipped. */
export function leftAlone(source: UnitSource): CodeCell {
  return standIn(source, skipCell(source.text).standIn);
}

/** A cell that gives the engine `before` in the place of its text. */
export function standIn(source: UnitSource, before: string): CodeCell {
  return { source, before, text: new MaskedText("", []), after: "" };
}

/** The cells as one text, in which they share a scope. `complete` adds what their file says of them. */
export function joinCells(cells: readonly CodeCell[], complete: (document: Document) => Document): Document {
  let length = 0;
  const placed = cells.map((cell) => {
    const start = length + cell.before.length;
    length += codeOf(cell).length;
    return { ...cell, start };
  });
  const cellAt = (offset: number): CodeCell & { start: number } => {
    const cell = placed[firstIndexWhere(placed, ({ start, before }) => start - before.length > offset) - 1];
    if (!cell) throw new RangeError("a position lies outside every cell");
    return cell;
  };
  const toByteEdit = (edit: TextEdit): TextEdit => {
    const { source, text, start } = cellAt(edit.start);
    const isInside = edit.start >= start && edit.end <= start + text.code.length;
    const original = isInside && text.originalEdit(relativeTo(start, edit));
    if (!original) throw new FileProblem(`a fix in ${source.name} reaches into a magic, or past the end`);
    return source.toByteEdit(original);
  };

  return complete({
    code: cells.map(codeOf).join(""),
    unmaskedCode: cells.map(unmaskedCodeOf).join(""),
    skipped: cells.filter(({ isSkipped }) => isSkipped).map(({ source }) => source.place),
    mayHideCode: cells.some(({ isOpen }) => isOpen),
    withoutBrokenCells: (grammar) =>
      joinCells(
        cells.map((cell) => unlessBroken(cell, grammar)),
        complete,
      ),
    toByteEdits: (edits) => edits.map(toByteEdit),
    locate(offset) {
      const { source, text, start } = cellAt(offset);
      return source.locate(text.originalOffset(Math.max(0, Math.min(offset - start, text.code.length))));
    },
  });
}

function codeOf({ before, text, after }: CodeCell): string {
  return before + text.code + SEPARATOR + after;
}

function unmaskedCodeOf({ before, text, after }: CodeCell): string {
  const blank = (lines: string): string => lines.replace(/[^\n]/g, " ");
  return blank(before) + text.unmasked + SEPARATOR + blank(after);
}

function unlessBroken(cell: CodeCell, grammar: Shapes): CodeCell {
  const isBroken = !cell.isSkipped && hasSyntaxError(codeOf(cell), grammar, cell.source.mayBePseudoCode);
  return isBroken ? codeCell(cell.source, skipCell(cell.source.text)) : cell;
}

/** Where a stand-in is in the code, and what it replaced. */
interface Replacement extends Span {
  readonly original: Span;
}

/** A text with stand-ins for the stretches that are not Python, and the map from its offsets back to the text. */
class MaskedText {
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
