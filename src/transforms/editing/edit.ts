import { isWord } from "../../python/lexical/token.js";
import type { Refuted } from "../../python/proofs/index.js";
import type { Span } from "../../python/text/span.js";
import type { Syntax } from "../../python/syntax/syntax.js";

/** Replaces its span with new text and with moved source, whose findings keep their positions. */
export interface Edit extends Span {
  readonly parts: readonly (string | Span)[];
}

/** The edits of a fix, or the reason why there are none. */
export type Rewrite = readonly Edit[] | Refuted;

export function isRefuted(rewrite: Rewrite): rewrite is Refuted {
  return "advice" in rewrite;
}

/** The edits of all, or else the first refutation. */
export function together(...rewrites: readonly Rewrite[]): Rewrite {
  return rewrites.find(isRefuted) ?? rewrites.flatMap((it) => (isRefuted(it) ? [] : it));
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

/** Changes nothing, but overlaps any fix that changes `span`. The fix that has it then waits for the next pass. */
export function isolateFrom(span: Span): Edit {
  return replace(span, span);
}

/** The text that an edit's parts put into `source`. */
export function textOfParts(parts: Edit["parts"], source: string): string {
  return parts.map((part) => (typeof part === "string" ? part : source.slice(part.start, part.end))).join("");
}

export function surround({ start, end }: Span, before: string, after: string): Edit[] {
  return [insert(start, before), insert(end, after)];
}

/** `word`, with the space that it needs at the start of `span` in code such as `return(x)`. */
export function wordAt(syntax: Syntax, span: Span, word: string): string {
  const { previous } = syntax.firstToken(span);
  return previous.end === span.start && (isWord(previous) || previous.kind === "number") ? ` ${word}` : word;
}
