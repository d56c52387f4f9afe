// What the reports say of the guesses that fixes rest on, and of the flags that would help.
import { type FileFinding, isLeft } from "../files/runner/results.js";
import { type Assumption, ASSUMPTIONS } from "../python/proofs/assumptions.js";
import { counted, grouped } from "./terminal.js";

type Advised = Omit<FileFinding, "excerpt">;

/** The guesses that keep a fix unsafe. */
export function openGuesses({ fix, assumptions = [], assumed = [] }: Advised): Assumption[] {
  return fix === "unsafe" ? assumptions.filter((it) => !assumed.includes(it)) : [];
}

/** Counts the fixes that a flag would release or improve, and those that rest on an accepted guess. */
export class Advice {
  private unsafe = 0;
  /** The unsafe fixes, by the value of `--assume` that releases them. */
  private readonly left = new Map<string, number>();
  private readonly accepted = new Map<string, number>();
  /** Fixes that were left only because Python 2 may run the code. */
  private waiting = 0;
  /** Fixes that keep a key in a dict literal only because the callee was not seen. */
  private unseen = 0;

  /** Takes the findings of one run or repository. */
  add(findings: readonly Advised[]): this {
    const count = (counts: Map<string, number>, key: string): unknown => counts.set(key, (counts.get(key) ?? 0) + 1);
    const renames = new Set<string>();
    for (const finding of findings) {
      if (finding.needsPython3 && isLeft(finding)) this.waiting++;
      if (finding.calleeUnseen && !finding.ignored) this.unseen++;
      // The guesses of a rename count once.
      if (finding.group !== undefined) {
        if (renames.has(finding.group)) continue;
        renames.add(finding.group);
      }
      if (finding.applied) for (const name of finding.assumptions ?? []) count(this.accepted, name);
      if (!isLeft(finding) || finding.fix !== "unsafe") continue;
      this.unsafe++;
      const open = openGuesses(finding);
      if (open.length > 0) count(this.left, open.join(","));
    }
    return this;
  }

  /** A sentence, and then a row for each flag with the number of fixes that it releases. */
  unsafeLines(canReview: boolean): string[] {
    if (this.unsafe === 0) return [];
    const fixes = counted(this.unsafe, "unsafe fix", "unsafe fixes");
    const review = canReview ? "review with --interactive, or " : "";
    const rows = [...this.left].sort((a, b) => b[1] - a[1]);
    const width = grouped(rows[0]?.[1] ?? 0).length;
    return [
      `${fixes} left: ${review}apply with --unsafe-fixes.${rows.length > 0 ? " To accept only some guesses:" : ""}`,
      ...rows.map(([names, count]) => {
        const summary = ASSUMPTIONS.find(({ name }) => name === names)?.summary;
        return `  ${grouped(count).padStart(width)}  --assume ${names}${summary ? `  ${summary}` : ""}`;
      }),
    ];
  }

  acceptedLines(): string[] {
    const parts = [...this.accepted].map(([name, count]) => `${name} (${counted(count, "fix", "fixes")})`);
    return parts.length > 0 ? [`Accepted guesses: ${parts.join(", ")}.`] : [];
  }

  flagLines(): string[] {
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
