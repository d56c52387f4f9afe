import { isUtf8 } from "node:buffer";
import { declaredEncoding, UTF_8, type Encoding } from "../python/encodings.js";
import { Lines } from "../python/lines.js";
import type { Document } from "./document.js";
import { fromByteString, toByteString, utf8Edits } from "./edits.js";
import type { FileError } from "./results.js";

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

/** The part of the file that the prefilter can read as it is, or nothing if the file must be decoded first. */
export function screenableBytes(bytes: Buffer): Buffer | undefined {
  if (bomLength(bytes) > 0) return bytes.subarray(bomLength(bytes));
  return wideEncoding(bytes) || declaredEncoding(bytes)?.kind === "multi-byte" ? undefined : bytes;
}

export async function openPythonFile(bytes: Buffer): Promise<Document> {
  const wide = wideEncoding(bytes);
  if (wide) {
    const { decode } = await import("./legacy-encodings.js");
    return guessed(decode(bytes, wide), { message: `is ${wide}, which Python cannot run; save it as UTF-8` });
  }
  const start = bomLength(bytes);
  const encoding = declaredEncoding(bytes, start) ?? UTF_8;
  if (encoding.kind === "utf-8") return openUtf8(bytes, start);
  if (start > 0) {
    const message = `starts with a UTF-8 byte order mark but declares the encoding ${encoding.name}`;
    return guessed(bytes.toString("utf8", start), { message });
  }
  if (encoding.kind === "unknown") {
    return guessed(toByteString(bytes), { message: `declares the unknown or unsupported encoding ${encoding.name}` });
  }
  return openLegacy(bytes, encoding);
}

function openUtf8(bytes: Buffer, start: number): Document {
  const code = bytes.toString("utf8", start);
  if (isUtf8(bytes)) return plain(code, (edits) => utf8Edits(code, edits, start));
  const message = "is not valid UTF-8; save it as UTF-8, or declare its encoding, as in `# coding: latin-1`";
  return guessed(code, { message, line: firstLineOfBadUtf8(bytes) });
}

export function firstLineOfBadUtf8(bytes: Buffer): number {
  const lines = new Lines(toByteString(bytes));
  let line = 1;
  while (lines.startOf(line + 1) < bytes.length && isUtf8(fromByteString(lines.textOf(line)))) line++;
  return line;
}

async function openLegacy(bytes: Buffer, encoding: Encoding): Promise<Document> {
  const { decode, firstUndecoded, legacyEdits } = await import("./legacy-encodings.js");
  const code = decode(bytes, encoding.name);
  const bad = firstUndecoded(code);
  if (bad === undefined) return plain(code, (edits) => legacyEdits(bytes, code, edits, encoding.name));
  const message = `has bytes that kwfix cannot decode as ${encoding.name}, the encoding that it declares`;
  return guessed(code, { message, line: new Lines(code).lineOf(bad) });
}

function plain(code: string, toByteEdits: Document["toByteEdits"]): Document {
  return { code, toByteEdits, locate: (offset, lines) => lines.position(offset) };
}

function guessed(code: string, undecodable: FileError): Document {
  return { ...plain(code, () => []), undecodable };
}
