import type { TextEdit } from "../../engine/types.js";
import { SPACE } from "../../python/text/characters.js";
import { Lines } from "../../python/text/lines.js";
import { firstIndexWhere } from "../../python/text/span.js";
import { utf8ByteString } from "./bytes.js";
import type { FilePlace, UnitPlace } from "./document.js";
import { BACKSLASH, JsonString, LETTER_U } from "./json-reader.js";
import type { UnitSource } from "./cells.js";

/** The `source` of a notebook cell, one string or a list of them, and where each character stands in the file. */
export class CellSource implements UnitSource {
  readonly text: string;
  private readonly pieces: readonly JsonString[];
  private byteOffsets?: number[];
  private lines?: Lines;

  constructor(
    private readonly bytes: Buffer,
    /** Counted from 1 over all cells. */
    private readonly number: number,
    private readonly source: JsonString | readonly JsonString[],
  ) {
    this.pieces = source instanceof JsonString ? [source] : source;
    this.text = this.pieces.map(({ text }) => text).join("");
  }

  get name(): string {
    return `cell ${this.number}`;
  }

  get place(): UnitPlace {
    return { cell: this.number };
  }

  locate(offset: number): FilePlace {
    const byteOffset = this.byteOffset(offset);
    const piece = this.pieces[firstIndexWhere(this.pieces, ({ end }) => end > byteOffset)];
    return { cell: this.number, ...(this.lines ??= new Lines(this.text)).position(offset), fileLine: piece?.line };
  }

  /** An edit that spans strings of the list swallows what separates them, and each new line starts a string. */
  toByteEdit({ start, end, text }: TextEdit): TextEdit {
    const lines = text.split("\n").map((line) => utf8ByteString(JSON.stringify(line).slice(1, -1)));
    const lineBreak = this.source instanceof JsonString ? "\\n" : `\\n"${this.separator()}"`;
    return { start: this.byteOffset(start), end: this.byteOffset(end), text: lines.join(lineBreak) };
  }

  private separator(): string {
    const [first, second] = this.pieces;
    if (first && second) return this.bytes.toString("latin1", first.end, second.start);
    let start = first?.start ?? 0;
    while ((this.bytes[start - 1] ?? Infinity) <= SPACE) start--;
    return `,${this.bytes.toString("latin1", start, first?.start)}`;
  }

  private byteOffset(offset: number): number {
    const byteOffset = (this.byteOffsets ??= this.mapOffsets())[offset];
    if (byteOffset === undefined) throw new RangeError(`a position lies outside ${this.name}`);
    return byteOffset;
  }

  private mapOffsets(): number[] {
    const offsets: number[] = [];
    let closingQuote = 0;
    for (const { start, end } of this.pieces) {
      closingQuote = end - 1;
      for (let at = start + 1; at < closingQuote;) {
        const length = this.spellingLength(at);
        offsets.push(at);
        // Four bytes of UTF-8 are two code units.
        if (length === 4) offsets.push(at);
        at += length;
      }
    }
    offsets.push(closingQuote);
    return offsets;
  }

  private spellingLength(at: number): number {
    const byte = this.bytes[at] ?? 0;
    if (byte === BACKSLASH) return this.bytes[at + 1] === LETTER_U ? "\\u0000".length : "\\n".length;
    return byte < 0x80 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
  }
}
