import { type FileFinding, isLeft } from "../../files/runner/results.js";
import { withRenamesOnce } from "../../report/groups.js";
import { openGuesses } from "../../report/guesses.js";
import { counted, visible } from "../../report/terminal.js";
import { guessNote, location } from "../../report/text.js";
import { groupBy } from "../../util/collections.js";
import type { Entry } from "../entry.js";
import { asFileResults } from "./as-files.js";
import {
  countColumns,
  describeBranch,
  findingsSentences,
  reasonOf,
  type Report,
  repositoriesSentence,
  shownStatus,
} from "./report.js";

const MOST_ITEMS_PER_REPOSITORY = 20;
const MOST_PLACES_PER_ITEM = 5;
// GitHub drops a job summary of more than 1 MiB whole.
const MOST_BYTES = 1_000_000;
const CUT_NOTICE = "\nThe rest is left out to fit a job summary. `report.json` has all of it.\n";

/** `report.md`: totals, the table, and what needs a person. `problem` is one with the run as a whole. */
export function* markdownReport(report: Report, problem?: string): Generator<string> {
  let bytes = 0;
  for (const part of parts(report, problem)) {
    bytes += Buffer.byteLength(part);
    yield bytes > MOST_BYTES ? CUT_NOTICE : part;
    if (bytes > MOST_BYTES) return;
  }
}

function* parts(report: Report, problem?: string): Generator<string> {
  yield `# kwfix batch\n\n**${repositoriesSentence(report)}** ${findingsSentences(report)}\n\n`;
  if (problem) yield `**Incomplete:** ${problem}.\n\n`;

  // The rows are indented, and become a list.
  const guesses = report.guessLines.map((line) => (line.startsWith(" ") ? `- ${line.trim()}` : `${line}\n`));
  if (guesses.length > 0) yield `${guesses.join("\n").trimEnd()}\n\n`;

  const hasBranches = report.action === "branch";
  const row = (cells: string[], branch: string): string =>
    `| ${[...cells, ...(hasBranches ? [branch] : [])].join(" | ")} |\n`;
  const { titles, countsOf } = countColumns(report);
  yield row(["repository", "status", ...titles], "branch") + row(["---", "---", ...titles.map(() => "--:")], "---");
  for (const entry of report.entries()) {
    const status = entry.status === "failed" || entry.heldBack ? `**${shownStatus(entry)}**` : entry.status;
    yield row([text(entry.repo), status, ...countsOf(entry)], text(describeBranch(entry)));
  }

  const { repositories, summary } = report;
  if (repositories.failed + repositories["held back"] + summary.errors + summary.left === 0) return;
  yield "\n## Needs a person\n";
  for (const entry of report.entries()) if (entry.status === "failed") yield heading(entry) + failure(entry);
  for (const entry of report.entries()) {
    const hasLeftovers = entry.heldBack || entry.summary.errors + entry.summary.left > 0;
    if (entry.status !== "failed" && hasLeftovers) yield heading(entry) + leftovers(entry);
  }
}

function heading(entry: Entry): string {
  return `\n### ${text(entry.repo)}\n\n`;
}

function failure(entry: Entry): string {
  const { cause, output } = reasonOf(entry);
  // No output can end an indented block, as it could a fenced one.
  const block = output.map((line) => `    ${visible(line)}\n`).join("");
  return `**Failed:** ${text(cause)}\n${block && `\n${block}`}`;
}

function leftovers(entry: Entry): string {
  const files = withRenamesOnce(asFileResults({ ...entry, repo: "." }));
  const findings = files.flatMap((file) => file.findings.map((finding) => ({ ...finding, path: file.path })));
  const items = [
    ...(entry.heldBack ? ["**held back**: a rename that you asked for is not made"] : []),
    ...(entry.unmatchedRenames ?? []).map((message) => `**warning**: ${text(message)}`),
    ...entry.errors.map((error) => {
      const place = location(error.path, { cell: error.cell, line: error.line ?? undefined });
      return `**error** at ${text(place)}: ${text(error.message)}`;
    }),
    ...Array.from(groupBy(findings.filter(isLeft), causeKey).values(), describe),
  ];
  const shown = items.slice(0, MOST_ITEMS_PER_REPOSITORY);
  if (items.length > shown.length) shown.push(`${counted(items.length - shown.length, "other")} in \`report.json\``);
  return shown.map((item) => `- ${item}\n`).join("");
}

type PlacedFinding = FileFinding & { readonly path: string };

/** The same for a rule's findings with the same guesses or cause. A message is the problem, "; " and its cause. */
function causeKey(finding: PlacedFinding): string {
  const { rule, group, message } = finding;
  return `${rule} ${group} ${openGuesses(finding).join() || message.slice(message.indexOf("; ") + 1)}`;
}

function describe(alike: readonly PlacedFinding[]): string {
  const [first, others] = [alike[0] as PlacedFinding, alike.slice(1)];
  const placeOf = (finding: PlacedFinding): string => text(location(finding.path, finding));
  const unsafe = first.fix === "unsafe" ? `${guessNote(first)} (unsafe fix)` : "";
  const places = others.slice(0, MOST_PLACES_PER_ITEM).map(placeOf);
  const rest = others.length > places.length ? ` and ${others.length - places.length} more` : "";
  const also = others.length > 0 ? `. Likewise at ${places.join(", ")}${rest}` : "";
  return `**${text(first.rule)}** at ${placeOf(first)}: ${text(first.message)}${unsafe}${also}`;
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** For text that never starts a line, where only these characters are markup. */
function text(raw: string): string {
  return visible(raw).replace(/[&<>\\`*_[\]|~#$]/g, (character) => ENTITIES[character] ?? `\\${character}`);
}
