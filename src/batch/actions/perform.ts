import { existsSync, realpathSync, statSync } from "node:fs";
import { causeOf, describeError, errorCode } from "../../files/disk/errors.js";
import { BatchError, RepositoryError, VerifyError } from "../batch-error.js";
import { asFailed, emptyEntry, type Entry } from "../entry.js";
import { checkoutRootOf, isBareRepository } from "../git/checkout.js";
import { withClone } from "../git/clone.js";
import type { Repository } from "../list/repository.js";
import { hideSecrets } from "../passwords.js";
import { type BranchOptions, commitOnBranch } from "./branch.js";
import { examine, patchOf } from "./examine-repository.js";
import { rewriteInPlace } from "./in-place.js";
import type { Task, TaskResult, UserCommand } from "./task.js";

export type Work =
  | { readonly action: "preview" }
  | { readonly action: "write"; readonly formatter?: UserCommand }
  | ({ readonly action: "branch" } & BranchOptions);

/** Does one repository. Its failure is a result; only an interruption or a broken `--out` folder rejects. */
export async function perform(work: Work, workdir: string, given: Omit<Task, "note">): Promise<TaskResult> {
  const { repository, limits } = given;
  let known = emptyEntry(repository.label);
  const task = { ...given, note: (entry: Entry) => void (known = entry) };
  try {
    if (repository.kind === "folder") return await performIn(localFolder(repository.address), work, task);
    return await withClone(repository, workdir, limits, (clone) =>
      performIn(realpathSync.native(clone.folder), work, task),
    );
  } catch (error) {
    limits.signal.throwIfAborted();
    if (error instanceof BatchError) throw error;
    const entry = asFailed(known, hideSecrets(describeError(error), repository.secrets));
    return { entry: error instanceof VerifyError ? { ...entry, verifyFailedBefore: error.failedBefore } : entry };
  }
}

export function needsGit(work: Work, { kind, address }: Repository): boolean {
  if (kind === "url" || work.action === "branch") return true;
  return work.action === "write" && existsSync(address) && checkoutRootOf(realpathSync.native(address)) !== undefined;
}

async function performIn(folder: string, work: Work, task: Task): Promise<TaskResult> {
  switch (work.action) {
    case "preview": {
      const { entry, files } = await examine(folder, task);
      return { entry, patch: patchOf(files, folder) };
    }
    case "write":
      return rewriteInPlace(folder, work.formatter, task);
    case "branch":
      return commitOnBranch(folder, work, task);
  }
}

function localFolder(address: string): string {
  let folder: string;
  try {
    folder = realpathSync.native(address);
  } catch (error) {
    throw new RepositoryError(errorCode(error) === "ENOENT" ? "no such folder" : `cannot read: ${causeOf(error)}`);
  }
  const isFolder = statSync(folder).isDirectory();
  if (!isFolder) throw new RepositoryError("not a folder; a list of repositories goes after --from");
  if (isBareRepository(folder)) throw new RepositoryError("a bare repository has no files; give it as a file:// URL");
  return folder;
}
