import type { PythonFile } from "../../python/semantics/index.js";
import type { Span } from "../../python/text/span.js";
import { type Edit, replace } from "./edit.js";

/** What is to stand between two items, or between an item and a bracket. */
export interface Separator {
  readonly comma: boolean;
  /** For the next line, and for comments on lines of their own. */
  readonly indent: string;
  /** Without a line break, this follows the comma. A comment forces a line break. */
  readonly space: "line break" | " " | "";
  /** For the next line, if it starts with a closing bracket. */
  readonly closingIndent?: string;
}

/** Replaces everything in a gap but its comments. Between two items, a blank line stays too. */
export function rewriteGap({ layout, syntax }: PythonFile, gap: Span, separator: Separator): Edit[] {
  const { comma, indent, space, closingIndent = indent } = separator;
  const lineEnd = layout.lineEndAt(gap.start);
  const parts: (string | Span)[] = comma ? [","] : [];
  const comments = syntax.commentsIn(gap);
  let blank = comma && separator.closingIndent === undefined && layout.hasBlankLine(gap) ? lineEnd : "";
  for (const comment of comments) {
    if (layout.isOnOneLine({ start: gap.start, end: comment.start })) {
      parts.push(syntax.source.slice(layout.beforeSpaces(comment.start), comment.start), comment);
    } else {
      parts.push(blank + lineEnd + indent, comment);
      blank = "";
    }
  }
  parts.push(space === "line break" || comments.length > 0 ? blank + lineEnd + closingIndent : space);
  const text = parts.map((part) => (typeof part === "string" ? part : syntax.textOf(part))).join("");
  return text === syntax.textOf(gap) ? [] : [replace(gap, ...parts)];
}
