import { hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Location } from "../../files/discovery/discover.js";
import { deltaOf, inverseOf, withEdits } from "../../files/disk/delta.js";
import { describeError } from "../../files/disk/errors.js";
import type { Step } from "../../files/disk/journal-file.js";
import { type FileResult, isEdited, isLeft } from "../../files/runner/results.js";
import { writeResults } from "../../files/runner/write-result.js";
import type { ChangedFile } from "../../report/diff.js";
import { entryOf } from "../entry.js";
import { commandError } from "../errors.js";
import { checkoutRootOf } from "../git/checkout.js";
import { Git } from "../git/git.js";
import { requireCommitted } from "../git/index-file.js";
import type { Rewrite } from "../store/records.js";
import { madeBy, namesInCheckout, patchOf, toWrite } from "./changes.js";
import { examine } from "./examine.js";
import { format, restore } from "./format.js";
import type { Task } from "./task.js";

/** Stands for the hash of a file that is not read. */
const ONLY_MOVED = "";

export async function rewriteInPlace(folder: string, task: Task): Promise<void> {
  const run = await examine(folder, task);
  const changed = run.files.filter(({ change }) => change);
  const root = checkoutRootOf(folder);
  if (root !== undefined && changed.length > 0) {
    await requireCommitted(new Git(root, task.limits), namesInCheckout(root, changed));
  }
  task.limits.signal.throwIfAborted();

  // Files that an earlier run rewrote have no findings any more, so only its checkpoint knows the whole change.
  const hashes = byNewPath(changed, newHashOf);
  const earlier = task.slot.checkpoint.read()?.rewrite;
  const isContinued = earlier !== undefined && leadsToSameEnd(earlier, hashes, folder);
  const plan = isContinued ? earlier : savePlan(changed, hashes, folder, task);

  const steps = Array.from(toWrite(changed), stepOf);
  const files = writeResults(run.files);
  const writtenPaths = new Set(files.filter(({ change }) => change).map(({ realPath }) => realPath));
  const written = steps.filter((step) => writtenPaths.has(step.path));
  const done = [...(run.finishedRename ?? []), ...written];
  // The plan is not the whole story if a write failed, or if this run finished a rename that the plan knows nothing of.
  const isAsPlanned = written.length === steps.length && (isContinued || !run.finishedRename);
  const record = isAsPlanned ? plan : undefined;
  let patch = record ? Buffer.from(record.patch, "base64") : patchOf(madeBy(done, folder), folder);

  if (task.formatter && patch) {
    const own = [...madeBy(written, folder)];
    let toFormat = run.finishedRename ? [...madeBy(done, folder)] : own;
    if (isContinued && isAsPlanned) toFormat = filesOf(earlier, folder);
    const formatted = await format(task.formatter, folder, toFormat, task).catch((error: unknown) => {
      // Fixed files have no findings, so the next run would never format them. Those that a killed run wrote stay, as
      // someone may have edited them since, and its checkpoint still names them.
      throw commandError(describeError(error), own.flatMap(restore).join("\n"));
    });
    patch = patchOf(formatted, folder);
  }
  task.patch = patch;
  task.entry = record?.entry ?? entryOf(task.repository.label, { ...run, files });
}

/** Writes the checkpoint, unless nothing is to change. The old contents go only to the disk. */
function savePlan(files: FileResult[], hashes: Rewrite["hashes"], folder: string, task: Task): Rewrite | undefined {
  const patch = patchOf(toWrite(files), folder)?.toString("base64");
  if (patch === undefined) return undefined;
  const plan = { entry: task.entry, patch, hashes };
  const originals = task.formatter && byNewPath(files, ({ before }) => before.toString("base64"));
  task.slot.checkpoint.save({ rewrite: { ...plan, originals } });
  return plan;
}

/** Whether writing the files with these `hashes` leaves the folder just as the earlier run meant to. */
function leadsToSameEnd(earlier: Rewrite, hashes: Rewrite["hashes"], folder: string): boolean {
  const wasPlanned = ([name, next]: [string, string]): boolean =>
    next === ONLY_MOVED ? name in earlier.hashes : next === earlier.hashes[name];
  const isWritten = ([name, planned]: [string, string]): boolean => {
    const file = path.join(folder, name);
    // What a formatter made of a file is not known.
    const isKnown = earlier.originals === undefined && planned !== ONLY_MOVED;
    return existsSync(file) && (!isKnown || hash("sha256", readFileSync(file)) === planned);
  };
  const others = Object.entries(earlier.hashes).filter(([name]) => !Object.hasOwn(hashes, name));
  return Object.entries(hashes).every(wasPlanned) && others.every(isWritten);
}

function byNewPath(files: readonly FileResult[], valueOf: (file: ChangedFile) => string): Record<string, string> {
  return Object.fromEntries(Array.from(toWrite(files), (file) => [(file.movedTo ?? file).path, valueOf(file)]));
}

function newHashOf(file: ChangedFile): string {
  return isEdited(file) ? hash("sha256", withEdits(file.before, file.change.edits)) : ONLY_MOVED;
}

/** With the edits that take it back, which stand for the old content once the file is written. */
function stepOf(file: ChangedFile): Step {
  const places = { path: file.realPath, movedTo: file.movedTo?.realPath };
  return isEdited(file) ? { ...places, redo: file.change, undo: inverseOf(file.before, file.change.edits) } : places;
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
