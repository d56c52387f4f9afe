import type { Entry } from "../batch/entry.js";
import { asFailedFile, asFileResults } from "../batch/report/as-files.js";
import { batchJsonReport, findingsSentences, type Report, repositoriesSentence } from "../batch/report/report.js";
import { textFailure, textTable } from "../batch/report/text-table.js";
import type { Manifest } from "../batch/store/manifest.js";
import type { Store } from "../batch/store/store.js";
import { inCatalogOrder } from "../files/config/options.js";
import { emptyTotals } from "../files/runner/results.js";
import { githubReport } from "../report/github.js";
import { sarifReport } from "../report/sarif.js";
import { targetLine } from "../report/sentences.js";
import { visible, visiblePath } from "../report/terminal.js";
import { textErrors, textFindings, textWarning } from "../report/text.js";
import type { ReportedFile } from "../report/workspace.js";
import type { BatchFlagValues } from "./batch-flags.js";
import { colorsFor, print, printAll, printDiffs } from "./output.js";
import { version } from "./about.js";
import { isSelfContained } from "./print-report.js";

/** Each repository's patch, under a line that names it. */
export async function printPatches(store: Store, manifest: Manifest, flags: BatchFlagValues): Promise<void> {
  const colors = colorsFor(process.stdout, flags.color);
  for (const listed of manifest.repositories) {
    const patch = store.readPatch(listed);
    if (!patch) continue;
    await print(process.stdout, `${colors.yellow(`# ${visible(listed.repo)}`)}\n`);
    await printDiffs([patch], colors);
  }
}

export async function printBatchReport(report: Report, flags: BatchFlagValues): Promise<void> {
  const stream = flags.diff ? process.stderr : process.stdout;
  await printAll(stream, formatted(report, flags, stream));
  if (isSelfContained(flags)) return;

  const colors = colorsFor(process.stderr, flags.color);
  for (const entry of report.entries()) {
    const errors = entry.status === "failed" ? textFailure(entry, colors) : textErrors(asFileResults(entry), colors);
    // A fleet has repositories that do not use the target, and those need no word.
    const warnings = (entry.heldBack ? (entry.unmatchedRenames ?? []) : []).map((message) =>
      textWarning(`${visiblePath(entry.repo)}: ${visible(message)}`, colors),
    );
    await print(process.stderr, warnings.join("") + errors);
  }
  if (flags.quiet) return;
  if (flags.verbose) for (const entry of report.entries()) await print(process.stderr, verboseLines(entry));
  const totals = `${repositoriesSentence(report)} ${findingsSentences(report)}`;
  const where = flags.out === undefined ? "" : `The reports and patches are in ${visible(flags.out)}.\n`;
  await print(process.stderr, ["", colors.bold(totals), ...report.guessLines, where].join("\n"));
}

function verboseLines({ repo, targets = [], skippedGenerated = [] }: Entry): string {
  const skipped = skippedGenerated.map((path) => `Skipped the generated file ${visible(path)}.`);
  return [...targets.map(targetLine), ...skipped].map((line) => `${visiblePath(repo)}: ${line}\n`).join("");
}

function* formatted(report: Report, flags: BatchFlagValues, stream: NodeJS.WriteStream): Generator<string> {
  const colors = colorsFor(stream, flags.color);
  // Quiet, as the source lines that findings are otherwise shown with are not stored.
  const mode = { writes: report.action !== "preview", check: flags.check, quiet: true, verbose: flags.verbose };
  switch (flags["output-format"] ?? "text") {
    case "json":
      yield* batchJsonReport(report);
      return;
    case "sarif": {
      const files = [...report.entries()].flatMap(filesAndFailure);
      const rules = inCatalogOrder(new Set(files.flatMap((file) => file.findings.map((finding) => finding.rule))));
      yield* sarifReport({ files, rules, totals: emptyTotals() }, mode, process.cwd(), version());
      return;
    }
    case "github":
      for (const entry of report.entries()) yield githubReport(filesAndFailure(entry), mode);
      return;
    case "text":
      if (flags.check || flags.verbose) {
        for (const entry of report.entries())
          yield textFindings(asFileResults(entry), { ...mode, check: true }, colors);
      }
      if (!flags.quiet) yield* textTable(report, colors);
  }
}

function filesAndFailure(entry: Entry): ReportedFile[] {
  return [...asFileResults(entry), ...asFailedFile(entry)];
}
