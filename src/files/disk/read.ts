import { closeSync, fstatSync, lstatSync, openSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { causeOf, errorCode, FileProblem, orNothing } from "./errors.js";

const MEGABYTE = 2 ** 20;
// Far above the engine's limit for code, because a notebook also holds its outputs.
const MAX_FILE_BYTES = 256 * MEGABYTE;
// A new buffer for each notebook would pile up until V8 collects them.
const MAX_REUSED_BYTES = 32 * MEGABYTE;

let reused: Buffer | undefined;

/** The result is overwritten by the next call: copy it to keep it. */
export function readTransient(path: string): Buffer {
  try {
    return withOpen(path, readAll);
  } catch (error) {
    // Node hands us U+FFFD for the bytes of a name that it cannot decode.
    const hasBadName = errorCode(error) === "ENOENT" && path.includes("\ufffd");
    throw new FileProblem(`cannot read: ${hasBadName ? "its name is not valid UTF-8" : causeOf(error)}`);
  }
}

/** Up to `length` bytes from the start of a file. Empty if it cannot be read. */
export function readHead(path: string, length: number): Buffer {
  const head = Buffer.allocUnsafe(length);
  return head.subarray(0, orNothing(() => withOpen(path, (descriptor) => readSync(descriptor, head))) ?? 0);
}

function withOpen<T>(path: string, read: (descriptor: number) => T): T {
  const descriptor = openSync(path, "r");
  try {
    return read(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function readAll(descriptor: number): Buffer {
  let buffer = (reused ??= Buffer.allocUnsafeSlow(MEGABYTE));
  let length = 0;
  for (;;) {
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
    if (length < buffer.length) continue;
    const size = Math.max(fstatSync(descriptor).size, length);
    if (size > MAX_FILE_BYTES) throw new Error(`it is larger than ${MAX_FILE_BYTES / MEGABYTE} MB`);
    buffer = Buffer.concat([buffer], size + MEGABYTE);
    if (size <= MAX_REUSED_BYTES) reused = buffer;
  }
}

/** Nothing for a file that is missing, unreadable, large or not a plain file. */
export function readSmallFile(file: string, maxBytes = MEGABYTE): Buffer | undefined {
  return orNothing(() => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= maxBytes ? readFileSync(file) : undefined;
  });
}

/** Of a symlink itself, so a broken one has them too. */
export function statsOfLink(path: string): Stats | undefined {
  return orNothing(() => lstatSync(path, { throwIfNoEntry: false }));
}
