// The journal as it is stored. Anyone may have made the file, so nothing in it is trusted.
import * as fs from "node:fs";
import { join, relative } from "node:path";
import type { TextEdit } from "../../engine/types.js";
import { type Delta, replacing } from "./delta.js";
import { FileProblem } from "./errors.js";
import { commonFolder, foldersFrom, pathWithin, withRealFolders, withSlashes } from "./paths.js";
import { temporaryIn } from "./write.js";

export const JOURNAL = ".kwfix-rename.json";

/** One file is edited, and then moved. Its paths are stored relative to the journal. */
export interface Step {
  readonly path: string;
  readonly movedTo?: string;
  /** Both are absent for a file that only moves. */
  readonly redo?: Delta;
  readonly undo?: Delta;
}

interface Journal {
  /** The file's own time of modification, in seconds. A move keeps it, and a clone does not. */
  readonly stamp: number;
  readonly steps: readonly Step[];
}

/** As 0.2.0 wrote it: with the inode of its own file, absolute paths, and whole contents in base64. */
interface FirstJournal {
  readonly inode: string;
  readonly steps: readonly (Pick<Step, "path" | "movedTo"> & Record<"before" | "after", string>)[];
}

const BY_HAND = "check the files with version control, and delete it";

export function writeJournal(folder: string, steps: readonly Step[]): void {
  requireInside(folder, steps);
  // Every file system can store an even second.
  const stamp = 2 * Math.floor(Date.now() / 2000);
  const journal: Journal = { stamp, steps: withPaths(steps, (path) => withSlashes(relative(folder, path))) };
  const copy = temporaryIn(folder);
  try {
    fs.writeFileSync(copy, JSON.stringify(journal), { flag: "wx", mode: 0o600, flush: true });
    fs.utimesSync(copy, stamp, stamp);
    fs.renameSync(copy, join(folder, JOURNAL));
  } finally {
    fs.rmSync(copy, { force: true });
  }
}

/** Throws a FileProblem unless kwfix wrote it in this checkout, and all its files are below `folder`. */
export function readJournal(folder: string): Step[] {
  const file = join(folder, JOURNAL);
  const stats = fs.lstatSync(file, { bigint: true });
  const stored = stats.isFile() ? parse(fs.readFileSync(file, "utf8")) : undefined;
  if (!stored) throw new FileProblem(`the journal of an interrupted rename is damaged; ${BY_HAND}`);
  // An inode can be foreseen, but git makes no file that only its owner may read.
  const isPrivate = process.platform === "win32" || (stats.mode & 0o077n) === 0n;
  const isOriginal =
    "inode" in stored
      ? stored.inode === String(stats.ino) && isPrivate
      : `${stats.mtimeNs}` === `${stored.stamp}000000000`;
  if (!isOriginal)
    throw new FileProblem(`the journal of an interrupted rename came with a clone or a copy; ${BY_HAND}`);

  const steps = "inode" in stored ? migrated(stored, folder) : withPaths(stored.steps, (path) => join(folder, path));
  requireInside(folder, steps);
  // In a shared folder such as /tmp, one user's journal must not write another's files.
  const author = Number(stats.uid);
  const isOthers = (path: string): boolean => fs.existsSync(path) && fs.statSync(path).uid !== author;
  if (author !== 0 && author !== process.getuid?.() && pathsOf(steps).some(isOthers)) {
    throw new FileProblem("the journal of an interrupted rename belongs to another user, who must run kwfix there");
  }
  return steps;
}

export function pathsOf(steps: readonly Pick<Step, "path" | "movedTo">[]): string[] {
  return steps.flatMap(({ path, movedTo }) => (movedTo === undefined ? path : [path, movedTo]));
}

function withPaths(steps: readonly Step[], convert: (path: string) => string): Step[] {
  return steps.map((step) => ({ ...step, path: convert(step.path), movedTo: step.movedTo && convert(step.movedTo) }));
}

function requireInside(folder: string, steps: readonly Step[]): void {
  for (const path of pathsOf(steps)) {
    const way = pathWithin(folder, path);
    const isLinked = (): boolean =>
      withRealFolders(path) !== path || fs.lstatSync(path, { throwIfNoEntry: false })?.isFile() === false;
    if (way && !way.toLowerCase().split("/").includes(".git") && !isLinked()) continue;
    const why = way ? "in .git, behind a symlink or no regular file" : "outside its folder";
    throw new FileProblem(`the journal of a rename names ${way ?? path}, which is ${why}; ${BY_HAND}`);
  }
}

function migrated(journal: FirstJournal, folder: string): Step[] {
  const steps = journal.steps.map(({ before, after, ...places }): Step => {
    const [old, edited] = [Buffer.from(before, "base64"), Buffer.from(after, "base64")];
    return before === after ? places : { ...places, redo: replacing(old, edited), undo: replacing(edited, old) };
  });
  const common = commonFolder(pathsOf(steps));
  if (pathWithin(folder, common) !== undefined) return steps;
  // It does not say where it stood, so after a move that is the folder from which all its files are found.
  const moved = foldersFrom(common).map((origin) => withPaths(steps, (path) => join(folder, relative(origin, path))));
  const isFound = (step: Step): boolean => pathsOf([step]).some((path) => fs.existsSync(path));
  return moved.find((candidates) => candidates.every(isFound)) ?? steps;
}

function parse(text: string): Journal | FirstJournal | undefined {
  const isText = (value: unknown): boolean => typeof value === "string";
  const isEdit = ({ start, end, text }: TextEdit): boolean => [start, end].every(Number.isInteger) && isText(text);
  const isDelta = (delta?: Delta): boolean => delta !== undefined && isText(delta.hash) && delta.edits.every(isEdit);
  try {
    const stored = JSON.parse(text) as Journal | FirstJournal;
    const isWhole =
      "inode" in stored
        ? stored.steps.every(({ before, after }) => [before, after].every(isText))
        : stored.steps.every(({ redo, undo, movedTo }) => (redo ? [redo, undo].every(isDelta) : movedTo && !undo));
    return isWhole && stored.steps.length > 0 && pathsOf(stored.steps).every(isText) ? stored : undefined;
  } catch {
    // It is not JSON, or a part is missing.
    return undefined;
  }
}
