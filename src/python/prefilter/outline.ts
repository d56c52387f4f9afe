import { firstIndexWhere, type Span } from "../span.js";
import * as b from "./bytes.js";
import { scan } from "./scan.js";

interface Line {
  readonly start: number;
  /** The innermost `def` that the line is in or starts. */
  readonly definition: Span | undefined;
}

/** Where the functions of a source are. It takes a second scan, so it is for the few sources that stay in doubt. */
export class Outline {
  private readonly lines: Line[] = [];
  private isCertain = true;

  constructor(private readonly bytes: Buffer) {
    const open: { start: number; end: number; indent: number }[] = [];
    scan(bytes, (kind, start) => {
      if ((kind !== "line" && kind !== "def") || b.byteAt(bytes, start) === b.HASH) return;
      const indent = indentOf(bytes, start);
      if (indent === Infinity) this.isCertain = false;
      for (let last = open.at(-1); last && indent <= last.indent; last = open.at(-1)) {
        last.end = start;
        open.pop();
      }
      if (kind === "def") open.push({ start, end: bytes.length, indent });
      this.lines.push({ start, definition: open.at(-1) });
    });
  }

  /** Where the logical line around `offset` gives way to the next. */
  endOfLineAt(offset: number): number {
    return this.lines[firstIndexWhere(this.lines, ({ start }) => start > offset)]?.start ?? this.bytes.length;
  }

  /** The innermost function around the statement at `offset`, if that is certain. */
  definitionAt(offset: number): Span | undefined {
    const line = this.lines[firstIndexWhere(this.lines, ({ start }) => start > offset) - 1];
    return this.isCertain ? line?.definition : undefined;
  }
}

/** `Infinity` where a backslash makes it hard to tell. */
function indentOf(bytes: Buffer, first: number): number {
  const start = b.skipBack(bytes, first, b.SPACES);
  const lineEnd = b.byteAt(bytes, start - 2) === b.CR ? start - 2 : start - 1;
  if (b.byteAt(bytes, lineEnd - 1) === b.BACKSLASH) return Infinity;
  let column = 0;
  for (const byte of bytes.subarray(start, first)) {
    column = byte === b.SPACE ? column + 1 : byte === b.TAB ? column + 8 - (column % 8) : 0;
  }
  return column;
}
