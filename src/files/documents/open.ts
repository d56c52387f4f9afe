import { isUtf8 } from "node:buffer";
import { declaredEncoding, type Encoding, UTF_8 } from "../../python/text/encodings.js";
import { Lines } from "../../python/text/lines.js";
import type { FileError } from "../disk/errors.js";
import { bomLength, firstLineOfBadUtf8, toByteString, utf8Edits, wideEncoding } from "./bytes.js";
import type { Document } from "./document.js";
import { isNotebookName, markupOf } from "./file-kinds.js";

/** The documents of a file, in their order. Each has a scope of its own. Throws a FileProblem. */
export async function openDocuments(path: string, bytes: Buffer): Promise<Document[]> {
  if (isNotebookName(path)) return [(await import("./notebook.js")).openNotebook(bytes)];
  const markup = markupOf(path);
  if (markup) return (await import("./markup/documentation.js")).openDocumentation(markup, bytes);
  return [await openPlainSource(bytes)];
}

/** The part of the file that the prefilter can read as it is, or nothing if the file must be decoded first. */
export function screenableBytes(bytes: Buffer): Buffer | undefined {
  if (bomLength(bytes) > 0) return bytes.subarray(bomLength(bytes));
  return wideEncoding(bytes) || declaredEncoding(bytes)?.kind === "multi-byte" ? undefined : bytes;
}

async function openPlainSource(bytes: Buffer): Promise<Document> {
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

async function openLegacy(bytes: Buffer, encoding: Encoding): Promise<Document> {
  const { decode, legacyEdits } = await import("./legacy-encodings.js");
  const code = decode(bytes, encoding.name);
  // It stands for bytes that mean nothing.
  const bad = code.indexOf("\ufffd");
  if (bad < 0) return plain(code, (edits) => legacyEdits(bytes, code, edits, encoding.name));
  const message = `has bytes that kwfix cannot decode as ${encoding.name}, the encoding that it declares`;
  return guessed(code, { message, line: new Lines(code).lineOf(bad) });
}

function plain(code: string, toByteEdits: Document["toByteEdits"]): Document {
  return { code, toByteEdits, locate: (offset, lines) => lines.position(offset) };
}

function guessed(code: string, undecodable: FileError): Document {
  return { ...plain(code, () => []), undecodable };
}
