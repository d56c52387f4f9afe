import { skipCell, type PythonCell, type SkippedCell } from "../../python/ipython/read-cell.js";
import type { Document } from "./document.js";
import { MaskedText } from "./masked-text.js";
import { codeOf, joinUnits, type Unit, type UnitSource } from "./units.js";

/** A unit that a person runs by itself, and that is skipped by itself. */
export interface CodeCell extends Unit {
  readonly reading: PythonCell | SkippedCell;
}

export function codeCell(source: UnitSource, reading: PythonCell | SkippedCell): CodeCell {
  if (reading.kind === "skipped") {
    return { source, reading, before: reading.standIn, text: new MaskedText("", []), after: "" };
  }
  const { before, standIns, after } = reading;
  return { source, reading, before, text: new MaskedText(source.text, standIns), after };
}

/** Code that fails on purpose. The engine gets only what it may bind, and it does not count as skipped. */
export function leftAlone(source: UnitSource): CodeCell {
  return standIn(source, skipCell(source.text).standIn);
}

/** A cell that gives the engine `before` in the place of its text. */
export function standIn(source: UnitSource, before: string): CodeCell {
  const reading: PythonCell = { kind: "python", before, after: "", standIns: [], isBalanced: true };
  return { source, reading, before, text: new MaskedText("", []), after: "" };
}

/** The cells as one document. `complete` adds what their file says of them. */
export function joinCells(cells: readonly CodeCell[], complete: (document: Document) => Document): Document {
  return complete({
    ...joinUnits(cells),
    skipped: cells.filter(({ reading }) => reading.kind === "skipped").map(({ source }) => source.place),
    mayHideCode: cells.some(({ reading }) => reading.kind === "python" && !reading.isBalanced),
    withoutBrokenCells: async () => joinCells(await skipBrokenCells(cells), complete),
  });
}

async function skipBrokenCells(cells: readonly CodeCell[]): Promise<CodeCell[]> {
  const { hasSyntaxError } = await import("../../engine/parses.js");
  const checked: CodeCell[] = [];
  for (const cell of cells) {
    const isBroken =
      cell.reading.kind === "python" && (await hasSyntaxError(codeOf(cell), cell.source.mayBePseudoCode));
    checked.push(isBroken ? codeCell(cell.source, skipCell(cell.source.text)) : cell);
  }
  return checked;
}
