// Writes several files as one change. A journal says what is to be done, so that a later run can finish it or take it
// back. All of it is synchronous, so that no signal handler runs in between.
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { type Delta, hashOf, inverseOf, readBefore } from "./delta.js";
import { causeOf, FileProblem } from "./errors.js";
import { JOURNAL, pathsOf, readJournal, type Step, writeJournal } from "./journal-file.js";
import { isLocked, tryLock, unlock } from "./lock.js";
import { commonFolder, foldersFrom, withSlashes } from "./paths.js";
import { statsOfLink } from "./read.js";
import { removeLeftovers, writeDelta } from "./write.js";

const LOCK = ".kwfix-rename.lock";

/** A folder with one of these has a rename that is under way, or was interrupted. */
export const RENAME_MARKS: readonly string[] = [JOURNAL, LOCK];

const UNDER_WAY = "another run of kwfix is making a rename here, so this one writes nothing";

export interface FileChange extends Pick<Step, "path" | "movedTo"> {
  readonly delta: Delta;
}

/** Those with a mark, among these real folders and all above them. */
export function markedFolders(folders: readonly string[]): string[] {
  const all = new Set([...new Set(folders)].flatMap(foldersFrom));
  return [...all].filter((folder) => RENAME_MARKS.some((name) => statsOfLink(join(folder, name))));
}

/** Makes every change, or none. */
export function writeTogether(changes: readonly FileChange[]): void {
  const paths = pathsOf(changes);
  // It depends on the files alone, so two runs that make one rename want one lock.
  const folder = commonFolder(paths);
  withLock(folder, () => {
    const others = markedFolders(paths.map((path) => dirname(path))).filter((it) => it !== folder);
    if (hasJournal(folder) || others.some((it) => hasJournal(it) || isLocked(join(it, LOCK)))) {
      throw new Error("another run of kwfix began a rename of these files");
    }
    const steps = changes.map(({ delta, ...step }) => naming(folder, step, () => prepared(step, delta)));
    writeJournal(folder, steps);
    let done = 0;
    try {
      for (const step of steps) {
        naming(folder, step, () => redo(step));
        done++;
      }
    } catch (error) {
      // The step that failed may be half done. The journal stays if an earlier one cannot be taken back.
      const stuck = steps.slice(0, done + 1).map(undo);
      if (!stuck.slice(0, done).some(Boolean)) close(folder, steps);
      throw error;
    }
    close(folder, steps);
  });
}

/** For a run that does not write. Throws a FileProblem if the folder has a rename that has not ended. */
export function requireNoRename(folder: string): void {
  if (isLocked(join(folder, LOCK))) throw new FileProblem(UNDER_WAY);
  if (hasJournal(folder)) throw pending(folder, readJournal(folder));
}

/**
 * Finishes what a killed run began, if `mayWrite` allows each file, and returns the files of that rename. Otherwise it
 * keeps the journal, and throws.
 */
export function finishRename(folder: string, mayWrite: (path: string) => boolean): Step[] {
  return withJournal(folder, (steps) => {
    // Nothing was written yet, or someone has put it all back, and then it must not be done again.
    if (steps.every((step) => stateOf(step) === "untouched")) return [];
    if (steps.some((step) => !mayWrite(step.path) || stateOf(step) === "changed")) throw pending(folder, steps);
    for (const step of steps) naming(folder, step, () => redo(step));
    return steps;
  });
}

/** Takes back what a killed run began. Returns the files that stay as they are, since someone has changed them. */
export function abandonRename(folder: string, mayWrite: (path: string) => boolean): string[] {
  return withJournal(folder, (steps) => {
    if (!steps.every(({ path }) => mayWrite(path))) throw pending(folder, steps);
    return steps.flatMap((step) => naming(folder, step, () => undo(step)) ?? []);
  });
}

function pending(folder: string, steps: readonly Step[]): FileProblem {
  const changed = steps.find((step) => stateOf(step) === "changed");
  const first = changed ? `undo the later change to ${withSlashes(relative(folder, changed.path))} and ` : "";
  return new FileProblem(
    `an interrupted rename is pending, and nothing is written until it ends: to finish it, ${first}run kwfix on this ` +
      "file's folder with reserved-names on; to take it back, run kwfix --abandon-rename on that folder",
  );
}

function withLock<T>(folder: string, action: () => T): T {
  const lock = join(folder, LOCK);
  if (!tryLock(lock)) throw new FileProblem(UNDER_WAY);
  try {
    removeLeftovers(folder);
    return action();
  } finally {
    unlock(lock);
  }
}

/** The journal goes once `end` has returned. A kill may have left only the lock. */
function withJournal<T>(folder: string, end: (steps: Step[]) => T[]): T[] {
  return withLock(folder, () => {
    if (!hasJournal(folder)) return [];
    const steps = readJournal(folder);
    const result = end(steps);
    close(folder, steps);
    return result;
  });
}

function close(folder: string, steps: readonly Step[]): void {
  for (const parent of new Set(pathsOf(steps).map((path) => dirname(path)))) {
    removeLeftovers(parent);
    removeEmptyFolders(parent);
  }
  fs.rmSync(join(folder, JOURNAL));
}

function naming<T>(folder: string, { path }: Step, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Error(`${withSlashes(relative(folder, path))}: ${causeOf(error)}`, { cause: error });
  }
}

function prepared(step: Step, delta: Delta): Step {
  if (delta.hash) return { ...step, redo: delta, undo: inverseOf(readBefore(step.path, delta), delta.edits) };
  if (stateOf(step) === "changed") throw new Error("the file changed after it was read");
  return step;
}

/** "changed" means by someone else. */
function stateOf({ path, movedTo, redo, undo }: Step): "untouched" | "begun" | "changed" {
  if (movedTo !== undefined && fs.existsSync(movedTo)) return fs.existsSync(path) ? "changed" : "begun";
  if (!fs.existsSync(path)) return "changed";
  if (!redo || fits(path, redo)) return "untouched";
  return fits(path, undo) ? "begun" : "changed";
}

/** Does what is left of a step. */
function redo({ path, movedTo, redo, undo }: Step): void {
  if (movedTo !== undefined && !fs.existsSync(path) && fs.existsSync(movedTo)) return;
  if (redo && !fits(path, undo)) writeDelta(path, redo);
  if (movedTo !== undefined) moveFile(path, movedTo);
}

/** Takes back what is done of a step, or returns the file that it must leave. */
function undo({ path, movedTo, redo, undo }: Step): string | undefined {
  if (movedTo !== undefined && fs.existsSync(movedTo)) {
    // `git checkout .` brings the old file back, and leaves the new one.
    if (!fs.existsSync(path)) moveFile(movedTo, path);
    else if (undo ? fits(movedTo, undo) : fs.readFileSync(movedTo).equals(fs.readFileSync(path))) fs.rmSync(movedTo);
    else return movedTo;
  }
  if (!undo || !fs.existsSync(path) || fits(path, redo)) return undefined;
  if (!fits(path, undo)) return path;
  writeDelta(path, undo);
  return undefined;
}

function fits(path: string, delta: Delta | undefined): boolean {
  return hashOf(fs.readFileSync(path)) === delta?.hash;
}

function hasJournal(folder: string): boolean {
  return statsOfLink(join(folder, JOURNAL)) !== undefined;
}

/** As git does, it makes the folders that are missing and removes those that it leaves empty. */
export function moveFile(from: string, to: string): void {
  if (fs.existsSync(to)) throw new Error(`${to} exists`);
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
  removeEmptyFolders(dirname(from));
}

function removeEmptyFolders(innermost: string): void {
  for (const folder of foldersFrom(innermost).filter((it) => fs.existsSync(it))) {
    if (fs.readdirSync(folder).length > 0) return;
    fs.rmdirSync(folder);
  }
}
