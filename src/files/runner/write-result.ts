import { toFileError } from "../disk/errors.js";
import { withError, type FileResult } from "./results.js";
import { writeAtomically } from "../disk/write.js";

/** Writes the result's change, if any. A failure becomes the result's error. */
export function writeResult(result: FileResult): FileResult {
  try {
    if (result.change) writeAtomically(result.realPath, result.change);
    return result;
  } catch (error) {
    return withError(result, toFileError(error, "cannot write"));
  }
}

/** Writes each result. Those of a rename are written all or not at all. */
export function writeResults(results: readonly FileResult[]): FileResult[] {
  return results.map(writeResult);
}
