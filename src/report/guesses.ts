// What the reports say of the guesses that fixes rest on.
import { type FileFinding, isLeft } from "../files/runner/results.js";
import { type Assumption, ASSUMPTIONS } from "../python/proofs/assumptions.js";
import { counted, grouped } from "./terminal.js";

type Guessed = Pick<FileFinding, "fix" | "group" | "applied" | "ignored" | "assumptions" | "assumed">;

/** The guesses that keep a fix unsafe. */
export function openGuesses({ fix, assumptions = [], assumed = [] }: Guessed): Assumption[] {
  return fix === "unsafe" ? assumptions.filter((it) => !assumed.includes(it)) : [];
}

/** Counts fixes by the guesses that they rest on. A rename is one fix. */
export class GuessCounts {
  /** By the value of `--assume` that releases them. */
  private readonly left = new Map<string, number>();
  private readonly applied = new Map<string, number>();
  private unsafe = 0;

  /** Takes the findings of one run or repository. */
  add(findings: readonly Guessed[]): this {
    const count = (counts: Map<string, number>, key: string): unknown => counts.set(key, (counts.get(key) ?? 0) + 1);
    const renames = new Set<string>();
    for (const finding of findings) {
      if (finding.group !== undefined) {
        if (renames.has(finding.group)) continue;
        renames.add(finding.group);
      }
      if (finding.applied) for (const name of finding.assumptions ?? []) count(this.applied, name);
      if (!isLeft(finding) || finding.fix !== "unsafe") continue;
      this.unsafe++;
      const open = openGuesses(finding);
      if (open.length > 0) count(this.left, open.join(","));
    }
    return this;
  }

  /** A sentence, and then a row for each flag with the number of fixes that it releases. */
  leftLines(canReview: boolean): string[] {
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

  appliedLines(): string[] {
    const parts = [...this.applied].map(([name, count]) => `${name} (${counted(count, "fix", "fixes")})`);
    return parts.length > 0 ? [`Accepted guesses: ${parts.join(", ")}.`] : [];
  }
}
