export * from "../text/characters.js";

/** A table with a 1 for each of these characters. */
export function byteSet(characters: string): Uint8Array {
  const table = new Uint8Array(256);
  for (const code of Buffer.from(characters, "latin1")) table[code] = 1;
  return table;
}

const LOWER = "abcdefghijklmnopqrstuvwxyz";
export const WORD = byteSet(`${LOWER}${LOWER.toUpperCase()}0123456789_`);
export const DOTTED = byteSet(`${LOWER}${LOWER.toUpperCase()}0123456789_.`);
/** Space within a line. */
export const SPACES = byteSet(" \t\f");
/** Space between the tokens of a logical line. */
export const BLANKS = byteSet(" \t\f\r\n\\");

export const QUOTES = byteSet("'\"");

/** 0 outside the bytes. Reading there would also cost the caller its optimised code. */
export function byteAt(bytes: Uint8Array, offset: number): number {
  return offset >= 0 && offset < bytes.length ? (bytes[offset] as number) : 0;
}

/** The first offset from `from` on whose byte is not in `set`. */
export function skip(bytes: Uint8Array, from: number, set: Uint8Array): number {
  let at = from;
  while (at < bytes.length && set[bytes[at] as number] === 1) at++;
  return at;
}

/** The start of the run of bytes in `set` that ends at `end`. */
export function skipBack(bytes: Uint8Array, end: number, set: Uint8Array): number {
  let at = end;
  while (at > 0 && set[bytes[at - 1] as number] === 1) at--;
  return at;
}

export function isWordAt(bytes: Uint8Array, start: number, word: string): boolean {
  for (let index = 0; index < word.length; index++) {
    if (byteAt(bytes, start + index) !== word.charCodeAt(index)) return false;
  }
  return WORD[byteAt(bytes, start + word.length)] === 0 && WORD[byteAt(bytes, start - 1)] === 0;
}
