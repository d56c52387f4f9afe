import type { TextEdit } from "../../../engine/types.js";
import { Lines } from "../../../python/text/lines.js";
import { utf8ByteString } from "../bytes.js";
import type { UnitSource } from "../cells.js";
import type { FilePlace, UnitPlace } from "../document.js";
import type { TextLine } from "./text-lines.js";

/** A place in a line, with the line's text on both sides of it. */
interface Cut {
  readonly line: TextLine;
  readonly before: string;
  readonly after: string;
}

/** Code that stands on lines of a text file, each after a prefix. Its own lines end in LF. */
export class BlockSource implements UnitSource {
  readonly text: string;
  readonly mayBePseudoCode = true;
  private readonly offsets: Lines;
  /** The last place asked for, so that many edits of one long line count its bytes once. */
  private counted?: { line: TextLine; length: number; bytes: number };

  constructor(
    private readonly lines: readonly TextLine[],
    /** The prefix of a new line. */
    private readonly continuation: string,
    /** For a new line after one that has none. */
    private readonly terminator: string,
  ) {
    this.text = lines.map(({ text }) => text).join("\n");
    this.offsets = new Lines(this.text);
  }

  get name(): string {
    return `the block at line ${this.place.line}`;
  }

  get place(): UnitPlace {
    return { line: this.lines[0]?.number };
  }

  locate(offset: number): FilePlace {
    const { line } = this.cutAt(offset);
    const { column } = this.offsets.position(offset);
    return { line: line.number, column: [...line.prefix].length + column };
  }

  /** An edit that spans lines swallows their prefixes, and each new line gets one. An empty line ends in no space. */
  toByteEdit({ start, end, text }: TextEdit): TextEdit {
    const [from, to] = [this.cutAt(start), this.cutAt(end)];
    const parts = text.split("\n");
    const prefixFor = (prefix: string, index: number): string =>
      parts[index] === "" && (index < parts.length - 1 || to.after === "") ? prefix.trimEnd() : prefix;
    const terminator = from.line.terminator || this.terminator;
    const written = parts.map((part, index) => (index === 0 ? "" : prefixFor(this.continuation, index)) + part);

    // The prefix changes when an empty line fills or a line empties: in a block quote, between `>` and `> x = 1`.
    const own = from.line.prefix;
    const wanted = from.before === "" ? prefixFor(from.after === "" ? this.continuation : own, 0) : own;
    const kept = wanted.startsWith(own) ? own : own.startsWith(wanted) ? wanted : "";
    return {
      start: this.byteOffset(from) - Buffer.byteLength(own.slice(kept.length)),
      end: this.byteOffset(to),
      text: utf8ByteString(wanted.slice(kept.length) + written.join(terminator)),
    };
  }

  private cutAt(offset: number): Cut {
    const number = this.offsets.lineOf(offset);
    const line = this.lines[number - 1];
    if (!line) throw new RangeError(`a position lies outside ${this.name}`);
    const length = offset - this.offsets.startOf(number);
    return { line, before: line.text.slice(0, length), after: line.text.slice(length) };
  }

  private byteOffset({ line, before }: Cut): number {
    const known =
      this.counted?.line === line && this.counted.length <= before.length
        ? this.counted
        : { length: 0, bytes: line.start + Buffer.byteLength(line.prefix) };
    const bytes = known.bytes + Buffer.byteLength(before.slice(known.length));
    this.counted = { line, length: before.length, bytes };
    return bytes;
  }
}
