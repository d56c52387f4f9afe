import { type Colors, visible, visiblePath } from "../../report/terminal.js";
import { textErrors, textOutput } from "../../report/text.js";
import type { Entry } from "../entry.js";
import { countColumns, describeBranch, reasonOf, type Report, shownStatus } from "./report.js";

// One long URL should not push every row past the edge of the terminal.
const WIDEST_NAME = 60;
const STATUS_WIDTH = "unchanged".length;

export function* textTable(report: Report, colors: Colors): Generator<string> {
  const { titles, countsOf } = countColumns(report);
  let width = "repository".length;
  for (const entry of report.entries()) width = Math.min(WIDEST_NAME, Math.max(width, visiblePath(entry.repo).length));

  const row = (name: string, status: string, counts: string[], branch: string): string => {
    const aligned = counts.map((count, index) => count.padStart(titles[index]?.length ?? 0));
    return [name.padEnd(width), status, ...aligned, branch].join("  ").trimEnd();
  };
  const branchTitle = report.action === "branch" ? "branch" : "";
  yield `${colors.dim(row("repository", "status".padEnd(STATUS_WIDTH), titles, branchTitle))}\n`;
  for (const entry of report.entries()) {
    const status = paintedStatus(entry, colors);
    yield `${row(visiblePath(entry.repo), status, countsOf(entry), visible(describeBranch(entry)))}\n`;
  }
}

export function paintedStatus(entry: Entry, colors: Colors): string {
  const status = shownStatus(entry);
  const paints = { changed: colors.green, unchanged: colors.dim, "held back": colors.yellow, failed: colors.red };
  return paints[status](status.padEnd(STATUS_WIDTH));
}

export function textFailure(entry: Entry, colors: Colors): string {
  const { cause, output } = reasonOf(entry);
  const heading = textErrors([{ path: entry.repo, error: { message: cause } }], colors);
  return heading + textOutput(output, colors);
}
