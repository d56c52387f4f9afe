import { readFileSync } from "node:fs";
import type { TextEdit } from "../../engine/types.js";

/** What is to change in a file, without its content: a notebook's outputs must not stay in memory. */
export interface Delta {
  /** That of the content to which the edits apply. Absent for a file that only moves, and is never read. */
  readonly hash?: string;
  /** In order. Offsets count bytes, and each character of a text stands for one byte. */
  readonly edits: readonly TextEdit[];
}

/** It is to notice an edit, not a forgery. Loading `node:crypto` would cost a small run a twentieth of its time. */
export function hashOf(content: Uint8Array): string {
  return `${content.length}:${process.getBuiltinModule("node:zlib").crc32(content)}`;
}

export function deltaOf(before: Uint8Array, edits: readonly TextEdit[]): Delta {
  return { hash: hashOf(before), edits };
}

/** One edit of the whole content. */
export function replacing(before: Buffer, after: Buffer): Delta {
  return deltaOf(before, [{ start: 0, end: before.length, text: after.toString("latin1") }]);
}

/** The content to which the edits apply, or none if the file only moves. Throws if the file no longer has it. */
export function readBefore(path: string, { hash }: Pick<Delta, "hash">): Buffer {
  if (hash === undefined) return Buffer.alloc(0);
  const content = readFileSync(path);
  if (hashOf(content) !== hash) throw new Error("the file changed after it was read");
  return content;
}

export function withEdits(before: Uint8Array, edits: readonly TextEdit[]): Buffer {
  const parts = edits.flatMap(({ start, text }, index) => [
    before.subarray(edits[index - 1]?.end ?? 0, start),
    Buffer.from(text, "latin1"),
  ]);
  return Buffer.concat([...parts, before.subarray(edits.at(-1)?.end ?? 0)]);
}

/** What takes these edits back. */
export function inverseOf(before: Buffer, edits: readonly TextEdit[]): Delta {
  let growth = 0;
  const inverse = edits.map(({ start, end, text }) => {
    const at = start + growth;
    growth += text.length - (end - start);
    return { start: at, end: at + text.length, text: before.toString("latin1", start, end) };
  });
  return deltaOf(withEdits(before, edits), inverse);
}
