// What the summary of a run and that of a batch both say.
import type { Target } from "../files/runner/targets.js";
import { counted, visible } from "./terminal.js";

export function targetLine({ version, source }: Target): string {
  if (version !== null) return visible(`Target: Python ${version} (py${version.replace(".", "")}), from ${source}.`);
  if (source !== null) return `No target version is given or declared, and ${source} is a sign of Python 2.`;
  return "No target version is given or declared: Python 3 is assumed, unless a file has a sign of Python 2.";
}

/** Nothing if there are no such files. After a preview, they are those that the fixes would not mend. */
export function notCompilingSentences(count: number | undefined, isWritten: boolean): string[] {
  if (!count) return [];
  const verb = isWritten ? `still ${count === 1 ? "does" : "do"} not` : "would still not";
  return [`${counted(count, "file")} ${verb} compile.`];
}

/** Nothing if nothing was skipped. */
export function skippedSentences({ skippedCells = 0, skippedBlocks = 0 }): string[] {
  const parts = [
    ...(skippedCells > 0 ? [counted(skippedCells, "notebook cell")] : []),
    ...(skippedBlocks > 0 ? [counted(skippedBlocks, "code block")] : []),
  ];
  return parts.length > 0 ? [`Skipped ${parts.join(" and ")} that kwfix cannot read as Python.`] : [];
}
