import MagicString from "magic-string";
import type { Span } from "../../python/text/span.js";
import { type Edit, textOfParts } from "../../transforms/editing/edit.js";
import type { TextEdit } from "../types.js";

/** Sorts edits. Two of one fix may both take the space between them; the later gives way. */
export function inOrder(edits: readonly Edit[]): Edit[] {
  let reached = 0;
  return edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map((edit) => {
      const start = Math.max(edit.start, reached);
      reached = Math.max(edit.end, start);
      return start === edit.start ? edit : { start, end: reached, parts: edit.parts };
    });
}

/** Edits of `source` that are in order, as plain text and with neighbours joined. */
export function asTextEdits(source: string, edits: readonly Edit[]): TextEdit[] {
  const joined: TextEdit[] = [];
  for (const { start, end, parts } of edits) {
    const previous = joined.at(-1)?.end === start ? joined.pop() : undefined;
    joined.push({ start: previous?.start ?? start, end, text: (previous?.text ?? "") + textOfParts(parts, source) });
  }
  return joined;
}

/** `edits` are in order and do not overlap. With a `span` that holds them all, the result is that part of the text. */
export function applyEdits(
  text: string,
  edits: readonly TextEdit[],
  span: Span = { start: 0, end: text.length },
): string {
  const edited = new MagicString(text.slice(span.start, span.end), { offset: -span.start });
  for (const { start, end, text: replacement } of edits) {
    if (start === end) edited.appendLeft(start, replacement);
    else edited.update(start, end, replacement);
  }
  return edited.toString();
}

/** The same edit, for a text that starts at `origin`. */
export function relativeTo(origin: number, { start, end, text }: TextEdit): TextEdit {
  return { start: start - origin, end: end - origin, text };
}
