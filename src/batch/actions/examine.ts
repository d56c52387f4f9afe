import path from "node:path";
import { type FileResult, isEdited, type RunResult } from "../../files/runner/results.js";
import { runFiles } from "../../files/runner/run.js";
import { pathFromRoot } from "../../report/diff.js";
import { location } from "../../report/text.js";
import { entryOf } from "../entry.js";
import { checkoutRootOf } from "../git/checkout.js";
import type { Index } from "../git/index-file.js";
import type { WorkTree } from "../git/work-tree.js";
import { madeBy, patchOf } from "./changes.js";
import type { Task } from "./task.js";

/**
 * Works out the fixes under `folder`, a real path, and writes none of them. In a temporary work tree, only the files of
 * its index count. Before a rewrite in place, it finishes a rename that a kill interrupted.
 */
export async function examine(folder: string, task: Task, tree?: WorkTree, index?: Index): Promise<RunResult> {
  const checkout = checkoutRootOf(folder);
  const overrides = {
    ...task.overrides,
    copy: tree && { folder: tree.folder, original: tree.checkout.folder },
    // Otherwise a commit made in a temporary work tree could differ from its preview.
    configCeiling: checkout ?? folder,
    // A submodule's files belong to neither this repository's patch nor its commit.
    skipsNestedCheckouts: true,
  };
  const whole = await runFiles({
    root: folder,
    paths: ["."],
    overrides,
    pool: task.pool,
    writes: task.action === "write",
  });
  // An error about a folder or a configuration file always counts, as tracked files were passed over for it.
  const isUntracked = (file: FileResult): boolean =>
    index !== undefined && !file.isUnvisited && !index.has(pathFromRoot(checkout ?? folder, file));
  const run = { ...whole, files: whole.files.filter((file) => !isUntracked(file)) };
  task.entry = entryOf(task.repository.label, run);
  // A finished rename stays written, whatever fails from here on.
  task.patch = run.finishedRename && patchOf(madeBy(run.finishedRename, folder), folder);

  const [broken] = run.files;
  if (run.totals.files === 0 && broken?.error) {
    throw new Error(`${location(broken.path, broken.error)}: ${broken.error.message}`);
  }
  const needed = whole.files.find((file) => file.isRenamed && isEdited(file) && isUntracked(file));
  if (needed) throw new Error(`a rename needs ${needed.path}, which git does not track; exclude it`);
  const nested = run.files.find((file) => file.movedTo && checkoutRootOf(path.dirname(file.realPath)) !== checkout);
  if (nested) throw new Error(`a rename would move ${nested.path}, which belongs to another checkout`);
  return run;
}
