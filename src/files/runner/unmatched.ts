import { dirname, join } from "node:path";
import { targetsIn } from "../../python/proofs/index.js";
import type { Mismatch } from "../../python/proofs/renames/unmatched.js";
import { titleOf } from "../../transforms/renames/words.js";
import type { FoundFile } from "../discovery/discover.js";
import type { FileResult } from "./results.js";
import { type RunIdentity, Workspace } from "./workspace.js";

/** The targets of renames that match nothing, as one file of the run sees the project. */
export async function unmatchedRenames(
  run: RunIdentity,
  sample: FoundFile,
  results: readonly FileResult[],
): Promise<Mismatch[]> {
  const requested = results.flatMap(({ findings }) => findings.filter(({ isRequested }) => isRequested));
  const mismatches: Mismatch[] = [];
  const workspace = new Workspace(run);
  for (const target of targetsIn(sample.fileSettings.settings.renames ?? {})) {
    const { old, owner, word, name } = target;
    const context = owner === "" ? undefined : workspace.host.contextOf(sample.realPath);
    if (!context) continue;
    // A finding without a fix has no title, and may be of any rename.
    const mayBeUsed = requested.some(({ title }) => title === undefined || title === titleOf(word, name));
    // A search of the project is too slow for each run of a configured rename that is long done.
    const searches = !mayBeUsed && run.overrides.renames?.[old] !== undefined;
    const source = { path: join(dirname(sample.realPath), "-"), text: "", context };
    const found = (await workspace.program()).mismatchOf(source, target, searches);
    if (found) mismatches.push({ ...found, message: `the rename ${old}=${name} matches nothing: ${found.message}` });
  }
  return mismatches;
}
