// Writes several files as one change. A journal says what is to be done, so that a later run can finish it.
import * as fs from "node:fs";
import { dirname } from "node:path";
import { causeOf, FileProblem } from "./errors.js";
import { type Rewrite, writeAtomically } from "./write.js";

export const JOURNAL = ".kwfix-rename.json";

export interface Step extends Rewrite {
  readonly path: string;
  readonly movedTo?: string;
}

interface Journal {
  /** That of the journal's own file. A journal that came with a clone or a copy must not write anything. */
  readonly inode: string;
  /** The contents are in base64. */
  readonly steps: readonly (Omit<Step, keyof Rewrite> & Record<keyof Rewrite, string>)[];
}

/** Makes every step, or none. Synchronous, so that no signal handler runs in between. Throws a FileProblem. */
export function writeTogether(journal: string, steps: readonly Step[]): void {
  writeJournal(journal, steps);
  let done = 0;
  try {
    for (; done < steps.length; done++) perform(steps[done] as Step);
  } catch (error) {
    // If this fails too, the journal stays, and has every file's old content.
    for (const step of steps.slice(0, done + 1).reverse()) undo(step);
    fs.rmSync(journal);
    throw new FileProblem(`the rename was not made, because of ${steps[done]?.path}: ${causeOf(error)}`);
  }
  fs.rmSync(journal);
}

/** Finishes what a killed run began, and returns the files that it edits. Throws a FileProblem, and then keeps the journal. */
export function finishJournal(journal: string): string[] {
  const { inode, steps } = JSON.parse(fs.readFileSync(journal, "utf8")) as Journal;
  if (inode !== String(fs.statSync(journal, { bigint: true }).ino)) {
    throw new FileProblem(
      "is a copy of the journal of an interrupted rename; finish that where it began, and delete this file",
    );
  }
  for (const { before, after, ...places } of steps) {
    try {
      perform({ ...places, before: Buffer.from(before, "base64"), after: Buffer.from(after, "base64") });
    } catch (error) {
      const advice = "undo your edit and run kwfix again, or finish by hand and delete this file";
      throw new FileProblem(`an interrupted rename stops at ${places.path} (${causeOf(error)}); ${advice}`);
    }
  }
  fs.rmSync(journal);
  return steps.flatMap(({ path, movedTo = path, before, after }) => (before === after ? [] : movedTo));
}

function writeJournal(journal: string, steps: readonly Step[]): void {
  const copy = `${journal}.${process.pid}.tmp`;
  const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64");
  try {
    if (fs.existsSync(journal)) throw new Error("another rename is under way");
    fs.writeFileSync(copy, "", { mode: 0o600 });
    const content: Journal = {
      inode: String(fs.statSync(copy, { bigint: true }).ino),
      steps: steps.map(({ path, movedTo, before, after }) => ({
        path,
        movedTo,
        before: base64(before),
        after: base64(after),
      })),
    };
    fs.writeFileSync(copy, JSON.stringify(content), { flush: true });
    fs.renameSync(copy, journal);
  } catch (error) {
    fs.rmSync(copy, { force: true });
    throw new FileProblem(`the rename was not made, because ${journal} cannot be written: ${causeOf(error)}`);
  }
}

/** Does what is left of a step. */
function perform({ path, movedTo, before, after }: Step): void {
  if (movedTo !== undefined && !fs.existsSync(path) && fs.existsSync(movedTo)) return;
  if (!fs.readFileSync(path).equals(after)) writeAtomically(path, { before, after });
  if (movedTo !== undefined) moveFile(path, movedTo);
}

function undo({ path, movedTo, before, after }: Step): void {
  if (movedTo !== undefined && !fs.existsSync(path) && fs.existsSync(movedTo)) moveFile(movedTo, path);
  const isWritten = fs.existsSync(path) && fs.readFileSync(path).equals(after) && Buffer.compare(before, after) !== 0;
  if (isWritten) writeAtomically(path, { before: after, after: before });
}

/** As git does, it makes the folders that are missing and removes those that it leaves empty. */
export function moveFile(from: string, to: string): void {
  if (fs.existsSync(to)) throw new Error(`${to} exists`);
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
  for (let folder = dirname(from); fs.readdirSync(folder).length === 0; folder = dirname(folder)) fs.rmdirSync(folder);
}
