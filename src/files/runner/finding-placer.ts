import type { Finding, TextEdit } from "../../engine/types.js";
import { Lines, type Position } from "../../python/text/lines.js";
import { firstIndexWhere, type Span } from "../../python/text/span.js";
import { remembered } from "../../util/collections.js";
import { FileProblem } from "../disk/errors.js";
import { bomLength, fromByteString, toByteString } from "../documents/bytes.js";
import type { Document, FilePlace, Place } from "../documents/document.js";
import { embedsCode } from "../documents/file-kinds.js";
import type { Excerpt, FileFinding, PlacedEdit } from "./results.js";

// A generated line can hold thousands of findings.
const MAX_PART_LENGTH = 100;

// The blocks of one file are separate documents, and share its index.
const positionsByFile = new WeakMap<Buffer, BytePositions>();

/** Turns findings, which refer to the code of a document, into lines and columns of its file. */
export class FindingPlacer {
  private readonly lines: Lines;
  private readonly isStorable = new Map<string, boolean>();

  constructor(
    private readonly path: string,
    private readonly document: Document,
    private readonly bytes: Buffer,
  ) {
    this.lines = new Lines(document.code);
  }

  locate(offset: number): FilePlace {
    return this.document.locate(offset, this.lines);
  }

  place(finding: Finding): FileFinding {
    const { start, end, edits, ...facts } = finding;
    const { line: endLine, column: endColumn } = this.locate(end);
    return {
      // In Node 20, a spread that comes first gives each object a hidden class of its own.
      excerpt: excerptOf(this.document.unmaskedCode ?? this.document.code, this.lines, finding),
      ...facts,
      ...this.locate(start),
      endLine,
      endColumn,
      message: detached(facts.message),
      title: facts.title && detached(facts.title),
      ...this.placeEdits(edits),
    };
  }

  /** Nothing if the file could not store them. */
  private placeEdits(edits: readonly TextEdit[]): Pick<FileFinding, "edits" | "fileEdits"> {
    if (edits.length === 0) return {};
    const inCode = edits.map(({ start, end, text }) => placed(this.locate(start), this.locate(end), detached(text)));
    if (!embedsCode(this.path)) return edits.every(({ text }) => this.canEncode(text)) ? { edits: inCode } : {};

    // The text of a notebook or a page has what the code lacks: escapes, indentation or prompts.
    const fileEdits = this.toByteEdits(edits)?.map(({ start, end, text }) =>
      placed(this.positions.of(start), this.positions.of(end), fromByteString(text).toString()),
    );
    if (!fileEdits) return {};
    return this.document.isNotebook ? { edits: inCode, fileEdits } : { edits: fileEdits };
  }

  private get positions(): BytePositions {
    return remembered(positionsByFile, this.bytes, () => new BytePositions(this.bytes));
  }

  /** Trying an edit takes the whole file, so each character that the file lacks is tried once. */
  private canEncode(text: string): boolean {
    const isStorable = (character: string): boolean =>
      this.document.code.includes(character) || this.toByteEdits([{ start: 0, end: 0, text: character }]) !== undefined;
    return [...text].every((it) => it < "\x80" || remembered(this.isStorable, it, () => isStorable(it)));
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

function excerptOf(code: string, lines: Lines, span: Span): Excerpt {
  const line = lines.lineOf(span.start);
  const [lineStart, lineEnd] = [lines.startOf(line), lines.endOf(line)];
  const start = Math.max(lineStart, span.start - MAX_PART_LENGTH);
  const markEnd = Math.min(lineEnd, span.end, span.start + MAX_PART_LENGTH);
  const end = markEnd < span.end ? markEnd : Math.min(lineEnd, markEnd + MAX_PART_LENGTH);
  return {
    before: (start > lineStart ? "..." : "") + detached(code.slice(start, span.start)),
    marked: detached(code.slice(span.start, markEnd)),
    after: detached(code.slice(markEnd, end)) + (end < lineEnd ? "..." : ""),
  };
}

/** A slice would keep the whole file in memory until the report is printed. V8 copies a sum before it slices that. */
function detached(slice: string): string {
  return ` ${slice}`.slice(1);
}
