import { causeOf, toFileError } from "../disk/errors.js";
import { writeTogether } from "../disk/journal.js";
import { writeDelta } from "../disk/write.js";
import { withError, withoutFixes, type FileResult } from "./results.js";

/** Writes the result's change, if any. A failure becomes the result's error. */
function writeResult(result: FileResult): FileResult {
  try {
    if (result.change) writeDelta(result.realPath, result.change);
    return result;
  } catch (error) {
    return withError(result, toFileError(error, "cannot write"));
  }
}

/** Writes each result. If a rename cannot be made whole, none is written, as the other fixes count on it. */
export function writeResults(results: readonly FileResult[]): FileResult[] {
  const renamed = results.flatMap(({ isRenamed, change, realPath, movedTo }) =>
    isRenamed && change ? { path: realPath, movedTo: movedTo?.realPath, delta: change } : [],
  );
  const [first] = renamed;
  // One write needs no journal.
  if (!first || (renamed.length === 1 && !first.movedTo)) return results.map(writeResult);
  try {
    writeTogether(renamed);
  } catch (error) {
    const failure = { message: `the rename was not made: ${causeOf(error)}` };
    return results.map((it) => (it.realPath === first.path ? withError(it, failure) : withoutFixes(it)));
  }
  return results.map((result) => (result.isRenamed ? result : writeResult(result)));
}
