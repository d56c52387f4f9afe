// A change with its file's old content. Files are read one at a time, so that a large one does not stay in memory.
import path from "node:path";
import type { Location } from "../../files/discovery/discover.js";
import { readBefore, replacing, withEdits } from "../../files/disk/delta.js";
import type { Step } from "../../files/disk/journal-file.js";
import { withSlashes } from "../../files/disk/paths.js";
import type { FileResult } from "../../files/runner/results.js";
import { type ChangedFile, diffOf, movesLast, pathFromRoot } from "../../report/diff.js";
import { explained } from "../errors.js";
import { checkoutRootOf } from "../git/checkout.js";

/** The changes that are not written yet. */
export function* toWrite(files: readonly FileResult[]): Generator<ChangedFile> {
  for (const file of files) {
    const { path, realPath, change } = file;
    if (change) yield { ...file, change, before: explained(path, () => readBefore(realPath, change)) };
  }
}

/** The changes that `steps` have made. A file that was changed again after its rename gets one change for the two. */
export function* madeBy(steps: readonly Step[], folder: string): Generator<ChangedFile> {
  const at = (realPath: string): Location => ({ path: withSlashes(path.relative(folder, realPath)), realPath });
  const histories = new Map<string, Step[]>();
  for (const step of steps) {
    const earlier = histories.get(step.path) ?? [];
    histories.delete(step.path);
    histories.set(step.movedTo ?? step.path, [...earlier, step]);
  }
  for (const [now, history] of histories) {
    const from = history[0]?.path ?? now;
    const edits = history.filter(({ redo }) => redo);
    const after = readBefore(now, edits.at(-1)?.undo ?? {});
    const before = edits.reduceRight((content, { undo }) => withEdits(content, undo?.edits ?? []), after);
    const change = edits.length > 1 ? replacing(before, after) : (edits[0]?.redo ?? { edits: [] });
    yield { ...at(from), findings: [], change, before, movedTo: now === from ? undefined : { ...at(now), group: "" } };
  }
}

/** The patch applies at the root of the checkout, also if `folder` is only a part of it. */
export function patchOf(files: Iterable<ChangedFile>, folder: string): Buffer | undefined {
  const root = checkoutRootOf(folder) ?? folder;
  const diffs = Array.from(files, (file) => ({ movedTo: file.movedTo, diff: diffOf(root, file) }));
  return diffs.length > 0 ? Buffer.concat(movesLast(diffs).map(({ diff }) => diff)) : undefined;
}

/** The names that git has for these files, before and after their moves. */
export function namesInCheckout(root: string, files: readonly FileResult[]): string[] {
  return files.flatMap((file) => (file.movedTo ? [file, file.movedTo] : file)).map((file) => pathFromRoot(root, file));
}
