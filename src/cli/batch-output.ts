import { asFileResults, withFailure } from "../batch/report/as-files.js";
import type { Report } from "../batch/report/report.js";
import { textProblems, textTable, verboseLines } from "../batch/report/text-report.js";
import type { Slot } from "../batch/store/store.js";
import { inCatalogOrder } from "../files/config/options.js";
import { githubReport } from "../report/github.js";
import { sarifReport } from "../report/sarif.js";
import { type Colors, visible } from "../report/terminal.js";
import { textFindings } from "../report/text.js";
import { version } from "./about.js";
import type { BatchFlagValues } from "./batch-flags.js";
import { isSelfContained } from "./flags.js";
import { colorsFor, print, printAll, printDiffs } from "./output.js";

/** Each repository's patch, under a line that names it. */
export async function printPatches(slots: readonly Slot[], flags: BatchFlagValues): Promise<void> {
  const colors = colorsFor(process.stdout, flags.color);
  for (const { listed, result, patch } of slots) {
    if (!result.read()?.patch) continue;
    const diff = patch.bytes();
    await print(process.stdout, `${colors.yellow(`# ${visible(listed.repo)}`)}\n`);
    await printDiffs([diff], colors);
  }
}

export async function printBatchReport(report: Report, flags: BatchFlagValues): Promise<void> {
  const stream = flags.diff ? process.stderr : process.stdout;
  await printAll(stream, formatted(report, flags, colorsFor(stream, flags.color)));
  if (isSelfContained(flags)) return;

  const colors = colorsFor(process.stderr, flags.color);
  if (report.hasProblems)
    for (const entry of report.entries()) await print(process.stderr, textProblems(entry, colors));
  if (flags.quiet) return;
  if (flags.verbose) for (const entry of report.entries()) await print(process.stderr, verboseLines(entry));
  const totals = `${report.repositoriesSentence()} ${report.findingsSentences()}`;
  const where = flags.out === undefined ? "" : `The reports and patches are in ${visible(flags.out)}.\n`;
  await print(process.stderr, ["", colors.bold(totals), ...report.guessLines(), where].join("\n"));
}

function* formatted(report: Report, flags: BatchFlagValues, colors: Colors): Generator<string> {
  const { check, verbose, "output-format": format = "text" } = flags;
  // Quiet, as the source lines that findings are otherwise shown with are not stored.
  const mode = { writes: report.action !== "preview", check, quiet: true, verbose };
  if (format === "json") {
    yield* report.json();
  } else if (format === "sarif") {
    const files = [...report.entries()].flatMap(withFailure);
    const rules = inCatalogOrder(new Set(files.flatMap((file) => file.findings.map((finding) => finding.rule))));
    yield* sarifReport({ files, rules }, mode, version());
  } else if (format === "github") {
    for (const entry of report.entries()) yield githubReport(withFailure(entry), mode);
  } else {
    const listed = check || verbose ? report.entries() : [];
    for (const entry of listed) yield textFindings(asFileResults(entry), { ...mode, check: true }, colors);
    if (!flags.quiet) yield textTable(report, colors);
  }
}
