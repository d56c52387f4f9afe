import type { TextEdit } from "../../engine/types.js";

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
