import path from "node:path";
import { readBefore } from "../../files/disk/delta.js";
import { causeOf } from "../../files/disk/errors.js";
import { type FileResult, isEdited, type RunResult } from "../../files/runner/results.js";
import { runFiles } from "../../files/runner/run.js";
import { type ChangedFile, diffOf, movesLast, pathFromRoot } from "../../report/diff.js";
import { location } from "../../report/text.js";
import { RepositoryError } from "../batch-error.js";
import { type Entry, entryOf } from "../entry.js";
import { checkoutRootOf } from "../git/checkout.js";
import type { Index } from "../git/index-file.js";
import type { Task } from "./task.js";

interface ExamineOptions {
  /** If given, only its files count. */
  readonly index?: Index;
  /** Whether to finish first a rename that a kill interrupted. */
  readonly writes?: boolean;
}

/** Works out the fixes under `folder`, a real path, and writes none of them. */
export async function examine(
  folder: string,
  task: Task,
  { index, writes }: ExamineOptions = {},
): Promise<RunResult & { readonly entry: Entry }> {
  const { repository, pool, note } = task;
  const checkout = checkoutRootOf(folder);
  // Otherwise a commit made in a temporary work tree could differ from its preview.
  const configCeiling = checkout ?? folder;
  // A submodule's files belong to neither this repository's patch nor its commit.
  const overrides = { ...task.overrides, configCeiling, skipsNestedCheckouts: true };
  const whole = await runFiles({ root: folder, paths: ["."], overrides, pool, writes });
  // An error about a folder or a configuration file always counts, as tracked files were passed over for it.
  const isUntracked = (file: FileResult): boolean =>
    index !== undefined && !file.isUnvisited && !index.has(pathFromRoot(checkout ?? folder, file));
  const run = { ...whole, files: whole.files.filter((file) => !isUntracked(file)) };

  const entry = entryOf(repository.label, run);
  note(entry);
  const [broken] = run.files;
  if (run.totals.files === 0 && broken?.error) {
    throw new RepositoryError(`${location(broken.path, broken.error)}: ${broken.error.message}`);
  }
  const needed = whole.files.find((file) => file.isRenamed && isEdited(file) && isUntracked(file));
  if (needed) throw new RepositoryError(`a rename needs ${needed.path}, which git does not track; exclude it`);
  const nested = run.files.find((file) => file.movedTo && checkoutRootOf(path.dirname(file.realPath)) !== checkout);
  if (nested) throw new RepositoryError(`a rename would move ${nested.path}, which belongs to another checkout`);
  return { ...run, entry };
}

export function changedFiles(files: readonly (FileResult | ChangedFile)[]): ChangedFile[] {
  return files.flatMap((file) => {
    if ("before" in file) return file;
    const { path, realPath, change } = file;
    try {
      return change ? { ...file, change, before: readBefore(realPath, change) } : [];
    } catch (error) {
      throw new RepositoryError(`${path}: ${causeOf(error)}`);
    }
  });
}

/** The names that git has for these files, before and after their moves. */
export function namesInCheckout(root: string, files: readonly ChangedFile[]): string[] {
  return files.flatMap((file) => (file.movedTo ? [file, file.movedTo] : file)).map((file) => pathFromRoot(root, file));
}

/** The patch applies at the root of the checkout, also if `folder` is only a part of it. */
export function patchOf(files: readonly (FileResult | ChangedFile)[], folder: string): Buffer | undefined {
  const root = checkoutRootOf(folder) ?? folder;
  // One at a time, so that a preview holds no more than one file.
  const diffs = movesLast(files).flatMap((file) => changedFiles([file]).map((it) => diffOf(root, it)));
  return diffs.length > 0 ? Buffer.concat(diffs) : undefined;
}
