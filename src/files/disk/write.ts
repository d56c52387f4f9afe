import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { type Delta, readBefore, withEdits } from "./delta.js";
import { causeOf, FileProblem } from "./errors.js";
import { isRunning } from "./lock.js";

/** A file's content as it was read, and as it is to be. */
interface Rewrite {
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

const WRITE_BITS = 0o222;
const MODE_BITS = 0o7777;
// The second form is that of 0.2.0's journal.
const TEMPORARY = /^\.kwfix-(?:(\d+)-[0-9a-z]*|rename\.json\.(\d+))\.tmp$/;

const sweptFolders = new Set<string>();

export function writeDelta(path: string, delta: Delta): void {
  const before = readBefore(path, delta);
  writeAtomically(path, { before, after: withEdits(before, delta.edits) });
}

/**
 * Replaces a file's content by renaming a finished copy over it, so that it is always wholly old or wholly new.
 * Synchronous, so that no signal handler runs while the copy exists. Throws a FileProblem.
 */
export function writeAtomically(path: string, change: Rewrite): void {
  try {
    const target = fs.realpathSync.native(path);
    const obstacle = whyNotWritable(target);
    if (obstacle) throw new Error(obstacle);
    removeLeftovers(dirname(target));
    replace(target, fs.statSync(target), change);
  } catch (error) {
    throw new FileProblem(`cannot write: ${causeOf(error)}`);
  }
}

export function whyNotWritable(path: string): string | undefined {
  try {
    const stats = fs.lstatSync(path);
    if (!stats.isFile()) return "it is not a regular file";
    // Root may write anything, and a rename asks only for the folder's permission.
    if ((stats.mode & WRITE_BITS) === 0) return "the file is read-only";
    for (const place of [path, dirname(path)]) fs.accessSync(place, fs.constants.W_OK);
    return undefined;
  } catch (error) {
    return causeOf(error);
  }
}

export function temporaryIn(folder: string): string {
  return join(folder, `.kwfix-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

export function isTemporary(name: string): boolean {
  return TEMPORARY.test(name);
}

/** Removes the temporary files of runs that were killed. Each folder is read once. */
export function removeLeftovers(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  try {
    for (const name of fs.readdirSync(folder).filter(isTemporary)) {
      const pid = Number(name.replace(TEMPORARY, "$1$2"));
      // In a container, each run may get the same pid.
      if (pid === process.pid || !isRunning(pid)) fs.rmSync(join(folder, name));
    }
  } catch {
    // Another user's leftover is no reason to refuse a write.
  }
}

function replace(target: string, stats: fs.Stats, { before, after }: Rewrite): void {
  const copy = temporaryIn(dirname(target));
  const descriptor = fs.openSync(copy, "wx", 0o600);
  try {
    try {
      fs.writeFileSync(descriptor, after);
      keepOwner(descriptor, stats);
      fs.fchmodSync(descriptor, stats.mode & MODE_BITS);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    if (!fs.readFileSync(target).equals(before)) throw new Error("the file changed after it was read");
    fs.renameSync(copy, target);
  } catch (error) {
    fs.rmSync(copy, { force: true });
    throw error;
  }
}

function keepOwner(descriptor: number, { uid, gid }: fs.Stats): void {
  const own = fs.fstatSync(descriptor);
  if (own.uid === uid && own.gid === gid) return;
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch (error) {
    throw new Error(`the file's owner and group cannot be kept (${causeOf(error)})`, { cause: error });
  }
}
