// Which words a file may hold, in an eighth of its size. Only the ASCII parts of a word count.
import { fillWordFilter, marksOf } from "./scan.js";

/** A Bloom filter, whose length is a power of two. */
export type WordFilter = Int32Array;

// A bit for each byte leaves few false hits, as source repeats its words.
const BYTES_PER_SLOT = 32;
const MIN_SLOTS = 16;
const MAX_SLOTS = 2 ** 13;

export function wordFilterOf(bytes: Uint8Array): WordFilter {
  const slots = 2 ** Math.ceil(Math.log2(MIN_SLOTS + bytes.length / BYTES_PER_SLOT));
  return fillWordFilter(bytes, Math.min(slots, MAX_SLOTS)).slice();
}

/** A test that is true for the filter of each file that holds all of these texts, and for a few more. */
export function mayHoldAll(texts: readonly string[]): (filter: WordFilter) => boolean {
  const marks = texts.flatMap(marksOf);
  return (filter) =>
    marks.every(({ index, bits }) => ((filter[index & (filter.length - 1)] as number) & bits) === bits);
}

/**
 * The exact test, so that no answer depends on a false hit. As for the filter, `kwargs` does not hold `args`, and blanks
 * do not count: `conf.T  = x` holds `.T =`.
 */
export function wholeText(text: string): RegExp {
  const pieces = text.match(/["']?\w+|\W/g) ?? [];
  return new RegExp(pieces.map(patternOf).join("[ \t]*"));
}

function patternOf(piece: string): string {
  if (/^["']\w/.test(piece)) return String.raw`${piece}\b`;
  // A word may start after an escape, as in `"\nclass"`.
  if (/\w/.test(piece)) return String.raw`${piece}\b(?<!(?<!\\)\w${piece})`;
  return piece === " " ? "[ \t]" : `\\${piece}`;
}
