import { setMaxListeners } from "node:events";
import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { causeOf, describeError, errorCode } from "../files/disk/errors.js";
import { commitOnBranch } from "./actions/branch.js";
import { patchOf, toWrite } from "./actions/changes.js";
import { examine } from "./actions/examine.js";
import { rewriteInPlace } from "./actions/in-place.js";
import type { Task, Work } from "./actions/task.js";
import { asFailed, emptyEntry, type Entry } from "./entry.js";
import { checkoutRootOf } from "./git/checkout.js";
import { withClone } from "./git/clone.js";
import { Git } from "./git/git.js";
import type { Repository } from "./list/repository.js";
import { hideSecrets } from "./passwords.js";
import { type Slot, StoreError } from "./store/store.js";

// Most of a repository's time is spent waiting for git, so more are under way than there are cores.
const FEWEST_AT_ONCE = 8;

export interface Observer {
  onStart(repo: string): void;
  onFinish(entry: Entry): void;
}

/** Fails if the run should not even begin. */
export async function checkWork({ action, branch, limits }: Work, repositories: readonly Repository[]): Promise<void> {
  const url = repositories.find(({ kind }) => kind === "url");
  if (action === "write" && url) throw new Error(`${url.label} is a URL, which needs --diff, --check or --branch`);
  const isInCheckout = ({ address }: Repository): boolean =>
    existsSync(address) && checkoutRootOf(realpathSync.native(address)) !== undefined;
  const git = new Git(".", limits);
  if (url || branch || (action === "write" && repositories.some(isInCheckout))) await git.requireRecent();
  if (branch && !(await git.isBranchName(branch.name))) {
    throw new Error(`--branch: "${branch.name}" is not a valid branch name`);
  }
}

type Pending = Pick<Task, "repository" | "slot">;

/** The repositories that are still to do. */
export function pendingIn(slots: readonly Slot[], repositories: readonly Repository[]): Pending[] {
  const byId = new Map(repositories.map((repository) => [repository.id, repository]));
  return slots.flatMap((slot) => {
    const repository = byId.get(slot.listed.id);
    return repository && !slot.isSettled() ? { repository, slot } : [];
  });
}

/** Does each repository, and stores its result. After an interruption, the rest stay unfinished. */
export async function runBatch(work: Work, pending: readonly Pending[], observer?: Observer): Promise<void> {
  const broken = new AbortController();
  const signal = AbortSignal.any([work.limits.signal, broken.signal]);
  setMaxListeners(0, signal);
  const limits = { ...work.limits, signal };

  const doOne = async ({ repository, slot }: Pending): Promise<void> => {
    if (signal.aborted) return;
    observer?.onStart(repository.label);
    const task: Task = { ...work, limits, repository, slot, entry: emptyEntry(repository.label) };
    await perform(task);
    slot.finish(task.entry, task.patch);
    // A rewrite in place cannot be worked out a second time, so all that records it stays.
    if (work.action !== "write") {
      if (!task.patch) slot.patch.remove();
      if (task.entry.status !== "failed") slot.checkpoint.remove();
    }
    observer?.onFinish(task.entry);
  };
  const stopAll = (error: unknown): void => (signal.aborted ? undefined : broken.abort(error));
  const inTurn = pLimit(Math.max(FEWEST_AT_ONCE, 2 * work.jobs));
  await Promise.all(pending.map((next) => inTurn(() => doOne(next).catch(stopAll))));
  broken.signal.throwIfAborted();
}

/** A repository's failure is its result. Only an interruption or a broken `--out` folder rejects. */
async function perform(task: Task): Promise<void> {
  const { repository } = task;
  try {
    if (repository.kind === "folder") await performIn(localFolder(repository.address), task);
    else await withClone(repository, task, (folder) => performIn(folder, task));
  } catch (error) {
    task.limits.signal.throwIfAborted();
    if (error instanceof StoreError) throw error;
    task.entry = asFailed(task.entry, hideSecrets(describeError(error), repository.secrets));
  }
}

async function performIn(folder: string, task: Task): Promise<void> {
  if (task.branch) await commitOnBranch(folder, task.branch, task);
  else if (task.action === "write") await rewriteInPlace(folder, task);
  else task.patch = patchOf(toWrite((await examine(folder, task)).files), folder);
}

function localFolder(address: string): string {
  let folder: string;
  try {
    folder = realpathSync.native(address);
  } catch (error) {
    throw new Error(errorCode(error) === "ENOENT" ? "no such folder" : `cannot read: ${causeOf(error)}`);
  }
  if (!statSync(folder).isDirectory()) throw new Error("not a folder; a list of repositories goes after --from");
  const isBare = ["HEAD", "objects", "refs"].every((name) => existsSync(path.join(folder, name)));
  if (isBare) throw new Error("a bare repository has no files; give it as a file:// URL");
  return folder;
}
