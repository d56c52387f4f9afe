import type { Git } from "./git.js";
import { hashFiles, storesVerbatim, type Index, type IndexEntry } from "./index-file.js";

/** Its names are paths from the root. */
export interface FileToStage {
  readonly name: string;
  readonly newName: string;
  /** Its earlier bytes. Absent if it only moves. */
  readonly before?: Uint8Array;
}

/** Stages tracked files, and returns the tree that results. */
export async function stage(tree: Git, index: Index, files: readonly FileToStage[]): Promise<string> {
  // A file that was committed unconverted stays so. Otherwise a later `text` attribute would change all its line ends.
  const verbatim: string[] = [];
  const converted: string[] = [];
  for (const { name, newName, before } of files) {
    if (before) (storesVerbatim(index.get(name) as IndexEntry, before) ? verbatim : converted).push(newName);
  }
  const hashes = [
    ...(await hashFiles(tree, verbatim, ["-w", "--no-filters"])),
    ...(await hashFiles(tree, converted, ["-w"])),
  ];
  const newBlobs = new Map([...verbatim, ...converted].map((name, at) => [name, hashes[at]]));
  const entries = files.map(({ name, newName }) => {
    const { mode, blob } = index.get(name) as IndexEntry;
    // Mode 0 removes an entry.
    const removal = name === newName ? "" : `0 ${blob}\t${name}\0`;
    return `${removal}${mode} ${newBlobs.get(newName) ?? blob}\t${newName}\0`;
  });
  await tree.run(["update-index", "-z", "--index-info"], { input: entries.join("") });
  return tree.run(["write-tree"]);
}

/** The change from one commit to another, for `git apply` at the root. */
export function patchBetween(git: Git, from: string, to: string): Promise<Buffer> {
  return git.bytes(["diff-tree", "-r", "--patch", "--binary", "--find-renames", from, to]);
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
