import { countUnseen, unseenLine } from "../../report/callees.js";
import { GuessCounts } from "../../report/guesses.js";
import { skippedSentences } from "../../report/skipped.js";
import { notCompilingSentences } from "../../report/summary.js";
import { counted, grouped } from "../../report/terminal.js";
import { countWaiting, waitingLine } from "../../report/version-lines.js";
import type { Entry, Status } from "../entry.js";
import type { Action } from "../store/manifest.js";

/** A finished run, as the report formats see it. */
export interface Report {
  readonly action: Action;
  /** Reads the entries anew on each call, so that they are never all in memory. */
  readonly entries: () => Iterable<Entry>;
  /** Something wrong with the run as a whole. */
  readonly problem?: string;
}

export type Totals = Record<
  | Status
  | "repositories"
  | "heldBack"
  | "filesChanged"
  | "fixed"
  | "ignored"
  | "left"
  | "errors"
  | "notCompiling"
  | "generatedFiles"
  | "skippedCells"
  | "skippedBlocks"
  | "waiting"
  | "unseen",
  number
>;

export function totalsOf(report: Report): Totals {
  const totals = {
    repositories: 0,
    changed: 0,
    unchanged: 0,
    failed: 0,
    heldBack: 0,
    filesChanged: 0,
    fixed: 0,
    ignored: 0,
    left: 0,
    errors: 0,
    notCompiling: 0,
    generatedFiles: 0,
    skippedCells: 0,
    skippedBlocks: 0,
    waiting: 0,
    unseen: 0,
  };
  for (const {
    status,
    heldBack,
    summary,
    findings,
    generatedFiles = 0,
    skippedCells = 0,
    skippedBlocks = 0,
  } of report.entries()) {
    totals.generatedFiles += generatedFiles;
    totals.skippedCells += skippedCells;
    totals.skippedBlocks += skippedBlocks;
    totals.waiting += countWaiting(findings);
    totals.unseen += countUnseen(findings);
    totals.repositories++;
    totals[heldBack ? "heldBack" : status]++;
    totals.filesChanged += summary.changed;
    totals.fixed += summary.fixed;
    totals.ignored += summary.ignored ?? 0;
    totals.left += summary.left;
    totals.errors += summary.errors;
    totals.notCompiling += summary.notCompiling ?? 0;
  }
  return totals;
}

export function totalsSentences(totals: Totals, action: Action): [repositories: string, findings: string] {
  const [changed, fixed] = action === "preview" ? ["would change", "Would fix"] : ["changed", "Fixed"];
  const errors = totals.errors > 0 ? `, ${counted(totals.errors, "file error")}` : "";
  const ignored = totals.ignored > 0 ? `${grouped(totals.ignored)} marked as ignored, ` : "";
  const skipped =
    totals.generatedFiles > 0
      ? ` Skipped ${counted(totals.generatedFiles, "generated file")} that may have findings.`
      : "";
  const appended = (sentences: readonly string[]): string => sentences.map((sentence) => ` ${sentence}`).join("");
  const broken = appended(notCompilingSentences(totals.notCompiling, action !== "preview"));
  const unread = appended(skippedSentences(totals));
  const waiting = totals.waiting > 0 ? `\n${waitingLine(totals.waiting)}` : "";
  const unseen = totals.unseen > 0 ? `\n${unseenLine(totals.unseen)}` : "";
  const heldBack = totals.heldBack > 0 ? `${grouped(totals.heldBack)} held back, ` : "";
  return [
    `${counted(totals.repositories, "repository", "repositories")}: ${grouped(totals.changed)} ${changed}, ` +
      `${grouped(totals.unchanged)} unchanged, ${heldBack}${grouped(totals.failed)} failed.`,
    `${fixed} ${counted(totals.fixed, "finding")} in ${counted(totals.filesChanged, "file")}: ` +
      `${ignored}${grouped(totals.left)} left${errors}.${broken}${skipped}${unread}${waiting}${unseen}`,
  ];
}

/** Which guesses the changes rest on, and which would release more. */
export function guessLines(report: Report): string[] {
  const counts = new GuessCounts();
  for (const { findings } of report.entries()) counts.add(findings);
  return [...counts.appliedLines(), ...counts.leftLines(false)];
}

/** The columns of the table that hold numbers. */
export function countColumns(totals: Totals): { titles: string[]; countsOf: (entry: Entry) => string[] } {
  const columns: [title: string, count: keyof Entry["summary"]][] = [
    ["files changed", "changed"],
    ["fixes", "fixed"],
    ["findings left", "left"],
  ];
  if (totals.notCompiling > 0) columns.push(["files not compiling", "notCompiling"]);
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
