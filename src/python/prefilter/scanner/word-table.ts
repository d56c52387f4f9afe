// The host teaches this table the reserved words of language/words.ts, by giving each as the source.
import { Word, wordAt } from "./source";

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
