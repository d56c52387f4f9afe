// A Bloom filter of the words of the source. See ../word-filter.ts for how it is read.
import * as c from "../../text/characters";
import * as s from "./source";

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** Fills the `slots` integers at `filter`. Their number is a power of two. */
export function fillWordFilter(filter: usize, slots: i32): void {
  memory.fill(filter, 0, 4 * slots);
  let lastIsInWord = 0;
  for (let block = 0; block < s.length; block += 16) {
    const inWords = s.wordBytesAt(block);
    for (let starts = inWords & ~((inWords << 1) | lastIsInWord); starts != 0; starts &= starts - 1) {
      const start = block + ctz(starts);
      const before = s.byteAt(start - 1) == c.SPACE ? s.byteAt(s.skipSpacesBack(start) - 1) : s.byteAt(start - 1);
      inline.always(markWord(filter, slots, start, before));
      // A notebook has `\nasync` where its code has a line break and a word.
      if (before == c.BACKSLASH) markWord(filter, slots, start + 1, 0);
    }
    lastIsInWord = inWords >> 15;
  }
}

/** Also marks it with the byte before it, so that few files seem to hold `def query` because they have both words. */
function markWord(filter: usize, slots: i32, start: i32, before: i32): void {
  const hash = inline.always(hashOf(start, inline.always(s.skipWord(start))));
  inline.always(mark(filter, slots, hash));
  // Any other byte depends on the file's encoding.
  if (before > 0 && before < 0x80) inline.always(mark(filter, slots, (hash ^ (before as u64)) * MULTIPLIER));
}

/** Takes eight bytes at a time. */
function hashOf(start: i32, end: i32): u64 {
  let hash: u64 = 0;
  let at = start;
  for (; at + 8 < end; at += 8) hash = rotl((hash ^ load<u64>(s.SOURCE + at)) * MULTIPLIER, 32);
  const lastBytes = load<u64>(s.SOURCE + end - 8) >> (64 - 8 * (end - at));
  return (hash ^ lastBytes) * MULTIPLIER;
}

/** Sets two bits of one slot. The high bits of a product are the well-mixed ones. */
function mark(filter: usize, slots: i32, hash: u64): void {
  const mixed = (hash ^ (hash >> 32)) * MULTIPLIER;
  const slot = filter + 4 * (((mixed >> 36) as i32) & (slots - 1));
  store<i32>(slot, load<i32>(slot) | (1 << ((mixed >> 59) as i32)) | (1 << ((mixed >> 54) as i32)));
}
