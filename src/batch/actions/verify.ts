import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { lstat, readlink } from "node:fs/promises";
import path from "node:path";
import { describeError, errorCode } from "../../files/disk/errors.js";
import { namesOf, RepositoryError, VerifyError } from "../batch-error.js";
import { type Git, records } from "../git/git.js";
import { withWorkTree } from "../git/work-tree.js";
import { sha256 } from "../sha256.js";
import { describeFailure, type Exit, runCommand } from "../subprocess.js";
import type { Task, UserCommand, Workplace } from "./task.js";

const EXECUTABLE_BIT = 0o100;

/** Checks `commit` out in the temporary work tree, and runs the `--verify` command there. */
export async function verify(verifier: UserCommand, place: Workplace, commit: string, task: Task): Promise<void> {
  const { tree, folder } = place;
  // Hooks may have left edits, and what is verified must be the commit itself.
  await tree.run(["reset", "--quiet", "--hard", commit]);
  // As Latin-1, which keeps the bytes of a name that is not UTF-8.
  const files = records((await tree.bytes(["ls-files", "-z"])).toString("latin1"));
  const names = files.map((file) => Buffer.from(file, "latin1"));

  await verifier.inTurn(async () => {
    const before = await fingerprints(tree, names);
    const exit = await runIn(folder, verifier, task);
    if (exit.status !== 0) throw await withBaseline(exit, verifier, place, commit, task);

    const after = await fingerprints(tree, names);
    const changed = names.filter((_, index) => before[index] !== after[index]).map(String);
    if (changed.length === 0) return;
    throw new RepositoryError(`verify changed ${namesOf(changed)}, so what passed is not the commit`, exit.tail);
  });
  task.saveCheckpoint({ verified: { commit, command: sha256(verifier.command) } });
}

function runIn(cwd: string, { command }: UserCommand, { limits }: Task): Promise<Exit> {
  return runCommand({ program: command, args: [], cwd, shell: true, endsChildren: true }, limits);
}

/** Tries the command on the commit's parent. That gets a new work tree, so nothing of the failed run can sway it. */
async function withBaseline(
  failed: Exit,
  verifier: UserCommand,
  { checkout, tree, folder }: Workplace,
  commit: string,
  task: Task,
): Promise<VerifyError> {
  const cause = `verify ${describeFailure(failed, task.limits)}`;
  try {
    const exit = await withWorkTree(checkout, `${commit}^`, (untouched) =>
      runIn(path.join(untouched.folder, path.relative(tree.folder, folder)), verifier, task),
    );
    if (exit.status === 0) return new VerifyError(`${cause}, but passed before the change`, failed.tail, false);
    const isAlike = exit.status === failed.status && exit.timedOut === failed.timedOut;
    const earlier = isAlike ? "did so" : describeFailure(exit, task.limits);
    return new VerifyError(`${cause}, and ${earlier} before the change too`, failed.tail, true);
  } catch (error) {
    task.limits.signal.throwIfAborted();
    const [why] = describeError(error).split("\n");
    return new VerifyError(`${cause}, and could not be tried without the change (${why})`, failed.tail);
  }
}

export function wasVerified(verifier: UserCommand, commit: string, { checkpoint }: Task): boolean {
  return checkpoint?.verified?.commit === commit && checkpoint.verified.command === sha256(verifier.command);
}

/** Read from disk and not asked of git, as the command may also stage or commit what it changes. */
async function fingerprints({ folder, limits }: Git, names: readonly Buffer[]): Promise<string[]> {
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
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
    return `${stats.mode & EXECUTABLE_BIT} ${hash.digest("hex")}`;
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return "missing";
    throw error;
  }
}
