import { isAt, SOURCE, WORD } from "./source";

export const MAX_TEXT_LENGTH: i32 = 256;
/** The host puts the text to find here. */
export const TEXT: usize = memory.data(MAX_TEXT_LENGTH);

/** The first offset from `from` to `end` at which the `size` bytes of the text stand, or -1. It tests 16 offsets at once. */
export function find(size: i32, isWholeWord: bool, from: i32, end: i32): i32 {
  const first = v128.load8_splat(TEXT);
  const last = v128.load8_splat(TEXT + size - 1);
  for (let block = from; block + size <= end; block += 16) {
    const firsts = i8x16.eq(v128.load(SOURCE + block), first);
    let hits = i8x16.bitmask(v128.and(firsts, i8x16.eq(v128.load(SOURCE + block + size - 1), last)));
    for (; hits != 0; hits &= hits - 1) {
      const at = block + ctz(hits);
      if (isWholeWord && (isAt(at - 1, WORD) || isAt(at + size, WORD))) continue;
      if (memory.compare(SOURCE + at, TEXT, size) == 0) return at + size <= end ? at : -1;
    }
  }
  return -1;
}
