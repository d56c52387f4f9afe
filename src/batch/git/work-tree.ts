import { rm } from "node:fs/promises";
import path from "node:path";
import { isRunning } from "../../files/disk/lock.js";
import { makeTemporaryFolder } from "../temporary.js";
import { Git } from "./git.js";

// Followed by the process id, which lets a later run tell what a killed one left behind.
const HOLDER_PREFIX = "kwfix-worktree-";
const LISTING_PREFIX = "worktree ";

/** A temporary work tree of all of `base`. It shares the objects, settings and hooks of `checkout`, and only reads that. */
export class WorkTree extends Git {
  constructor(
    folder: string,
    readonly checkout: Git,
    readonly base: string,
  ) {
    super(folder, checkout.limits);
  }

  /** What stands here for a folder of the checkout. */
  copyOf(folder: string): string {
    return path.join(this.folder, path.relative(this.checkout.folder, folder));
  }

  async resetTo(commit: string): Promise<void> {
    await this.run(["reset", "--quiet", "--hard", commit]);
  }

  /** Commits what is staged, on no branch, and returns the commit. */
  async commit(message: string): Promise<string> {
    // A relative core.hooksPath often names an ignored folder, which a new work tree lacks.
    const hooks = await this.checkout.run(["rev-parse", "--path-format=absolute", "--git-path", "hooks"]);
    await this.run(["commit", "--quiet", "--file=-"], { input: message, options: ["-c", `core.hooksPath=${hooks}`] });
    return this.run(["rev-parse", "HEAD"]);
  }

  /**
   * Whether `commit` is an earlier run's: it makes the change from `base` to `result`, on top of `base` or an ancestor.
   * Content decides, so the commit needs no mark and is also recognised on another machine.
   */
  async makesSameChange(commit: string, result: string): Promise<boolean> {
    const { checkout, base } = this;
    const parent = await checkout.commitOf(`${commit}^`);
    if (parent === undefined) return false;
    const isAncestor = ["merge-base", "--is-ancestor", parent, base];
    if (parent !== base && (await checkout.query(isAncestor)) === undefined) return false;
    return (await changedLines(checkout, parent, commit)) === (await changedLines(checkout, base, result));
  }
}

/** The diff without what depends on the rest of each file. `git patch-id` would also drop indentation. */
async function changedLines(git: Git, from: string, to: string): Promise<string> {
  const lines = (await git.run(["diff-tree", "-r", "--patch", "--text", "--unified=0", from, to])).split("\n");
  return lines.filter((line) => !line.startsWith("@@ ") && !line.startsWith("index ")).join("\n");
}

export async function withWorkTree<T>(checkout: Git, base: string, use: (tree: WorkTree) => Promise<T>): Promise<T> {
  await removeAbandoned(checkout);
  const holder = makeTemporaryFolder(`${HOLDER_PREFIX}${process.pid}-`);
  const tree = new WorkTree(path.join(holder, path.basename(checkout.folder)), checkout, base);
  try {
    // Otherwise git gives the new work tree the user's sparse patterns.
    const options = ["-c", "core.sparseCheckout=false"];
    await checkout.run(["worktree", "add", "--quiet", "--detach", tree.folder, base], { options });
    // A post-checkout hook may have edited files. Those that it added stay, as other hooks and tests may need them.
    await tree.resetTo(base);
    return await use(tree);
  } finally {
    await remove(checkout, tree.folder);
  }
}

async function removeAbandoned(checkout: Git): Promise<void> {
  const listing = await checkout.run(["worktree", "list", "--porcelain"]);
  const [, ...linked] = listing.split("\n").filter((line) => line.startsWith(LISTING_PREFIX));
  for (const folder of linked.map((line) => line.slice(LISTING_PREFIX.length))) {
    const holder = path.basename(path.dirname(folder));
    const pid = holder.startsWith(HOLDER_PREFIX) ? Number.parseInt(holder.slice(HOLDER_PREFIX.length), 10) : 0;
    if (pid > 0 && !isRunning(pid)) await remove(checkout, folder);
  }
}

/** Also after Ctrl-C. A leftover must not turn a finished repository into a failed one, and the next run tries again. */
async function remove(checkout: Git, folder: string): Promise<void> {
  const git = new Git(checkout.folder, { ...checkout.limits, signal: new AbortController().signal });
  await rm(path.dirname(folder), { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  // Not `prune`, which would also forget the user's work trees on unmounted disks.
  await git.run(["worktree", "remove", "--force", "--force", folder]).catch(() => undefined);
}
