import { remembered } from "../../util/collections.js";
import { firstIndexWhere, type Span } from "../text/span.js";
import * as b from "./bytes.js";
import { findWord } from "./scan.js";

interface Name {
  readonly start: number;
  readonly text: string;
}

/** The logical lines that the scan found, and the functions that they make up. */
export class LogicalLines {
  private readonly functions = new Map<number, Span | undefined>();
  /** By their first line. */
  private readonly blocks = new Map<number, Span>();

  constructor(
    private readonly bytes: Buffer,
    private readonly starts: Int32Array,
  ) {}

  /** The line around `offset`, up to the start of the next. */
  at(offset: number): Span {
    const index = this.indexAt(offset);
    return { start: this.starts[index] ?? 0, end: this.starts[index + 1] ?? this.bytes.length };
  }

  /** The innermost `def` that the line at `offset` is in or starts, if that is certain. */
  functionAt(offset: number): Span | undefined {
    const index = this.indexAt(offset);
    return remembered(this.functions, index, () => this.findBlock(index, "def"));
  }

  /** The `class` in whose body a `def` stands, perhaps under an `if`. */
  classAround(definition: Span): Span | undefined {
    const line = this.indexAt(definition.start);
    return this.findBlock(line - 1, "class", indentOf(this.bytes, definition.start));
  }

  /** The name after the `def` or `class` with which a block starts. */
  nameOf(block: Span): Name {
    const { bytes } = this;
    const start = b.skip(bytes, b.skip(bytes, keywordAt(bytes, block.start), b.WORD), b.BLANKS);
    return { start, text: bytes.toString("latin1", start, b.skip(bytes, start, b.WORD)) };
  }

  /** The `c` of each `@a.b.c` or `@a.b.c(...)`. It is empty for a decorator of another form. */
  decoratorNames(): Name[] {
    const { bytes } = this;
    const names: Name[] = [];
    for (const line of this.starts) {
      if (b.byteAt(bytes, line) !== b.AT_SIGN) continue;
      const end = b.skip(bytes, line + 1, b.DOTTED);
      const start = b.byteAt(bytes, end) === b.OPEN_SQUARE ? end : b.skipBack(bytes, end, b.WORD);
      names.push({ start, text: bytes.toString("latin1", start, end) });
    }
    return names;
  }

  /** Each `def` that has another inside it. */
  functionsWithInnerOnes(): Span[] {
    const { bytes } = this;
    const headers = findWord("def", { start: 0, end: bytes.length }).flatMap((at) => {
      const { start } = this.at(at);
      return keywordAt(bytes, start) === at ? start : [];
    });
    // The first inner one is the very next `def`.
    return headers.flatMap((start, index) => {
      const next = headers[index + 1];
      const outer = next && !(indentOf(bytes, next) <= indentOf(bytes, start)) ? this.functionAt(start) : undefined;
      return next && outer && next < outer.end ? outer : [];
    });
  }

  private indexAt(offset: number): number {
    return firstIndexWhere(this.starts, (start) => start > offset) - 1;
  }

  /** The nearest block with this keyword that holds `line`, or starts with it, and is indented less than `inner`. */
  private findBlock(line: number, keyword: string, inner = Infinity): Span | undefined {
    const { bytes, starts } = this;
    for (let first = line, limit = inner; first >= 0 && limit > 0; first--) {
      const start = starts[first] ?? 0;
      const indent = indentOf(bytes, start);
      if (indent >= limit) continue;
      limit = indent;
      if (!b.isWordAt(bytes, keywordAt(bytes, start), keyword)) continue;
      const known = this.blocks.get(first);
      if (known) return known;
      let next = line + 1;
      while (next < starts.length - 1 && !(indentOf(bytes, starts[next] ?? 0) <= indent)) next++;
      const block = { start, end: starts[next] ?? bytes.length };
      this.blocks.set(first, block);
      return block;
    }
    return undefined;
  }
}

/** Passes over an `async`. */
function keywordAt(bytes: Buffer, lineStart: number): number {
  return b.isWordAt(bytes, lineStart, "async") ? b.skip(bytes, lineStart + "async".length, b.BLANKS) : lineStart;
}

/** `NaN` where a backslash makes it hard to tell. */
function indentOf(bytes: Buffer, first: number): number {
  const start = b.skipBack(bytes, first, b.SPACES);
  const lineEnd = b.byteAt(bytes, start - 2) === b.CR ? start - 2 : start - 1;
  if (b.byteAt(bytes, lineEnd - 1) === b.BACKSLASH) return NaN;
  let column = 0;
  for (let at = start; at < first; at++) {
    column = bytes[at] === b.SPACE ? column + 1 : bytes[at] === b.TAB ? column + 8 - (column % 8) : 0;
  }
  return column;
}
