import { hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Location } from "../../files/discovery/discover.js";
import { deltaOf, readBefore, replacing, withEdits } from "../../files/disk/delta.js";
import { describeError } from "../../files/disk/errors.js";
import type { Step } from "../../files/disk/journal-file.js";
import { withSlashes } from "../../files/disk/paths.js";
import { isEdited, isLeft } from "../../files/runner/results.js";
import { writeResults } from "../../files/runner/write-result.js";
import type { ChangedFile } from "../../report/diff.js";
import { entryOf } from "../entry.js";
import { commandError } from "../errors.js";
import { checkoutRootOf } from "../git/checkout.js";
import { Git } from "../git/git.js";
import { requireCommitted } from "../git/index-file.js";
import type { Rewrite } from "../store/records.js";
import { changedFiles, examine, namesInCheckout, patchOf } from "./examine.js";
import { format, restore } from "./format.js";
import type { Task } from "./task.js";

/** Stands for the hash of a file that is not read. */
const ONLY_MOVED = "";

export async function rewriteInPlace(folder: string, task: Task): Promise<void> {
  const { formatter, slot } = task;
  const run = await examine(folder, task);
  const changed = changedFiles(run.files);
  const finished = run.finishedRename?.map((step) => asChangedFile(step, folder)) ?? [];
  const root = checkoutRootOf(folder);
  if (root !== undefined && changed.length > 0) {
    await requireCommitted(new Git(root, task.limits), namesInCheckout(root, changed));
  }
  task.limits.signal.throwIfAborted();

  // Files that an earlier run rewrote have no findings any more, so only its checkpoint knows the whole change.
  const earlier = slot.checkpoint.read()?.rewrite;
  const continued = earlier && isContinuedBy(earlier, changed, folder) ? earlier : undefined;
  const planned = continued
    ? { entry: continued.entry, patch: Buffer.from(continued.patch, "base64") }
    : { entry: task.entry, patch: patchOf(changed, folder) };
  if (!continued && planned.patch) {
    const hashes = Object.fromEntries(changed.map((file) => [newPathOf(file), newHashOf(file)]));
    const originals = formatter && originalsOf(changed);
    slot.checkpoint.save({
      rewrite: { entry: planned.entry, patch: planned.patch.toString("base64"), hashes, originals },
    });
  }

  const after = { ...run, files: writeResults(run.files) };
  const writtenPaths = new Set(after.files.filter(({ change }) => change).map(({ realPath }) => realPath));
  const written = changed.filter(({ realPath }) => writtenPaths.has(realPath));
  const isWhole = written.length === changed.length;
  const isPlanned = isWhole && (continued !== undefined || finished.length === 0);
  const done = withFinished(finished, written);
  const result = isPlanned ? planned : { entry: entryOf(task.repository.label, after), patch: patchOf(done, folder) };
  if (!formatter || !result.patch) return void Object.assign(task, result);
  try {
    const files = continued && isWhole ? filesOf(continued, folder) : done;
    task.patch = patchOf(await format(formatter, folder, files, task), folder);
    task.entry = result.entry;
  } catch (error) {
    // Fixed files have no findings, so the next run would never format them. Those that a killed run wrote stay, as
    // someone may have edited them since, and its checkpoint still names them.
    const stuck = written.flatMap(restore);
    throw commandError(describeError(error), stuck.join("\n"));
  }
}

/** A file of an interrupted rename that this run has just finished. The journal tells what it held before. */
function asChangedFile({ path: from, movedTo, redo, undo }: Step, folder: string): ChangedFile {
  const at = (realPath: string): Location => ({ path: withSlashes(path.relative(folder, realPath)), realPath });
  const before = undo ? withEdits(readBefore(movedTo ?? from, undo), undo.edits) : Buffer.alloc(0);
  const move = movedTo === undefined ? undefined : { ...at(movedTo), group: "" };
  return { ...at(from), findings: [], change: redo ?? { edits: [] }, before, movedTo: move };
}

/** Both lists as one. A file that was changed again after its rename gets one change for the two. */
function withFinished(finished: readonly ChangedFile[], written: readonly ChangedFile[]): ChangedFile[] {
  const files = new Map(finished.map((file) => [newPathOf(file), file]));
  for (const second of written) {
    const first = files.get(second.path);
    files.set(second.path, first ? inOneStep(first, second) : second);
  }
  return [...files.values()];
}

function inOneStep(first: ChangedFile, second: ChangedFile): ChangedFile {
  const movedTo = second.movedTo ?? first.movedTo;
  if (!isEdited(second)) return { ...first, movedTo };
  const { before } = isEdited(first) ? first : second;
  return { ...first, movedTo, before, change: replacing(before, withEdits(second.before, second.change.edits)) };
}

/** Whether writing `remaining` leaves the folder just as the earlier run meant to. */
function isContinuedBy({ hashes, originals }: Rewrite, remaining: readonly ChangedFile[], folder: string): boolean {
  const toWrite = new Set(remaining.map(newPathOf));
  // What a formatter made of a file is not known.
  const isWritten = (file: string, wanted: string): boolean =>
    existsSync(file) &&
    (originals !== undefined || wanted === ONLY_MOVED || hash("sha256", readFileSync(file)) === wanted);
  const wasPlanned = (file: ChangedFile): boolean =>
    isEdited(file) ? hashes[newPathOf(file)] === newHashOf(file) : newPathOf(file) in hashes;
  const others = Object.entries(hashes).filter(([name]) => !toWrite.has(name));
  return remaining.every(wasPlanned) && others.every(([name, wanted]) => isWritten(path.join(folder, name), wanted));
}

function originalsOf(files: readonly ChangedFile[]): Record<string, string> {
  return Object.fromEntries(files.map((file) => [newPathOf(file), file.before.toString("base64")]));
}

function newHashOf(file: ChangedFile): string {
  return isEdited(file) ? hash("sha256", withEdits(file.before, file.change.edits)) : ONLY_MOVED;
}

function newPathOf(file: ChangedFile): string {
  return (file.movedTo ?? file).path;
}

/** All the files of a rewrite, whichever run wrote them. Their new content is left to be read from the disk. */
function filesOf({ entry, originals = {} }: Rewrite, folder: string): ChangedFile[] {
  const at = (name: string): Location => ({ path: name, realPath: path.join(folder, name) });
  const moves = new Map(entry.moves?.map((move) => [move.to, move]));
  const edited = new Set(entry.findings.filter((it) => !isLeft(it)).map((it) => it.path));
  return Object.entries(originals).map(([name, content]) => {
    const move = moves.get(name);
    const oldName = move?.path ?? name;
    const before = Buffer.from(content, "base64");
    const change = edited.has(oldName) ? deltaOf(before, []) : { edits: [] };
    return { ...at(oldName), findings: [], change, before, movedTo: move && { ...at(name), group: move.group } };
  });
}
