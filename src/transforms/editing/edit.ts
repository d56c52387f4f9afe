import type { Span } from "../../python/span.js";
import type { Syntax } from "../../python/syntax/syntax.js";

/** Replaces its span with new text and with moved source, whose findings keep their positions. */
export interface Edit extends Span {
  readonly parts: readonly (string | Span)[];
}

export function replace({ start, end }: Span, ...parts: readonly (string | Span)[]): Edit {
  return { start, end, parts };
}

export function remove(span: Span): Edit {
  return replace(span);
}

/** Of two insertions at one offset, the one listed first comes first. */
export function insert(offset: number, ...parts: readonly (string | Span)[]): Edit {
  return { start: offset, end: offset, parts };
}

export function surround({ start, end }: Span, before: string, after: string): Edit[] {
  return [insert(start, before), insert(end, after)];
}

/** `word`, with the space that it needs at the start of `span` in code such as `return(x)`. */
export function wordAt(syntax: Syntax, span: Span, word: string): string {
  const { previous } = syntax.firstToken(span);
  return previous.end === span.start && (previous.isWord || previous.kind === "number") ? ` ${word}` : word;
}
