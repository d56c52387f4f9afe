import type { Git } from "./git.js";

/** Stages `files`, given from the root, and returns the tree that results. */
export async function stage(tree: Git, files: readonly string[]): Promise<string> {
  await tree.run(["update-index", "-z", "--stdin"], { input: files.map((file) => `${file}\0`).join("") });
  return tree.run(["write-tree"]);
}

/** Commits what is staged in `tree`, with the hooks and signing of `checkout`, and returns the commit. */
export async function commitStaged(checkout: Git, tree: Git, message: string): Promise<string> {
  // A relative core.hooksPath often names an ignored folder, which a new work tree lacks.
  const hooks = await checkout.run(["rev-parse", "--path-format=absolute", "--git-path", "hooks"]);
  await tree.run(["commit", "--quiet", "--file=-"], { input: message, options: ["-c", `core.hooksPath=${hooks}`] });
  return tree.run(["rev-parse", "HEAD"]);
}

/**
 * Whether `commit` is an earlier run's: it makes the change from `base` to `result`, on top of `base` or an ancestor.
 * Content decides, so the commit needs no mark and is also recognised on another machine.
 */
export async function makesSameChange(git: Git, commit: string, base: string, result: string): Promise<boolean> {
  const parent = await git.commitOf(`${commit}^`);
  if (parent === undefined) return false;
  if (parent !== base && !(await isAncestor(git, parent, base))) return false;
  return (await changedLines(git, parent, commit)) === (await changedLines(git, base, result));
}

export async function createBranch(git: Git, ref: string, commit: string): Promise<void> {
  // The empty old value makes git refuse if the branch has appeared meanwhile.
  await git.run(["update-ref", "-m", "kwfix batch", ref, commit, ""]);
}

export async function isBranchName(git: Git, name: string): Promise<boolean> {
  if (name.startsWith("-") || name === "HEAD") return false;
  return (await git.query(["check-ref-format", `refs/heads/${name}`])) !== undefined;
}

async function isAncestor(git: Git, ancestor: string, commit: string): Promise<boolean> {
  return (await git.query(["merge-base", "--is-ancestor", ancestor, commit])) !== undefined;
}

/** The diff without what depends on the rest of each file. `git patch-id` would also drop indentation. */
async function changedLines(git: Git, from: string, to: string): Promise<string> {
  const diff = await git.run(["diff-tree", "-r", "--patch", "--text", "--unified=0", from, to]);
  return diff
    .split("\n")
    .filter((line) => !line.startsWith("@@ ") && !line.startsWith("index "))
    .join("\n");
}
