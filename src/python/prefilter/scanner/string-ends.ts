import { BACKSLASH, CLOSE_BRACE, CR, LF, OPEN_BRACE } from "../../text/characters";
import { byteAt, length } from "./source";
import { nextStop, stopsAt } from "./stops";
import { IS_RAW, prefixBits } from "./word-tables";

const IN_COMMENT = stopsAt("\r\n");
const IN_SHORT_STRING = stopsAt("'\"\\\r\n");
const IN_LONG_STRING = stopsAt("'\"\\");
const CAPITAL_N = 0x4e;

export function isLineEnd(byte: i32): bool {
  return byte == LF || byte == CR;
}

export function isTripled(at: i32, quote: i32): bool {
  return byteAt(at + 1) == quote && byteAt(at + 2) == quote;
}

export function pastEscape(backslash: i32): i32 {
  return backslash + (byteAt(backslash + 1) == CR && byteAt(backslash + 2) == LF ? 3 : 2);
}

/** For the f-string whose quote is at `start`. */
export function pastTemplateEscape(backslash: i32, start: i32): i32 {
  const next = byteAt(backslash + 1);
  if (next == OPEN_BRACE || next == CLOSE_BRACE) return backslash + 1;
  const isNamed = next == CAPITAL_N && byteAt(backslash + 2) == OPEN_BRACE;
  if (!isNamed || prefixBits(start) & IS_RAW) return pastEscape(backslash);
  let at = backslash;
  while (at < length && byteAt(at) != CLOSE_BRACE) at++;
  return at + 1;
}

export function endOfComment(from: i32): i32 {
  let at = nextStop(IN_COMMENT, from);
  while (at < length && !isLineEnd(byteAt(at))) at = nextStop(IN_COMMENT, at + 1);
  return at;
}

/** A string that is never closed ends with its line. */
export function endOfShortString(from: i32, quote: i32): i32 {
  let at = nextStop(IN_SHORT_STRING, from);
  while (at < length) {
    const byte = byteAt(at);
    if (byte == quote) return at + 1;
    if (isLineEnd(byte)) return at;
    at = nextStop(IN_SHORT_STRING, byte == BACKSLASH ? pastEscape(at) : at + 1);
  }
  return length;
}

export function endOfLongString(from: i32, quote: i32): i32 {
  let at = nextStop(IN_LONG_STRING, from);
  while (at < length) {
    const byte = byteAt(at);
    if (byte == quote && isTripled(at, quote)) return at + 3;
    at = nextStop(IN_LONG_STRING, at + (byte == BACKSLASH ? 2 : 1));
  }
  return length;
}
