import { targetLine } from "../../report/sentences.js";
import { type Colors, visible, visiblePath } from "../../report/terminal.js";
import { textErrors, textFailure, textWarnings } from "../../report/text.js";
import type { Entry } from "../entry.js";
import { asFileResults } from "./as-files.js";
import type { Report, ShownStatus } from "./report.js";

// One long URL should not push every row past the edge of the terminal.
const WIDEST_NAME = 60;
const STATUS_WIDTH = "unchanged".length;

export function textTable(report: Report, colors: Colors): string {
  const { titles, rows } = report.table();
  const longest = rows.reduce((most, { repo }) => Math.max(most, visiblePath(repo).length), "repository".length);
  const line = (name: string, status: string, counts: string[], branch: string): string => {
    const aligned = counts.map((count, index) => count.padStart(titles[index]?.length ?? 0));
    return [name.padEnd(Math.min(WIDEST_NAME, longest)), status, ...aligned, branch].join("  ").trimEnd();
  };
  const heading = line("repository", "status".padEnd(STATUS_WIDTH), titles, report.action === "branch" ? "branch" : "");
  const lines = rows.map((it) => line(visiblePath(it.repo), painted(it.status, colors), it.counts, visible(it.branch)));
  return `${[colors.dim(heading), ...lines].join("\n")}\n`;
}

export function painted(status: ShownStatus, colors: Colors): string {
  const paints = { changed: colors.green, unchanged: colors.dim, "held back": colors.yellow, failed: colors.red };
  return paints[status](status.padEnd(STATUS_WIDTH));
}

export function textProblems(entry: Entry, colors: Colors): string {
  const { repo, status, reason, heldBack, unmatchedRenames = [] } = entry;
  if (status === "failed") return textFailure(repo, reason ?? "", colors);
  // A fleet has repositories that do not use the target, and those need no word.
  const warnings = heldBack ? unmatchedRenames.map((message) => `${visiblePath(repo)}: ${message}`) : [];
  return textWarnings(warnings, colors) + textErrors(asFileResults(entry), colors);
}

export function verboseLines({ repo, targets = [], skippedGenerated = [] }: Entry): string {
  const skipped = skippedGenerated.map((path) => `Skipped the generated file ${visible(path)}.`);
  return [...targets.map(targetLine), ...skipped].map((line) => `${visiblePath(repo)}: ${line}\n`).join("");
}
