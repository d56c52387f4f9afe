// A Bloom filter of the words of the source. See ../word-filter.ts for how it is read.
import * as c from "../../text/characters";
import { onMark } from "./host";
import * as s from "./source";

// The golden ratio, as in Fibonacci hashing.
const MULTIPLIER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;

/** Fills the `slots` integers at `filter`. Their number is a power of two. With none, it reports each mark instead. */
export function fillWordFilter(filter: usize, slots: i32): void {
  memory.fill(filter, 0, 4 * slots);
  let lastIsInWord: u64 = 0;
  for (let block = 0; block < s.length; block += 64) {
    const inWords = wordBytesOfBlock(block);
    for (let starts = inWords & ~((inWords << 1) | lastIsInWord); starts != 0; starts &= starts - 1) {
      const start = block + (ctz(starts) as i32);
      const before = s.byteAt(inline.always(s.skipSpacesBack(start)) - 1);
      inline.always(markWord(filter, slots, start, before));
      // A notebook has `\nasync` where its code has a line break and a word.
      if (before == c.BACKSLASH) markWord(filter, slots, start + 1, 0);
    }
    lastIsInWord = inWords >> 63;
  }
}

/** A bit for each of 64 bytes. A shorter block would mispredict the number of its words more often. */
function wordBytesOfBlock(start: i32): u64 {
  let bits: u64 = 0;
  for (let at = 0; at < 64; at += 16) bits |= (s.wordBytesAt(start + at) as u64) << at;
  return bits;
}

/** Also marks it with the byte before it, so that few files seem to hold `def query` because they have both words. */
function markWord(filter: usize, slots: i32, start: i32, before: i32): void {
  const hash = inline.always(hashOf(start, inline.always(s.skipWord(start))));
  inline.always(mark(filter, slots, hash));
  // Any other byte depends on the file's encoding.
  if (before > 0 && before < 0x80) inline.always(mark(filter, slots, hash ^ ((before as u64) << 16)));
}

/** Of the first and the last eight bytes, which spares a loop. */
function hashOf(start: i32, end: i32): u64 {
  const unused = 64 - 8 * min(end - start, 8);
  const first = load<u64>(s.SOURCE + start) << unused;
  const last = load<u64>(s.SOURCE + end - 8) >> unused;
  return (rotl(first, 32) * MULTIPLIER) ^ (last + (end - start));
}

/** Sets two bits of one slot. The high bits of a product are the well-mixed ones. */
function mark(filter: usize, slots: i32, hash: u64): void {
  const mixed = (hash ^ (hash >> 32)) * MULTIPLIER;
  const index = (mixed >> 36) as i32;
  const bits = (1 << ((mixed >> 59) as i32)) | (1 << ((mixed >> 54) as i32));
  const slot = filter + 4 * (index & (slots - 1));
  if (slots > 0) store<i32>(slot, load<i32>(slot) | bits);
  else onMark(index, bits);
}
