import { GuessCounts } from "../../report/guesses.js";
import { ITEMS, jsonText } from "../../report/json-text.js";
import { FlagAdvice, notCompilingSentences, skippedSentences } from "../../report/sentences.js";
import { counted, grouped } from "../../report/terminal.js";
import type { Entry, Status } from "../entry.js";
import type { Action } from "../store/manifest.js";

const NO_COUNTS = {
  repositories: { changed: 0, unchanged: 0, "held back": 0, failed: 0 },
  summary: { changed: 0, fixed: 0, ignored: 0, left: 0, errors: 0, notCompiling: 0 },
  skipped: { generatedFiles: 0, skippedCells: 0, skippedBlocks: 0 },
};

/** A finished run, as the report formats see it. */
export interface Report extends Readonly<typeof NO_COUNTS> {
  readonly action: Action;
  /** Reads the entries anew on each call, so that they are never all in memory. */
  readonly entries: () => Iterable<Entry>;
  /** Which guesses the changes rest on, and which would release more. */
  readonly guessLines: readonly string[];
  readonly adviceLines: readonly string[];
}

export function reportOf(action: Action, entries: Report["entries"]): Report {
  const counts = structuredClone(NO_COUNTS);
  const [guesses, advice] = [new GuessCounts(), new FlagAdvice()];
  for (const entry of entries()) {
    counts.repositories[shownStatus(entry)]++;
    addCounts(counts.summary, entry.summary);
    addCounts(counts.skipped, entry);
    guesses.add(entry.findings);
    advice.add(entry.findings);
  }
  const guessLines = [...guesses.appliedLines(), ...guesses.leftLines(false)];
  return { ...counts, action, entries, guessLines, adviceLines: advice.lines() };
}

function addCounts<Key extends string>(sums: Record<Key, number>, part: NoInfer<Partial<Record<Key, number>>>): void {
  for (const key in sums) sums[key] += part[key] ?? 0;
}

/** `report.json`, a repository at a time. */
export function batchJsonReport({ entries }: Report): Iterable<string> {
  return jsonText({ version: 1, repos: ITEMS }, entries());
}

export function repositoriesSentence({ repositories, action }: Report): string {
  const { changed, unchanged, "held back": heldBack, failed } = repositories;
  const parts = [
    `${grouped(changed)} ${action === "preview" ? "would change" : "changed"}`,
    `${grouped(unchanged)} unchanged`,
    ...(heldBack > 0 ? [`${grouped(heldBack)} held back`] : []),
    `${grouped(failed)} failed`,
  ];
  return `${counted(changed + unchanged + heldBack + failed, "repository", "repositories")}: ${parts.join(", ")}.`;
}

export function findingsSentences({ summary, skipped, action, adviceLines }: Report): string {
  const { changed, fixed, ignored, left, errors, notCompiling } = summary;
  const { generatedFiles } = skipped;
  const writes = action !== "preview";
  const rest = [
    ...(ignored > 0 ? [`${grouped(ignored)} marked as ignored`] : []),
    `${grouped(left)} left`,
    ...(errors > 0 ? [counted(errors, "file error")] : []),
  ];
  const sentences = [
    `${writes ? "Fixed" : "Would fix"} ${counted(fixed, "finding")} in ${counted(changed, "file")}: ${rest.join(", ")}.`,
    ...notCompilingSentences(notCompiling, writes),
    ...(generatedFiles > 0 ? [`Skipped ${counted(generatedFiles, "generated file")} that may have findings.`] : []),
    ...skippedSentences(skipped),
  ];
  return [sentences.join(" "), ...adviceLines].join("\n");
}

/** The columns of the table that hold numbers. */
export function countColumns(report: Report): { titles: string[]; countsOf: (entry: Entry) => string[] } {
  const columns: [title: string, count: keyof Entry["summary"]][] = [
    ["files changed", "changed"],
    ["fixes", "fixed"],
    ["findings left", "left"],
  ];
  if (report.summary.notCompiling > 0) columns.push(["files not compiling", "notCompiling"]);
  return {
    titles: columns.map(([title]) => title),
    countsOf: ({ summary }) => columns.map(([, count]) => grouped(summary[count] ?? 0)),
  };
}

/** The status for people. `report.json` keeps to the three values that programs know. */
export function shownStatus({ status, heldBack }: Entry): Status | "held back" {
  return heldBack ? "held back" : status;
}

/** Such as "kwfix at 1a2b3c4, pushed". */
export function describeBranch({ branch }: Entry): string {
  if (!branch) return "";
  const origin = branch.reused ? ", made earlier" : "";
  const where = branch.pushed ? ", pushed" : branch.clone ? `, in ${branch.clone}` : "";
  return `${branch.name} at ${branch.commit.slice(0, 7)}${origin}${where}`;
}

export function reasonOf({ reason }: Entry): { cause: string; output: string[] } {
  const [cause = "", ...output] = (reason ?? "").split("\n");
  return { cause, output };
}
