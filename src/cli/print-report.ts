import type { FormatFailure } from "../batch/format-command.js";
import type { RunResult } from "../files/runner/results.js";
import { githubReport } from "../report/github.js";
import { jsonReport } from "../report/json.js";
import { sarifReport } from "../report/sarif.js";
import { textSummary } from "../report/summary.js";
import { visible } from "../report/terminal.js";
import { type Mode, textErrors, textFindings, textOutput, textWarning } from "../report/text.js";
import type { SharedFlagValues } from "./flags.js";
import { colorsFor, print, printAll } from "./output.js";
import { version } from "./about.js";
import type { ReviewedRun } from "./review.js";

/** JSON and SARIF hold the errors and the summary themselves. The other formats leave them to stderr. */
export function isSelfContained({ "output-format": format }: SharedFlagValues): boolean {
  return format === "json" || format === "sarif";
}

export async function printReport(
  fixed: ReviewedRun,
  mode: Mode,
  flags: SharedFlagValues,
  stream: NodeJS.WriteStream,
  failure?: FormatFailure,
): Promise<void> {
  const run = failure ? withFailure(fixed, failure, flags) : fixed;
  const formats = {
    // Someone who quit a review does not want the rest listed.
    text: () => (fixed.wasQuit ? "" : textFindings(run.files, mode, colorsFor(stream, flags.color))),
    json: () => jsonReport(run),
    sarif: () => sarifReport(run, mode, process.cwd(), version()),
    github: () => githubReport(run.files, mode),
  };
  const report = formats[flags["output-format"] ?? "text"]();
  await printAll(stream, typeof report === "string" ? [report] : report);
  if (isSelfContained(flags)) return;

  const colors = colorsFor(process.stderr, flags.color);
  const warnings = (run.unmatched ?? []).map(({ message }) => textWarning(visible(message), colors));
  const errors =
    warnings.join("") +
    textErrors(run.files, colors) +
    textOutput(failure?.output ? failure.output.split("\n") : [], colors);
  const gap = report || errors ? "\n" : "";
  await print(process.stderr, mode.quiet ? errors : errors + gap + (await textSummary(run, mode, colors)));
}

/** A failed format command is the last error, and is about the working directory. */
function withFailure(run: RunResult, { cause, output }: FormatFailure, flags: SharedFlagValues): RunResult {
  const message = `${cause}; the fixes are written${output && isSelfContained(flags) ? `\n${output}` : ""}`;
  return { ...run, files: [...run.files, { path: ".", realPath: process.cwd(), findings: [], error: { message } }] };
}
