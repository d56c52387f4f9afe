import type { TextEdit } from "../../engine/types.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import type { Lines } from "../../python/text/lines.js";
import type { FileError } from "../disk/errors.js";

/** Lines and columns start at 1. In a notebook, `cell` counts all cells from 1 and `line` is within it. */
export interface Place {
  readonly cell?: number;
  readonly line: number;
  readonly column: number;
}

export interface FilePlace extends Place {
  /** For a notebook: the line of the JSON text. */
  readonly fileLine?: number;
}

/** A cell of a notebook, or the line on which a block of code starts. */
export type UnitPlace = Partial<Pick<Place, "cell" | "line">>;

/** Python code in a file that shares one scope, and the way back from that code to the file's bytes. */
export interface Document {
  /** What the engine gets. */
  readonly code: string;
  /** The code as its author sees it, at the same offsets, if `code` hides something. */
  readonly unmaskedCode?: string;
  /** Set when `code` is only a guess at bytes that do not decode. Such a file is never changed. */
  readonly undecodable?: FileError;
  readonly isNotebook?: boolean;
  /** Whether the file says that a tool wrote it, if `code` cannot tell. */
  readonly isGenerated?: boolean;
  /** The cells that are not part of `code`. */
  readonly skipped?: readonly UnitPlace[];
  /** Whether a cell leaves a string or a bracket open, which hides the later ones from the prefilter. */
  readonly mayHideCode?: boolean;
  /** Also skips the cells that have a syntax error. That takes the parser, so it is done only at need. */
  withoutBrokenCells?(grammar: Shapes): Document;
  /** A reason outside the code to suspect Python 2, as a noun phrase. */
  readonly python2Sign?: string;
  /** `lines` are those of `code`. */
  locate(offset: number, lines: Lines): FilePlace;
  /** Throws a FileProblem if the edits cannot be stored in the file's form. */
  toByteEdits(edits: readonly TextEdit[]): TextEdit[];
}
