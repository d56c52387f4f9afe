import { isUtf8 } from "node:buffer";
import type { TextEdit } from "../../engine/types.js";
import { Lines } from "../../python/text/lines.js";

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** One character a byte, so that string operations keep every byte. */
export function toByteString(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("latin1");
}

export function fromByteString(text: string): Buffer {
  return Buffer.from(text, "latin1");
}

export function utf8ByteString(text: string): string {
  return toByteString(Buffer.from(text));
}

/** Turns edits of `text` into edits of the bytes that hold it as UTF-8 from `start` on. */
export function utf8Edits(text: string, edits: readonly TextEdit[], start: number): TextEdit[] {
  let offset = 0;
  let byteOffset = start;
  const advanceTo = (target: number): number => {
    byteOffset += Buffer.byteLength(text.slice(offset, target));
    offset = target;
    return byteOffset;
  };
  return edits.map((edit) => ({
    start: advanceTo(edit.start),
    end: advanceTo(edit.end),
    text: utf8ByteString(edit.text),
  }));
}

type WideEncoding = "UTF-16LE" | "UTF-16BE" | "UTF-32LE" | "UTF-32BE";

export function bomLength(bytes: Uint8Array): number {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
}

/** Told by the byte order mark, or by the zero bytes of a first character that is ASCII. */
export function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  if (bytes.length < 4) return undefined;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) {
    return bytes[2] === 0 && bytes[3] === 0 ? "UTF-32LE" : "UTF-16LE";
  }
  if (bytes[0] === 0) return bytes[1] === 0 ? "UTF-32BE" : "UTF-16BE";
  return bytes[0] === 0xfe && bytes[1] === 0xff ? "UTF-16BE" : undefined;
}

export function firstLineOfBadUtf8(bytes: Buffer): number {
  const lines = new Lines(toByteString(bytes));
  let line = 1;
  while (lines.startOf(line + 1) < bytes.length && isUtf8(fromByteString(lines.textOf(line)))) line++;
  return line;
}
