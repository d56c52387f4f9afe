import type { Lines } from "../../python/text/lines.js";
import type { Span } from "../../python/text/span.js";
import type { Excerpt } from "./results.js";

// A generated line can hold thousands of findings.
const MAX_PART_LENGTH = 100;

export function excerptOf(code: string, lines: Lines, span: Span): Excerpt {
  const line = lines.lineOf(span.start);
  const [lineStart, lineEnd] = [lines.startOf(line), lines.endOf(line)];
  const start = Math.max(lineStart, span.start - MAX_PART_LENGTH);
  const markEnd = Math.min(lineEnd, span.end, span.start + MAX_PART_LENGTH);
  const end = markEnd < span.end ? markEnd : Math.min(lineEnd, markEnd + MAX_PART_LENGTH);
  return {
    before: (start > lineStart ? "..." : "") + copyOf(code.slice(start, span.start)),
    marked: copyOf(code.slice(span.start, markEnd)),
    after: copyOf(code.slice(markEnd, end)) + (end < lineEnd ? "..." : ""),
  };
}

/** A string made from slices would keep the whole file in memory until the report is printed. */
export function copyOf(slice: string): string {
  return Buffer.from(slice).toString();
}
