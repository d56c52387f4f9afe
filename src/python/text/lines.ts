import { firstIndexWhere } from "./span.js";

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Physical lines as Python counts them: they end at LF, CRLF or CR. Lines and columns start at 1. */
export class Lines {
  private readonly starts: number[] = [0];
  private readonly surrogatePairs: number[];

  constructor(private readonly text: string) {
    const plain = text.includes("\r") ? text.replaceAll(/\r(?!\n)/g, "\n") : text;
    for (let at = plain.indexOf("\n"); at >= 0; at = plain.indexOf("\n", at + 1)) this.starts.push(at + 1);
    this.surrogatePairs = Array.from(text.matchAll(/[\ud800-\udbff][\udc00-\udfff]/g), ({ index }) => index);
  }

  lineOf(offset: number): number {
    return firstIndexWhere(this.starts, (start) => start > offset);
  }

  /** The column counts code points. */
  position(offset: number): Position {
    const line = this.lineOf(offset);
    const start = this.startOf(line);
    return { line, column: offset - start - (this.pairsBefore(offset) - this.pairsBefore(start)) + 1 };
  }

  startOf(line: number): number {
    return this.starts[line - 1] ?? this.text.length;
  }

  /** Where the line's terminator starts. */
  endOf(line: number): number {
    const next = this.starts[line];
    if (next === undefined) return this.text.length;
    return this.text.endsWith("\r\n", next) ? next - 2 : next - 1;
  }

  /** The start of the line that holds this offset. */
  startAround(offset: number): number {
    return this.startOf(this.lineOf(offset));
  }

  endAround(offset: number): number {
    return this.endOf(this.lineOf(offset));
  }

  textOf(line: number): string {
    return this.text.slice(this.startOf(line), this.endOf(line));
  }

  /** Empty for the last line. */
  terminatorOf(line: number): string {
    return this.text.slice(this.endOf(line), this.startOf(line + 1));
  }

  private pairsBefore(offset: number): number {
    return firstIndexWhere(this.surrogatePairs, (pair) => pair >= offset);
  }
}

export function isLineEnd(char: string | undefined): boolean {
  return char === "\n" || char === "\r";
}

/** The offset after the character at `offset`, where a CRLF counts as one. */
export function pastLineEnd(text: string, offset: number): number {
  return offset + (text.startsWith("\r\n", offset) ? 2 : 1);
}
