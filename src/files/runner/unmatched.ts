import { dirname, join } from "node:path";
import { targetsIn } from "../../python/proofs/index.js";
import type { Mismatch } from "../../python/proofs/renames/unmatched.js";
import type { FoundFile } from "../discovery/discover.js";
import type { FileResult } from "./results.js";
import { type RunIdentity, Workspace } from "./workspace.js";

/** The targets of renames that match nothing, as one file of the run sees the project. */
export async function unmatchedRenames(
  run: RunIdentity,
  sample: FoundFile,
  results: readonly FileResult[],
): Promise<Mismatch[]> {
  const renames = sample.fileSettings.settings.renames ?? {};
  const olds = Object.keys(renames);
  const messages = new Set(
    results.flatMap(({ findings }) => findings.flatMap(({ isRequested, message }) => (isRequested ? message : []))),
  );
  const mismatches: Mismatch[] = [];
  const workspace = new Workspace(run);
  for (const [at, target] of targetsIn(renames).entries()) {
    const context = target.owner === "" ? undefined : workspace.host.contextOf(sample.realPath);
    if (!context) continue;
    // A search of the project is too slow for each run of a configured rename that is long done.
    const isGiven = run.overrides.renames?.[olds[at] ?? ""] !== undefined;
    const isUsed = [...messages].some((it) => it.startsWith(`\`${target.word}\``) && it.includes(`\`${target.name}\``));
    const found = (await workspace.program()).mismatchOf(
      { path: join(dirname(sample.realPath), "-"), text: "", context },
      target,
      isGiven && !isUsed,
    );
    if (found)
      mismatches.push({ ...found, message: `the rename ${olds[at]}=${target.name} matches nothing: ${found.message}` });
  }
  return mismatches;
}
