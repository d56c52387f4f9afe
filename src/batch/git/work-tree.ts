import { rm } from "node:fs/promises";
import path from "node:path";
import { isRunning } from "../../files/disk/lock.js";
import { makeTemporaryFolder } from "../temporary.js";
import type { Git } from "./git.js";

// Followed by the process id, which lets a later run tell what a killed one left behind.
const HOLDER_PREFIX = "kwfix-worktree-";
const LISTING_PREFIX = "worktree ";

/** Calls `use` with a temporary work tree of all of `commit`. It shares the repository's objects, settings and hooks. */
export async function withWorkTree<T>(git: Git, commit: string, use: (tree: Git) => Promise<T>): Promise<T> {
  await removeAbandoned(git);
  const holder = makeTemporaryFolder(`${HOLDER_PREFIX}${process.pid}-`);
  const folder = path.join(holder, path.basename(git.folder));
  try {
    // Otherwise git gives the new work tree the user's sparse patterns.
    const options = ["-c", "core.sparseCheckout=false"];
    await git.run(["worktree", "add", "--quiet", "--detach", folder, commit], { options });
    const tree = git.at(folder);
    // A post-checkout hook may have edited files. Those that it added stay, as other hooks and tests may need them.
    await tree.run(["reset", "--quiet", "--hard", commit]);
    return await use(tree);
  } finally {
    await remove(git, folder);
  }
}

async function removeAbandoned(git: Git): Promise<void> {
  const listing = await git.run(["worktree", "list", "--porcelain"]);
  const [, ...linked] = listing.split("\n").filter((line) => line.startsWith(LISTING_PREFIX));
  for (const folder of linked.map((line) => line.slice(LISTING_PREFIX.length))) {
    const holder = path.basename(path.dirname(folder));
    if (!holder.startsWith(HOLDER_PREFIX)) continue;
    const pid = Number.parseInt(holder.slice(HOLDER_PREFIX.length), 10);
    if (pid > 0 && !isRunning(pid)) await remove(git, folder);
  }
}

/** A leftover must not turn a finished repository into a failed one, and the next run tries again. */
async function remove(git: Git, folder: string): Promise<void> {
  await rm(path.dirname(folder), { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  // Not `prune`, which would also forget the user's work trees on unmounted disks.
  await git
    .uninterruptible()
    .run(["worktree", "remove", "--force", "--force", folder])
    .catch(() => undefined);
}
