// The host teaches these tables from ../../words.ts, by giving each word as the source.
import { byteAt, length, skipWordBack, Word, wordAt } from "./source";

// A hash table with linear probing. It is nearly empty, so most words are ruled out by one load.
const SLOT_BITS = 11;
const RESERVED = memory.data(8 * ((1 << SLOT_BITS) + 64), 8);

/** The address of the slot that has the word, or of the empty one where it would be. */
function slotOf(word: Word): usize {
  const hash = (((word >>> 32) as u32) * 0x9e3779b1) >>> (32 - SLOT_BITS);
  let slot = RESERVED + 8 * hash;
  while (load<Word>(slot) != 0 && load<Word>(slot) != word) slot += 8;
  return slot;
}

export function learnReservedWord(): void {
  store<Word>(slotOf(wordAt(0)), wordAt(0));
}

export function isReserved(word: Word): bool {
  return load<Word>(slotOf(word)) != 0;
}

export function startsReservedWord(start: i32): bool {
  return isReserved(wordAt(start));
}

/** What the letters before a quote say: a union of these bits. */
export const HAS_FIELDS = 1;
export const IS_RAW = 2;

const PREFIXES = memory.data(128 * 128);
const LOWER_CASE = 0x20;

function prefixCell(end: i32, letters: i32): usize {
  const first = letters == 2 ? byteAt(end - 2) | LOWER_CASE : 0;
  return PREFIXES + 128 * first + (byteAt(end - 1) | LOWER_CASE);
}

export function learnPrefix(hasFields: bool, isRaw: bool): void {
  store<u8>(prefixCell(length, length), (hasFields ? HAS_FIELDS : 0) | (isRaw ? IS_RAW : 0));
}

export function prefixBits(quote: i32): i32 {
  const letters = quote - skipWordBack(quote);
  return letters == 0 || letters > 2 ? 0 : load<u8>(prefixCell(quote, letters));
}
