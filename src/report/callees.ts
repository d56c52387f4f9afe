import type { FileFinding } from "../files/runner/results.js";
import { counted } from "./terminal.js";

/** How many fixes keep a key in a dict literal only because the callee was not seen. */
export function countUnseen(findings: readonly Pick<FileFinding, "calleeUnseen" | "ignored">[]): number {
  return findings.filter((finding) => finding.calleeUnseen && !finding.ignored).length;
}

export function unseenLine(count: number): string {
  return `${counted(count, "call")} whose callee kwfix could not find: if it is in a package, name that folder with --search-path.`;
}
