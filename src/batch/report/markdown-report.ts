import { type FileFinding, isLeft } from "../../files/runner/results.js";
import { withRenamesOnce } from "../../report/groups.js";
import { openGuesses } from "../../report/advice.js";
import { counted, firstFew, visible } from "../../report/terminal.js";
import { guessNote, location } from "../../report/text.js";
import { groupBy } from "../../util/collections.js";
import type { Entry } from "../entry.js";
import { asFileResults } from "./as-files.js";
import type { Report } from "./report.js";

const MOST_ITEMS_PER_REPOSITORY = 20;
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
  yield `# kwfix batch\n\n**${report.repositoriesSentence()}** ${report.findingsSentences()}\n\n`;
  if (problem) yield `**Incomplete:** ${problem}.\n\n`;

  // The rows are indented, and become a list.
  const guesses = report.guessLines().map((line) => (line.startsWith(" ") ? `- ${line.trim()}` : `${line}\n`));
  if (guesses.length > 0) yield `${guesses.join("\n").trimEnd()}\n\n`;

  const row = (cells: string[], branch: string): string =>
    `| ${[...cells, ...(report.action === "branch" ? [branch] : [])].join(" | ")} |\n`;
  const { titles, rows } = report.table();
  yield row(["repository", "status", ...titles], "branch") + row(["---", "---", ...titles.map(() => "--:")], "---");
  for (const { repo, status, counts, branch } of rows) {
    const needsPerson = status === "failed" || status === "held back";
    yield row([text(repo), needsPerson ? `**${status}**` : status, ...counts], text(branch));
  }

  if (!report.hasProblems && report.summary.left === 0) return;
  yield "\n## Needs a person\n";
  const heading = ({ repo }: Entry): string => `\n### ${text(repo)}\n\n`;
  for (const entry of report.entries()) if (entry.status === "failed") yield heading(entry) + failure(entry);
  for (const entry of report.entries()) {
    const hasLeftovers = entry.heldBack || entry.summary.errors + entry.summary.left > 0;
    if (entry.status !== "failed" && hasLeftovers) yield heading(entry) + leftovers(entry);
  }
}

function failure({ reason }: Entry): string {
  const [cause = "", ...output] = (reason ?? "").split("\n");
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
  const first = alike[0] as PlacedFinding;
  const [place, ...others] = alike.map((finding) => text(location(finding.path, finding)));
  const unsafe = first.fix === "unsafe" ? `${guessNote(first)} (unsafe fix)` : "";
  const also = others.length > 0 ? `. Likewise at ${firstFew(others)}` : "";
  return `**${text(first.rule)}** at ${place}: ${text(first.message)}${unsafe}${also}`;
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** For text that never starts a line, where only these characters are markup. */
function text(raw: string): string {
  return visible(raw).replace(/[&<>\\`*_[\]|~#$]/g, (character) => ENTITIES[character] ?? `\\${character}`);
}
