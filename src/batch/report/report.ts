import { Advice } from "../../report/advice.js";
import { ITEMS, jsonText } from "../../report/json-text.js";
import { notCompilingSentences, skippedSentences } from "../../report/sentences.js";
import { counted, grouped } from "../../report/terminal.js";
import type { Entry } from "../entry.js";
import type { Action } from "../store/records.js";

/** The columns of the table that hold numbers. */
const COLUMNS = {
  changed: "files changed",
  fixed: "fixes",
  left: "findings left",
  notCompiling: "files not compiling",
};

/** A finished run, as the report formats see it. */
export class Report {
  readonly repositories = { changed: 0, unchanged: 0, "held back": 0, failed: 0 };
  readonly summary = { changed: 0, fixed: 0, ignored: 0, left: 0, errors: 0, notCompiling: 0 };
  private readonly skipped = { generatedFiles: 0, skippedCells: 0, skippedBlocks: 0 };
  private readonly advice = new Advice();
  private readonly rows: (Pick<Entry, "repo" | "summary"> & { status: ShownStatus; branch: string })[] = [];

  /** `entries` reads them anew on each call, so that they are never all in memory. */
  constructor(
    readonly action: Action,
    readonly entries: () => Iterable<Entry>,
  ) {
    for (const entry of entries()) {
      const status = shownStatus(entry);
      this.rows.push({ repo: entry.repo, status, summary: entry.summary, branch: describeBranch(entry) });
      this.repositories[status]++;
      addCounts(this.summary, entry.summary);
      addCounts(this.skipped, entry);
      this.advice.add(entry.findings);
    }
  }

  /** The `titles` are those of the `counts`. */
  table(): { titles: string[]; rows: { repo: string; status: ShownStatus; counts: string[]; branch: string }[] } {
    const all = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
    const columns = all.filter((it) => it !== "notCompiling" || this.summary.notCompiling > 0);
    const rows = this.rows.map((row) => ({ ...row, counts: columns.map((it) => grouped(row.summary[it] ?? 0)) }));
    return { titles: columns.map((it) => COLUMNS[it]), rows };
  }

  /** Whether a repository failed, has an error in a file, or has a rename that is held back. */
  get hasProblems(): boolean {
    return this.repositories.failed + this.repositories["held back"] + this.summary.errors > 0;
  }

  /** `report.json`, a repository at a time. */
  json(): Iterable<string> {
    return jsonText({ version: 1, repos: ITEMS }, this.entries());
  }

  repositoriesSentence(): string {
    const { changed, unchanged, "held back": heldBack, failed } = this.repositories;
    const parts = [
      `${grouped(changed)} ${this.action === "preview" ? "would change" : "changed"}`,
      `${grouped(unchanged)} unchanged`,
      ...(heldBack > 0 ? [`${grouped(heldBack)} held back`] : []),
      `${grouped(failed)} failed`,
    ];
    return `${counted(this.rows.length, "repository", "repositories")}: ${parts.join(", ")}.`;
  }

  findingsSentences(): string {
    const { changed, fixed, ignored, left, errors, notCompiling } = this.summary;
    const { generatedFiles } = this.skipped;
    const writes = this.action !== "preview";
    const rest = [
      ...(ignored > 0 ? [`${grouped(ignored)} marked as ignored`] : []),
      `${grouped(left)} left`,
      ...(errors > 0 ? [counted(errors, "file error")] : []),
    ];
    const sentences = [
      `${writes ? "Fixed" : "Would fix"} ${counted(fixed, "finding")} in ${counted(changed, "file")}: ${rest.join(", ")}.`,
      ...notCompilingSentences(notCompiling, writes),
      ...(generatedFiles > 0 ? [`Skipped ${counted(generatedFiles, "generated file")} that may have findings.`] : []),
      ...skippedSentences(this.skipped),
    ];
    return [sentences.join(" "), ...this.advice.flagLines()].join("\n");
  }

  /** Which guesses the changes rest on, and which would release more. */
  guessLines(): string[] {
    return [...this.advice.acceptedLines(), ...this.advice.unsafeLines(false)];
  }
}

function addCounts<Key extends string>(sums: Record<Key, number>, part: NoInfer<Partial<Record<Key, number>>>): void {
  for (const key in sums) sums[key] += part[key] ?? 0;
}

/** The status for people. `report.json` keeps to the three values that programs know. */
export type ShownStatus = Entry["status"] | "held back";

export function shownStatus({ status, heldBack }: Entry): ShownStatus {
  return heldBack ? "held back" : status;
}

/** Such as "kwfix at 1a2b3c4, pushed". */
function describeBranch({ branch }: Entry): string {
  if (!branch) return "";
  const origin = branch.reused ? ", made earlier" : "";
  const where = branch.pushed ? ", pushed" : branch.clone ? `, in ${branch.clone}` : "";
  return `${branch.name} at ${branch.commit.slice(0, 7)}${origin}${where}`;
}
