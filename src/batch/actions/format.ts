import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { replacing, withEdits } from "../../files/disk/delta.js";
import { describeError } from "../../files/disk/errors.js";
import { moveFile } from "../../files/disk/journal.js";
import { writeAtomically } from "../../files/disk/write.js";
import { isEdited } from "../../files/runner/results.js";
import type { ChangedFile } from "../../report/diff.js";
import { explained } from "../errors.js";
import { runFormatCommand } from "../format-command.js";
import type { Task, UserCommand } from "./task.js";

/** Runs `--format-command` in `folder` on files that are written. Each change that it returns includes the formatting. */
export async function format(
  { command, inTurn }: UserCommand,
  folder: string,
  files: readonly ChangedFile[],
  { limits }: Task,
): Promise<ChangedFile[]> {
  const paths = files.filter(isEdited).map((file) => (file.movedTo ?? file).realPath);
  await inTurn(() => runFormatCommand(command, folder, paths, limits));
  const formatted = files.map((file) => (isEdited(file) ? asOnDisk(file) : file));
  const isAsBefore = ({ change, before, movedTo }: ChangedFile): boolean =>
    !movedTo && before.equals(withEdits(before, change.edits));
  if (formatted.every(isAsBefore)) throw new Error("the format command undid every fix");
  return formatted;
}

function asOnDisk(file: ChangedFile): ChangedFile {
  const { path, realPath } = file.movedTo ?? file;
  const after = explained(`${path}: cannot read it after the format command`, () => readFileSync(realPath));
  return { ...file, change: replacing(file.before, after) };
}

/** Puts a written file back where and as it was, whatever the formatter did to it, or says why it cannot. */
export function restore(file: ChangedFile): string[] {
  const { path, realPath, before, movedTo } = file;
  try {
    const now = (movedTo ?? file).realPath;
    if (isEdited(file)) {
      if (existsSync(now)) writeAtomically(now, { before: readFileSync(now), after: before });
      else writeFileSync(now, before);
    }
    if (movedTo) moveFile(now, realPath);
    return [];
  } catch (error) {
    return [`${path} could not be put back: ${describeError(error)}`];
  }
}
