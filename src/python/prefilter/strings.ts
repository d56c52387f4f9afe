import { hasFields, STRING_PREFIXES } from "../words.js";
import * as b from "./bytes.js";
import { nextStop, stopsAt } from "./stops.js";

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

const LINE_ENDS = stopsAt("\r\n");
const IN_SHORT_STRING = stopsAt("'\"\\\r\n");
const IN_LONG_STRING = stopsAt("'\"\\");

export function endOfComment(bytes: Uint8Array, from: number): number {
  let at = nextStop(LINE_ENDS, from);
  while (at < bytes.length && (bytes[at] as number) > b.CR) at = nextStop(LINE_ENDS, at + 1);
  return at;
}

/** A string that is never closed ends with its line. */
export function endOfShortString(bytes: Uint8Array, from: number, quote: number): number {
  for (let at = nextStop(IN_SHORT_STRING, from); at < bytes.length;) {
    const byte = bytes[at] as number;
    if (byte === quote) return at + 1;
    if (byte <= b.CR) return at;
    at = nextStop(IN_SHORT_STRING, byte === b.BACKSLASH ? pastEscape(bytes, at) : at + 1);
  }
  return bytes.length;
}

export function endOfLongString(bytes: Uint8Array, from: number, quote: number): number {
  for (let at = nextStop(IN_LONG_STRING, from); at < bytes.length;) {
    const byte = bytes[at] as number;
    if (byte === quote && isTripled(bytes, at, quote)) return at + 3;
    at = nextStop(IN_LONG_STRING, at + (byte === b.BACKSLASH ? 2 : 1));
  }
  return bytes.length;
}
