import { existsSync } from "node:fs";
import path from "node:path";
import { isEdited } from "../../files/runner/results.js";
import { writeResults } from "../../files/runner/write-result.js";
import { type ChangedFile, pathFromRoot } from "../../report/diff.js";
import { RepositoryError } from "../batch-error.js";
import { type Branch, emptyEntry } from "../entry.js";
import { checkoutRootOf } from "../git/checkout.js";
import { commitStaged, createBranch, makesSameChange, patchBetween, stage } from "../git/commits.js";
import { Git } from "../git/git.js";
import { type Index, readIndex } from "../git/index-file.js";
import {
  fetchHistory,
  fetchRemoteTip,
  pushBranch,
  type Remote,
  remoteOfCheckout,
  remoteOfClone,
} from "../git/remote.js";
import { requireCommitted } from "../git/uncommitted.js";
import { withWorkTree } from "../git/work-tree.js";
import { changedFiles, examine, namesInCheckout } from "./examine-repository.js";
import { format, restore } from "./format.js";
import type { Task, TaskResult, UserCommand, Workplace } from "./task.js";
import { verify, wasVerified } from "./verify.js";

export interface BranchOptions {
  readonly name: string;
  readonly message: string;
  readonly push: boolean;
  readonly formatter?: UserCommand;
  readonly verifier?: UserCommand;
}

/** Commits the fixes on a new branch that starts at HEAD. The branch appears only after hooks and `--verify` pass. */
export async function commitOnBranch(folder: string, options: BranchOptions, task: Task): Promise<TaskResult> {
  const root = checkoutRootOf(folder);
  if (root === undefined) throw new RepositoryError("not a git repository, which --branch needs");
  const checkout = new Git(root, task.limits);
  const base = await checkout.commitOf("HEAD");
  if (base === undefined) {
    if (task.repository.kind === "url") return { entry: emptyEntry(task.repository.label) };
    throw new RepositoryError("no commit to start the branch from");
  }

  return withWorkTree(checkout, base, async (tree) => {
    const place = { checkout, tree, base, folder: path.join(tree.folder, path.relative(root, folder)) };
    if (!existsSync(place.folder)) throw new RepositoryError(`the folder is not committed in ${root}`);
    const index = await readIndex(tree);
    const overrides = { ...task.overrides, copy: { folder: tree.folder, original: root } };
    const { entry, files } = await examine(place.folder, { ...task, overrides }, { index });
    const changed = changedFiles(files);
    if (changed.length === 0) {
      if (options.push && task.repository.kind === "folder") await requireNothingToPush(checkout, options.name, base);
      return { entry };
    }

    const staged = await stageChanges(place, index, changed, options.formatter, task);
    const branch = await publish(place, staged, options, task, (made) => task.note({ ...entry, branch: made }));
    // From git, since hooks may have added to the commit.
    const patch = await patchBetween(checkout, branch.reused ? `${branch.commit}^` : base, branch.commit);
    return { entry: { ...entry, branch }, patch };
  });
}

/** On the branch itself nothing is left to fix, and "unchanged" would hide that it has not been pushed. */
async function requireNothingToPush(checkout: Git, name: string, head: string): Promise<void> {
  const ref = `refs/heads/${name}`;
  if ((await checkout.query(["symbolic-ref", "--quiet", "HEAD"])) !== ref) return;
  if ((await fetchRemoteTip(checkout, await remoteOfCheckout(checkout), ref)) === head) return;
  throw new RepositoryError(
    `branch ${name} is checked out and not pushed; switch back and run again, or push it yourself`,
  );
}

async function stageChanges(
  { checkout, tree, base, folder }: Workplace,
  index: Index,
  changed: readonly ChangedFile[],
  formatter: UserCommand | undefined,
  task: Task,
): Promise<string> {
  await requireCommitted(checkout, namesInCheckout(tree.folder, changed));
  write(changed);
  if (formatter) {
    const formatted = await format(formatter, folder, changed, task);
    // Whatever else it edited or staged stays out of the commit, and out of the hooks' sight.
    const [stuck] = changed.filter(({ movedTo }) => movedTo).flatMap(restore);
    if (stuck !== undefined) throw new RepositoryError(stuck);
    await tree.run(["reset", "--quiet", "--hard", base]);
    write(formatted);
  }
  const files = changed.map((file) => ({
    name: pathFromRoot(tree.folder, file),
    newName: pathFromRoot(tree.folder, file.movedTo ?? file),
    before: isEdited(file) ? file.before : undefined,
  }));
  return stage(tree, index, files);
}

function write(files: readonly ChangedFile[]): void {
  const failed = writeResults(files).find(({ error }) => error);
  if (failed) throw new RepositoryError(`${failed.path}: ${failed.error?.message}`);
}

async function publish(
  place: Workplace,
  staged: string,
  { name, message, push, verifier }: BranchOptions,
  task: Task,
  onCreated: (branch: Branch) => void,
): Promise<Branch> {
  const { checkout, tree } = place;
  const ref = `refs/heads/${name}`;
  const remote = await remoteToConsult(checkout, push, task);
  const localTip = await checkout.commitOf(ref);
  const remoteTip = remote && (await fetchRemoteTip(checkout, remote, ref));

  const clone = task.repository.kind === "url" ? checkout.folder : undefined;
  const requireOurs = async (tip: string, where: string, otherwise = ""): Promise<void> => {
    if (remote?.shallow && (await checkout.commitOf(`${tip}^`)) !== place.base) await fetchHistory(checkout, remote);
    if (await isEarlierCommit(place, tip, staged, message)) return;
    const advice = `choose another --branch${otherwise}`;
    throw new RepositoryError(`branch ${name} already exists${where} with other changes; ${advice}`);
  };
  if (remoteTip) await requireOurs(remoteTip, " on the remote");
  if (localTip) await requireOurs(localTip, clone ? ` in ${clone}` : "", clone && ", or delete that clone");
  const existing = remoteTip ?? localTip;
  const commit = existing ?? (await commitStaged(checkout, tree, message));

  if (verifier && !wasVerified(verifier, commit, task)) await verify(verifier, place, commit, task);
  if (localTip === undefined) await createBranch(checkout, ref, commit);
  const branch = { name, commit, reused: existing !== undefined, pushed: remoteTip !== undefined, clone };
  if (!push || !remote || branch.pushed) return branch;

  onCreated(branch);
  await pushBranch(checkout, remote, ref);
  return { ...branch, pushed: true };
}

async function remoteToConsult(checkout: Git, push: boolean, { repository }: Task): Promise<Remote | undefined> {
  if (repository.kind === "url") return remoteOfClone(repository.address);
  return push ? remoteOfCheckout(checkout) : undefined;
}

async function isEarlierCommit(place: Workplace, tip: string, staged: string, message: string): Promise<boolean> {
  const { checkout, tree, base } = place;
  if (await makesSameChange(checkout, tip, base, staged)) return true;
  if (!(await mentions(checkout, tip, message))) return false;

  // A pre-commit hook may have added to the earlier commit. A trial commit, on no branch, shows what it adds.
  const head = await tree.run(["rev-parse", "HEAD"]);
  return makesSameChange(checkout, tip, base, head === base ? await commitStaged(checkout, tree, message) : head);
}

async function mentions(git: Git, commit: string, message: string): Promise<boolean> {
  const [subject = ""] = message.trim().split("\n");
  return (await git.run(["cat-file", "commit", commit])).includes(subject.trim());
}
