import { isLeft, type FileFinding } from "../files/runner/results.js";
import type { Target } from "../files/runner/targets.js";
import { isBefore, type Release } from "../python/language/releases.js";
import { counted, visible } from "./terminal.js";

/** How many fixes were left only because Python 2 may run the code. */
export function countWaiting(findings: readonly Pick<FileFinding, "applied" | "ignored" | "needsPython3">[]): number {
  return findings.filter((finding) => finding.needsPython3 && isLeft(finding)).length;
}

export function waitingLine(count: number): string {
  const [wait, them] = count === 1 ? ["waits", "it"] : ["wait", "them"];
  const fixes = counted(count, "fix", "fixes");
  return `${fixes} ${wait} because the code may run on Python 2. If it does not, --target-version py36 or later releases ${them}.`;
}

export function targetLine({ version, source }: Target): string {
  if (version !== null) return visible(`Target: Python ${version} (py${version.replace(".", "")}), from ${source}.`);
  if (source !== null) return `No target version is given or declared, and ${source} is a sign of Python 2.`;
  return "No target version is given or declared: Python 3 is assumed, unless a file has a sign of Python 2.";
}

/** False if a version is unknown, or there is none. */
export function areAllBefore(targets: readonly Target[], release: Release): boolean {
  const isOlder = ({ version }: Target): boolean => {
    const [major, minor] = version?.split(".").map(Number) ?? [];
    return major !== undefined && minor !== undefined && isBefore([major, minor], release);
  };
  return targets.length > 0 && targets.every(isOlder);
}
