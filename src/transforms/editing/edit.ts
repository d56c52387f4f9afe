import { isWord } from "../../python/lexical/token.js";
import type { Span } from "../../python/text/span.js";
import type { Syntax } from "../../python/syntax/syntax.js";

/** Replaces its span with new text and with moved source, whose findings keep their positions. */
export interface Edit extends Span {
  readonly parts: readonly (string | Span)[];
}

/** The edits of a fix, or the reason why there are none. */
export type Rewrite =
  { readonly kind: "edits"; readonly edits: readonly Edit[] } | { readonly kind: "refusal"; readonly reason: string };

export function rewrite(edits: readonly Edit[]): Rewrite {
  return { kind: "edits", edits };
}

export function refuse(reason: string): Rewrite {
  return { kind: "refusal", reason };
}

/** Puts more edits around those of a rewrite that has any. */
export function extend(inner: Rewrite, before: readonly Edit[], after: readonly Edit[] = []): Rewrite {
  return inner.kind === "edits" ? rewrite([...before, ...inner.edits, ...after]) : inner;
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
  return previous.end === span.start && (isWord(previous) || previous.kind === "number") ? ` ${word}` : word;
}
