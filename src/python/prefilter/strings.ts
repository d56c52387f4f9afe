import { hasFields, STRING_PREFIXES } from "../words.js";
import * as b from "./bytes.js";

/** What the letters before a quote say: a union of these bits. */
export const HAS_FIELDS = 1;
export const IS_BYTES = 2;
export const IS_RAW = 4;

const PREFIX_BITS = new Map(
  [...STRING_PREFIXES].map((prefix) => [
    Buffer.from(prefix).readUIntBE(0, prefix.length),
    (hasFields(prefix) ? HAS_FIELDS : 0) | (prefix.includes("b") ? IS_BYTES : 0) | (prefix.includes("r") ? IS_RAW : 0),
  ]),
);
const LOWER_CASE = 0x20;

export function prefixBits(bytes: Uint8Array, quote: number): number {
  const length = quote - b.skipBack(bytes, quote, b.WORD);
  if (length === 0 || length > 2) return 0;
  const first = length === 2 ? b.byteAt(bytes, quote - 2) | LOWER_CASE : 0;
  return PREFIX_BITS.get((first << 8) | b.byteAt(bytes, quote - 1) | LOWER_CASE) ?? 0;
}

export function isTripled(bytes: Uint8Array, at: number, quote: number): boolean {
  return b.byteAt(bytes, at + 1) === quote && b.byteAt(bytes, at + 2) === quote;
}

export function pastEscape(bytes: Uint8Array, backslash: number): number {
  return backslash + (b.byteAt(bytes, backslash + 1) === b.CR && b.byteAt(bytes, backslash + 2) === b.LF ? 3 : 2);
}

/** A string that is never closed ends with its line. */
export function endOfShortString(bytes: Uint8Array, from: number, quote: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (byte === quote) return at + 1;
    if (byte === b.BACKSLASH) at = pastEscape(bytes, at) - 1;
    else if (byte <= b.CR && (byte === b.LF || byte === b.CR)) return at;
  }
  return bytes.length;
}

const BACKSLASHES = b.byteSet("\\");

export function endOfLongString(bytes: Buffer, from: number, quote: number): number {
  // Docstrings are long and have few quotes, which suits the native search.
  for (let at = bytes.indexOf(quote, from); at >= 0; at = bytes.indexOf(quote, at + 1)) {
    if (isTripled(bytes, at, quote) && (at - b.skipBack(bytes, at, BACKSLASHES)) % 2 === 0) return at + 3;
  }
  return bytes.length;
}
