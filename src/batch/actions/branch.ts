import { existsSync } from "node:fs";
import { type FileResult, isEdited } from "../../files/runner/results.js";
import { writeResults } from "../../files/runner/write-result.js";
import { pathFromRoot } from "../../report/diff.js";
import type { Branch } from "../entry.js";
import { checkoutRootOf } from "../git/checkout.js";
import { Git } from "../git/git.js";
import { type IndexEntry, readIndex, requireCommitted, stage, storesVerbatim } from "../git/index-file.js";
import { Remote } from "../git/remote.js";
import { withWorkTree, type WorkTree } from "../git/work-tree.js";
import { namesInCheckout, toWrite } from "./changes.js";
import { examine } from "./examine.js";
import { format, restore } from "./format.js";
import type { Task } from "./task.js";
import { verify } from "./verify.js";

type Options = NonNullable<Task["branch"]>;

/** Commits the fixes on a new branch that starts at HEAD. The branch appears only after hooks and `--verify` pass. */
export async function commitOnBranch(folder: string, options: Options, task: Task): Promise<void> {
  const root = checkoutRootOf(folder);
  if (root === undefined) throw new Error("not a git repository, which --branch needs");
  const isClone = task.repository.kind === "url";
  const checkout = new Git(root, task.limits);
  const base = await checkout.commitOf("HEAD");
  if (base === undefined && isClone) return;
  if (base === undefined) throw new Error("no commit to start the branch from");

  await withWorkTree(checkout, base, async (tree) => {
    const staged = await stageFixes(tree, tree.copyOf(folder), task);
    if (staged === undefined) {
      if (options.push && !isClone) await requireNothingToPush(tree, options.name);
      return;
    }
    const { commit, reused } = await publish(tree, folder, staged, options, task);
    // From git, since hooks may have added to the commit.
    const range = [reused ? `${commit}^` : base, commit];
    task.patch = await checkout.bytes(["diff-tree", "-r", "--patch", "--binary", "--find-renames", ...range]);
  });
}

/** Returns the tree that results, or nothing if there is no fix. */
async function stageFixes(tree: WorkTree, folder: string, task: Task): Promise<string | undefined> {
  if (!existsSync(folder)) throw new Error(`the folder is not committed in ${tree.checkout.folder}`);
  const index = await readIndex(tree);
  const changed = (await examine(folder, task, tree, index)).files.filter(({ change }) => change);
  if (changed.length === 0) return undefined;
  await requireCommitted(tree.checkout, namesInCheckout(tree.folder, changed));
  const toStage = Array.from(toWrite(changed), (file) => {
    const [name, newName] = [pathFromRoot(tree.folder, file), pathFromRoot(tree.folder, file.movedTo ?? file)];
    const entry = index.get(name) as IndexEntry;
    if (!isEdited(file)) return { ...entry, name, newName };
    // A file that was committed unconverted stays so. Otherwise a later `text` attribute would change all its line ends.
    return { ...entry, name, newName, storage: storesVerbatim(entry, file.before) ? "verbatim" : "converted" } as const;
  });

  const originals = task.formatter ? [...toWrite(changed)] : [];
  write(changed);
  if (task.formatter) {
    const formatted = await format(task.formatter, folder, originals, task);
    // Whatever else it edited or staged stays out of the commit, and out of the hooks' sight.
    const [stuck] = originals.filter(({ movedTo }) => movedTo).flatMap(restore);
    if (stuck !== undefined) throw new Error(stuck);
    await tree.resetTo(tree.base);
    write(formatted);
  }
  return stage(tree, toStage);
}

function write(files: readonly FileResult[]): void {
  const failed = writeResults(files).find(({ error }) => error);
  if (failed) throw new Error(`${failed.path}: ${failed.error?.message}`);
}

/** On the branch itself nothing is left to fix, and "unchanged" would hide that it has not been pushed. */
async function requireNothingToPush({ checkout, base }: WorkTree, name: string): Promise<void> {
  const ref = `refs/heads/${name}`;
  if ((await checkout.query(["symbolic-ref", "--quiet", "HEAD"])) !== ref) return;
  if ((await (await Remote.of(checkout)).tipOf(ref)) === base) return;
  throw new Error(`branch ${name} is checked out and not pushed; switch back and run again, or push it yourself`);
}

async function publish(tree: WorkTree, folder: string, staged: string, options: Options, task: Task): Promise<Branch> {
  const { checkout, base } = tree;
  const { name, message, push } = options;
  const ref = `refs/heads/${name}`;
  const clone = task.repository.kind === "url" ? checkout.folder : undefined;
  let remote: Remote | undefined;
  if (clone) remote = new Remote(checkout, task.repository.address);
  else if (push) remote = await Remote.of(checkout);
  const localTip = await checkout.commitOf(ref);
  const remoteTip = await remote?.tipOf(ref);

  const requireOurs = async (tip: string, where: string, otherwise = ""): Promise<void> => {
    if (clone && (await checkout.commitOf(`${tip}^`)) !== base) await remote?.fetchHistory();
    if (await isEarlierCommit(tree, tip, staged, message)) return;
    throw new Error(`branch ${name} already exists${where} with other changes; choose another --branch${otherwise}`);
  };
  if (remoteTip) await requireOurs(remoteTip, " on the remote");
  if (localTip) await requireOurs(localTip, clone ? ` in ${clone}` : "", clone && ", or delete that clone");
  const existing = remoteTip ?? localTip;
  const commit = existing ?? (await tree.commit(message));

  if (task.verifier) await verify(task.verifier, tree, folder, commit, task);
  // The empty old value makes git refuse if the branch has appeared meanwhile.
  if (localTip === undefined) await checkout.run(["update-ref", "-m", "kwfix batch", ref, commit, ""]);
  const branch = { name, commit, reused: existing !== undefined, pushed: remoteTip !== undefined, clone };
  task.entry = { ...task.entry, branch };
  if (push && !branch.pushed) {
    await remote?.push(ref);
    task.entry = { ...task.entry, branch: { ...branch, pushed: true } };
  }
  return branch;
}

async function isEarlierCommit(tree: WorkTree, tip: string, staged: string, message: string): Promise<boolean> {
  if (await tree.makesSameChange(tip, staged)) return true;
  const [subject = ""] = message.trim().split("\n");
  if (!(await tree.run(["cat-file", "commit", tip])).includes(subject.trim())) return false;

  // A pre-commit hook may have added to the earlier commit. A trial commit shows what it adds.
  const head = await tree.run(["rev-parse", "HEAD"]);
  return tree.makesSameChange(tip, head === tree.base ? await tree.commit(message) : head);
}
