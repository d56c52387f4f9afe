export const PADDING: i32 = 64;
/** The host puts the source here, and `PADDING` zeros after it. With zeros on both sides, no read needs a bounds check. */
export const SOURCE: i32 = 0x20000;
// The address is a literal, since a computed one is loaded again at each read. The tables must end before it.
if ((__heap_base as i32) > SOURCE - PADDING) unreachable();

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
  while (isAt(at, BLANKS)) at += 1 + ctz(~spacesAt(at + 1));
  return at;
}

/** As `skip(from, SPACES)`. A loop over bytes would mispredict whether there is one. */
export function skipSpaces(from: i32): i32 {
  return skip(from + ctz(~spacesAt(from)), SPACES);
}

/** As `skipBack(end, SPACES)`, and faster over indentation. */
export function skipSpacesBack(end: i32): i32 {
  return skipBack(end - clz(~(spacesAt(end - 16) << 16)), SPACES);
}

/** A bit for each of the 16 bytes from `start` on, which is set for a space. */
function spacesAt(start: i32): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(SOURCE + start), i8x16.splat(0x20)));
}

/** A bit for each of the 16 bytes from `start` on, which is set if the byte is in `WORD`. */
export function wordBytesAt(start: i32): i32 {
  const bytes = v128.load(SOURCE + start);
  const letters = areInRange(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
  const others = v128.or(areInRange(bytes, 0x30, 10), i8x16.eq(bytes, i8x16.splat(0x5f)));
  return i8x16.bitmask(v128.or(letters, others));
}

/** As `skip(from, WORD)`. A loop over bytes would mispredict the end of each word. */
export function skipWord(from: i32): i32 {
  const size = ctz(~wordBytesAt(from));
  return size < 16 ? from + size : skip(from + size, WORD);
}

/** As `skipBack(end, WORD)`. */
export function skipWordBack(end: i32): i32 {
  const size = clz(~(wordBytesAt(end - 16) << 16));
  return size < 16 ? end - size : skipBack(end - size, WORD);
}

export function isWordAt(start: i32, word: string): bool {
  for (let index = 0; index < word.length; index++) {
    if (byteAt(start + index) != word.charCodeAt(index)) return false;
  }
  return !isAt(start + word.length, WORD) && !isAt(start - 1, WORD);
}

/** A word of up to 8 bytes as one number, which is quick to compare. 0 stands for a longer word, or none. */
export type Word = u64;

/** The word that starts at `start`. */
export function wordAt(start: i32): Word {
  const size = ctz(~wordBytesAt(start));
  return select<Word>(load<u64>(SOURCE + start) << (64 - 8 * size), 0, size > 0 && size <= 8);
}

export function wordOf(text: string): Word {
  let word: Word = 0;
  for (let index = 0; index < text.length; index++) word = (word >>> 8) | ((text.charCodeAt(index) as u64) << 56);
  return word;
}

export function areInRange(bytes: v128, lowest: i8, count: i8): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(lowest)), i8x16.splat(count));
}
