import { createHash, hash } from "node:crypto";
import { createReadStream } from "node:fs";
import { lstat, readlink } from "node:fs/promises";
import path from "node:path";
import { describeError, errorCode } from "../../files/disk/errors.js";
import { firstFew } from "../../report/terminal.js";
import { commandError } from "../errors.js";
import { withWorkTree, type WorkTree } from "../git/work-tree.js";
import { type Exit, runCommand } from "../subprocess.js";
import type { Task, UserCommand } from "./task.js";

const EXECUTABLE_BIT = 0o100;

/** Checks `commit` out in the temporary work tree, and runs the `--verify` command in its copy of `folder`. */
export async function verify(
  { command, inTurn }: UserCommand,
  tree: WorkTree,
  folder: string,
  commit: string,
  task: Task,
): Promise<void> {
  const verified = { commit, command: hash("sha256", command) };
  const earlier = task.slot.checkpoint.read()?.verified;
  if (earlier?.commit === commit && earlier.command === verified.command) return;

  // Hooks may have left edits, and what is verified must be the commit itself.
  await tree.resetTo(commit);
  // As Latin-1, which keeps the bytes of a name that is not UTF-8.
  const listing = (await tree.bytes(["ls-files", "-z"])).toString("latin1");
  const names = Array.from(listing.matchAll(/[^\0]+/g), ([name]) => Buffer.from(name, "latin1"));
  const runIn = (place: WorkTree): Promise<Exit> =>
    runCommand({ program: command, cwd: place.copyOf(folder), shell: true }, task.limits);

  await inTurn(async () => {
    const before = await fingerprints(tree, names);
    const exit = await runIn(tree);
    if (exit.status !== 0) {
      // The commit's parent gets a new work tree, so that nothing of the failed run can sway it.
      const verdict = await compare(exit, withWorkTree(tree.checkout, `${commit}^`, runIn), task);
      throw commandError(`verify ${exit.failure}, ${verdict}`, exit.tail);
    }
    const after = await fingerprints(tree, names);
    const changed = names.filter((_, index) => before[index] !== after[index]).map(String);
    if (changed.length === 0) return;
    throw commandError(`verify changed ${firstFew(changed)}, so what passed is not the commit`, exit.tail);
  });
  task.slot.checkpoint.save({ verified });
}

/** Says how the command fares without the change, and notes that in the entry. */
async function compare(failed: Exit, withoutChange: Promise<Exit>, task: Task): Promise<string> {
  try {
    const { status, failure } = await withoutChange;
    task.entry = { ...task.entry, verifyFailedBefore: status !== 0 };
    if (status === 0) return "but passed before the change";
    return `and ${failure === failed.failure ? "did so" : failure} before the change too`;
  } catch (error) {
    return `and could not be tried without the change (${describeError(error).split("\n")[0]})`;
  }
}

/** Read from disk and not asked of git, as the command may also stage or commit what it changes. */
async function fingerprints({ folder, limits }: WorkTree, names: readonly Buffer[]): Promise<string[]> {
  const root = Buffer.from(folder + path.sep);
  const all: string[] = [];
  for (const name of names) {
    limits.signal.throwIfAborted();
    all.push(await fingerprint(Buffer.concat([root, name])));
  }
  return all;
}

async function fingerprint(file: Buffer): Promise<string> {
  try {
    const stats = await lstat(file);
    if (stats.isSymbolicLink()) return `link to ${await readlink(file)}`;
    // A submodule, which the command may well check out.
    if (!stats.isFile()) return "folder";
    const sha256 = createHash("sha256");
    for await (const chunk of createReadStream(file)) sha256.update(chunk as Buffer);
    return `${stats.mode & EXECUTABLE_BIT} ${sha256.digest("hex")}`;
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return "missing";
    throw error;
  }
}
