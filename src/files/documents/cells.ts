import { relativeTo } from "../../engine/fixing/text-edits.js";
import { hasSyntaxError } from "../../engine/parses.js";
import type { TextEdit } from "../../engine/types.js";
import { type PythonCell, skipCell, type SkippedCell } from "../../python/ipython/read-cell.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { firstIndexWhere } from "../../python/text/span.js";
import { FileProblem } from "../disk/errors.js";
import type { Document, FilePlace, UnitPlace } from "./document.js";
import { MaskedText } from "./masked-text.js";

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
