import type { TextEdit } from "../../engine/types.js";
import { Lines, type Position } from "../../python/text/lines.js";
import { firstIndexWhere } from "../../python/text/span.js";
import { FileProblem } from "../disk/errors.js";
import { fromByteString, toByteString } from "../documents/byte-edits.js";
import type { Document, Place } from "../documents/document.js";
import { bomLength } from "../documents/unicode.js";
import { copyOf } from "./excerpt.js";
import type { FileFinding, PlacedEdit } from "./results.js";

// The blocks of one file are separate documents, and share its index.
const positionsByFile = new WeakMap<Buffer, BytePositions>();

/** Turns the edits of a finding, which refer to a document's code, into lines and columns of its file. */
export class EditPlacer {
  private readonly isStorable = new Map<string, boolean>();

  /** `isEmbedded` says that the code is a part of a UTF-8 file of another format. */
  constructor(
    private readonly document: Document,
    private readonly bytes: Buffer,
    private readonly isEmbedded: boolean,
  ) {}

  /** Nothing if the file could not store them. `lines` are those of the code. */
  place(edits: readonly TextEdit[], lines: Lines): Pick<FileFinding, "edits" | "fileEdits"> {
    if (edits.length === 0) return {};
    const located = (): PlacedEdit[] =>
      edits.map(({ start, end, text }) =>
        placed(this.document.locate(start, lines), this.document.locate(end, lines), copyOf(text)),
      );
    if (!this.isEmbedded) return edits.every(({ text }) => this.canEncode(text)) ? { edits: located() } : {};

    // The file's own text has what the code lacks: escapes, indentation or prompts.
    const fileEdits = this.toByteEdits(edits)?.map(({ start, end, text }) =>
      placed(this.positions.of(start), this.positions.of(end), fromByteString(text).toString()),
    );
    if (!fileEdits) return {};
    const inCells = located();
    return inCells.some(({ cell }) => cell !== undefined) ? { edits: inCells, fileEdits } : { edits: fileEdits };
  }

  private get positions(): BytePositions {
    const positions = positionsByFile.get(this.bytes) ?? new BytePositions(this.bytes);
    positionsByFile.set(this.bytes, positions);
    return positions;
  }

  /** Trying an edit takes the whole file, so each character that the file lacks is tried once. */
  private canEncode(text: string): boolean {
    return [...text].every((character) => {
      if (character < "\x80") return true;
      const isStorable =
        this.isStorable.get(character) ??
        (this.document.code.includes(character) ||
          this.toByteEdits([{ start: 0, end: 0, text: character }]) !== undefined);
      this.isStorable.set(character, isStorable);
      return isStorable;
    });
  }

  private toByteEdits(edits: readonly TextEdit[]): TextEdit[] | undefined {
    try {
      return this.document.toByteEdits(edits);
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      return undefined;
    }
  }
}

function placed({ cell, line, column }: Place, end: Position, text: string): PlacedEdit {
  return { ...(cell !== undefined && { cell }), line, column, endLine: end.line, endColumn: end.column, text };
}

/** The line and column of each byte of UTF-8. A byte order mark has no column. */
class BytePositions {
  private readonly start: number;
  private readonly lines: Lines;
  private readonly continuationBytes: number[];

  constructor(bytes: Buffer) {
    this.start = bomLength(bytes);
    const text = toByteString(bytes.subarray(this.start));
    this.lines = new Lines(text);
    this.continuationBytes = Array.from(text.matchAll(/[\x80-\xbf]/g), ({ index }) => index);
  }

  of(byteOffset: number): Position {
    const offset = byteOffset - this.start;
    const { line, column } = this.lines.position(offset);
    const before = (at: number): number => firstIndexWhere(this.continuationBytes, (it) => it >= at);
    return { line, column: column - (before(offset) - before(this.lines.startOf(line))) };
  }
}
