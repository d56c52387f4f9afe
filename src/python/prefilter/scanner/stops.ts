import { SOURCE } from "./source";

// A set of stops is 16 bytes, in which byte L has bit H set if the character 0xHL is a member.
const SETS = memory.data(16 * 16, 16);
let setCount = 0;

/** A set of characters for `nextStop`. Zero, which ends the source, and bytes that are not ASCII are in every set. */
export function stopsAt(characters: string): usize {
  const set = SETS + 16 * setCount++;
  store<u8>(set, 1);
  addStops(set, characters);
  return set;
}

export function addStops(set: usize, characters: string): void {
  for (let index = 0; index < characters.length; index++) {
    const code = characters.charCodeAt(index);
    const row: i32 = load<u8>(set + (code & 15));
    const widened = row | (1 << (code >> 4));
    store<u8>(set + (code & 15), widened);
  }
}

/** The offset of the first stop from `from` on. It tests 16 bytes at once. */
export function nextStop(set: usize, from: i32): i32 {
  const members = v128.load(set);
  const bitOfHighHalf = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  const lowHalf = i8x16.splat(15);
  let at = from - 16;
  let found = 0;
  do {
    at += 16;
    const bytes = v128.load(SOURCE + at);
    const wanted = i8x16.swizzle(bitOfHighHalf, v128.and(i16x8.shr_u(bytes, 4), lowHalf));
    const present = i8x16.swizzle(members, v128.and(bytes, lowHalf));
    found = i8x16.bitmask(i8x16.eq(v128.and(wanted, present), wanted));
  } while (found == 0);
  return at + ctz(found);
}
