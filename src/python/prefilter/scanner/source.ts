export const PADDING: i32 = 32;
/** The host puts the source here, and `PADDING` zeros after it. With zeros on both sides, no read needs a bounds check. */
export const SOURCE: i32 = (__heap_base as i32) + PADDING;

export let length = 0;

export function setLength(value: i32): void {
  length = value;
}

export function byteAt(offset: i32): i32 {
  return load<u8>(SOURCE + offset);
}

// Each class of characters is a bit in this table.
const CLASSES = memory.data(256 * 4);
let classCount = 0;

export function classOf(characters: string): i32 {
  const bit = 1 << classCount++;
  for (let index = 0; index < characters.length; index++) {
    const entry = CLASSES + 4 * characters.charCodeAt(index);
    store<i32>(entry, load<i32>(entry) | bit);
  }
  return bit;
}

export const DIGITS = classOf("0123456789");
export const WORD = DIGITS | classOf("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_");
/** Space within a line. */
export const SPACES = classOf(" \t\f");
/** Space between the tokens of a logical line. */
export const BLANKS = SPACES | classOf("\r\n\\");

export function isAt(offset: i32, classes: i32): bool {
  return (load<i32>(CLASSES + 4 * byteAt(offset)) & classes) != 0;
}

/** The first offset from `from` on whose byte is not in `classes`. */
export function skip(from: i32, classes: i32): i32 {
  let at = from;
  while (isAt(at, classes)) at++;
  return at;
}

/** The start of the run of bytes in `classes` that ends at `end`. */
export function skipBack(end: i32, classes: i32): i32 {
  let at = end;
  while (isAt(at - 1, classes)) at--;
  return at;
}

/** As `skip(from, BLANKS)`, and faster over indentation. */
export function skipBlanks(from: i32): i32 {
  let at = from;
  while (isAt(at, BLANKS)) {
    const others = i8x16.ne(v128.load(SOURCE + at + 1), i8x16.splat(0x20));
    at += 1 + ctz(i8x16.bitmask(others) | 0x10000);
  }
  return at;
}

export function isWordAt(start: i32, word: string): bool {
  for (let index = 0; index < word.length; index++) {
    if (byteAt(start + index) != word.charCodeAt(index)) return false;
  }
  return !isAt(start + word.length, WORD) && !isAt(start - 1, WORD);
}
