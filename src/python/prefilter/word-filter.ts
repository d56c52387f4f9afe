// Which words a file may hold, in an eighth of its size. Only the ASCII parts of a word count.
import { fillWordFilter } from "./scan.js";

/** A Bloom filter. Its length is a power of two, and a word's slot is its hash modulo that length. */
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
  const wanted: { readonly slot: number; readonly bits: number }[] = [];
  for (const text of texts) {
    const filter = fillWordFilter(Buffer.from(text), MAX_SLOTS);
    for (let slot = 0; slot < MAX_SLOTS; slot++) if (filter[slot]) wanted.push({ slot, bits: filter[slot] as number });
  }
  return (filter) => wanted.every(({ slot, bits }) => ((filter[slot & (filter.length - 1)] as number) & bits) === bits);
}
