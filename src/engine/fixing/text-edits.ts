import MagicString from "magic-string";
import type { TextEdit } from "../types.js";

/** `edits` are in order and do not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const edited = new MagicString(text);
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
