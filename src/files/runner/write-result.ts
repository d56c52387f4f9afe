import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { type FileError, FileProblem, toFileError } from "../disk/errors.js";
import { finishJournal, JOURNAL, writeTogether } from "../disk/journal.js";
import { withSlashes } from "../disk/paths.js";
import { asResult, withError, type FileResult } from "./results.js";
import { writeAtomically } from "../disk/write.js";

/** Writes the result's change, if any. A failure becomes the result's error. */
function writeResult(result: FileResult): FileResult {
  try {
    if (result.change) writeAtomically(result.realPath, result.change);
    return result;
  } catch (error) {
    return withError(result, toFileError(error, "cannot write"));
  }
}

/** Writes each result. Those that renames change are written all or not at all. */
export function writeResults(results: readonly FileResult[]): FileResult[] {
  const renamed = results.flatMap(({ journal, change, realPath, movedTo }) =>
    journal !== undefined && change ? { journal, step: { ...change, path: realPath, movedTo: movedTo?.realPath } } : [],
  );
  const [first] = renamed;
  // One write needs no journal.
  if (!first || (renamed.length === 1 && !first.step.movedTo)) return results.map(writeResult);
  let failure: FileError | undefined;
  try {
    writeTogether(
      first.journal,
      renamed.map(({ step }) => step),
    );
  } catch (error) {
    failure = toFileError(error, "cannot write");
  }
  return results.map((result) => {
    if (result.journal === undefined || !result.change) return writeResult(result);
    return failure ? withError(result, failure) : result;
  });
}

/** Where the renames of a command line keep their journal: in its first folder, or beside its first file. */
export function journalOf(root: string, paths: readonly string[]): string {
  const first = resolve(root, paths[0] ?? ".");
  return join(existsSync(join(first, sep)) ? first : dirname(first), JOURNAL);
}

/** Finishes a rename that a kill interrupted, if the run `writes`. Gives the files that it edits, or what went wrong. */
export function finishRename(
  root: string,
  paths: readonly string[],
  writes: boolean,
): { finished?: string[]; failure?: FileResult } {
  const realPath = journalOf(root, paths);
  try {
    if (!existsSync(realPath)) return {};
    if (!writes) throw new FileProblem("a rename was interrupted; a run that writes will finish it");
    return { finished: finishJournal(realPath) };
  } catch (error) {
    const path = withSlashes(relative(root, realPath));
    return { failure: asResult({ path, realPath, error: toFileError(error, "cannot read") }) };
  }
}
