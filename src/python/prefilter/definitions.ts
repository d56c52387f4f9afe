// The functions and classes of a source, told from the start and the indentation of each logical line.
import { BACKSLASH, LF, SPACE } from "../text/characters.js";
import { columnAfter } from "../text/columns.js";
import { endOfMatch, matchAt } from "../text/patterns.js";

/** From its `def` or `class` to the start of the next statement outside it. */
export interface Definition {
  readonly keyword: string;
  readonly name: string;
  readonly nameStart: number;
  readonly start: number;
  end: number;
  readonly indent: number;
  readonly parent: Definition | undefined;
  /** Where the lines of its decorators start. */
  readonly decorators: readonly number[];
}

const HEADER = /(?:async[\s\\]+)?(def|class)[\s\\]+(\w+)/y;
const INDENTATION = /(?<=([ \t]*))/y;
// A line that holds only a backslash may give its own indentation to the next.
const AFTER_LONE_BACKSLASH = /(?<=^[ \t\f]*\\\s*)/my;

/** In the order of the source. Nothing if some indentation is hard to tell. */
export function findDefinitions(bytes: Buffer, text: string, lineStarts: Int32Array): Definition[] | undefined {
  const definitions: Definition[] = [];
  let open: Definition | undefined;
  let decorators: number[] = [];
  for (const start of lineStarts.subarray(0, -1)) {
    const indent = indentAt(bytes, text, start);
    if (indent === undefined) return undefined;
    for (; open && indent <= open.indent; open = open.parent) open.end = start;
    const initial = text[start];
    if (initial === "@") decorators.push(start);
    const header = (initial === "d" || initial === "c" || initial === "a") && matchAt(HEADER, text, start);
    if (!header) continue;
    const [written, keyword = "", name = ""] = header;
    const nameStart = start + written.length - name.length;
    open = { keyword, name, nameStart, start, end: text.length, indent, parent: open, decorators };
    definitions.push(open);
    decorators = [];
  }
  return definitions;
}

function indentAt(bytes: Buffer, text: string, first: number): number | undefined {
  let start = first;
  while (start > 0 && bytes[start - 1] === SPACE) start--;
  // Nearly every line has only spaces, and no backslash above it.
  const isPlain =
    start > 2 && bytes[start - 1] === LF && bytes[start - 2] !== BACKSLASH && bytes[start - 3] !== BACKSLASH;
  if (isPlain) return first - start;
  if (endOfMatch(AFTER_LONE_BACKSLASH, text, first) !== undefined) return undefined;
  return columnAfter(matchAt(INDENTATION, text, first)?.[1] ?? "");
}
