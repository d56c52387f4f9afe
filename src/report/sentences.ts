// What the summary of a run and that of a batch both say.
import { type FileFinding, isLeft } from "../files/runner/results.js";
import type { Target } from "../files/runner/targets.js";
import { counted, visible } from "./terminal.js";

/** Counts the findings that a flag could help with. */
export class FlagAdvice {
  /** Fixes that were left only because Python 2 may run the code. */
  private waiting = 0;
  /** Fixes that keep a key in a dict literal only because the callee was not seen. */
  private unseen = 0;

  add(findings: readonly Pick<FileFinding, "applied" | "ignored" | "needsPython3" | "calleeUnseen">[]): this {
    this.waiting += findings.filter((finding) => finding.needsPython3 && isLeft(finding)).length;
    this.unseen += findings.filter((finding) => finding.calleeUnseen && !finding.ignored).length;
    return this;
  }

  lines(): string[] {
    const { waiting, unseen } = this;
    const [wait, them] = waiting === 1 ? ["waits", "it"] : ["wait", "them"];
    const version = `${wait} because the code may run on Python 2. If it does not, --target-version py36 or later releases ${them}.`;
    const path = "whose callee kwfix could not find: if it is in a package, name that folder with --search-path.";
    return [
      ...(waiting > 0 ? [`${counted(waiting, "fix", "fixes")} ${version}`] : []),
      ...(unseen > 0 ? [`${counted(unseen, "call")} ${path}`] : []),
    ];
  }
}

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
