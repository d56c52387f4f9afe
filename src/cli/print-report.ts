import { githubReport } from "../report/github.js";
import { jsonReport } from "../report/json.js";
import { sarifReport } from "../report/sarif.js";
import { textSummary } from "../report/summary.js";
import { type Mode, textErrors, textFindings, textOutput, textWarnings } from "../report/text.js";
import { isSelfContained, type SharedFlagValues } from "./flags.js";
import { colorsFor, print, printAll } from "./output.js";
import { version } from "./about.js";
import type { ReviewedRun } from "./review.js";

/** `failure` is that of the format command: the last error, which is about the working directory. */
export async function printReport(
  fixed: ReviewedRun,
  mode: Mode,
  flags: SharedFlagValues,
  stream: NodeJS.WriteStream,
  failure = "",
): Promise<void> {
  const [message, ...output] = isSelfContained(flags) ? [failure] : failure.split("\n");
  const failed = message ? [{ path: ".", realPath: process.cwd(), findings: [], error: { message } }] : [];
  const run = { ...fixed, files: [...fixed.files, ...failed] };
  const format = flags["output-format"];
  if (format === "json") return printAll(stream, jsonReport(run));
  if (format === "sarif") return printAll(stream, sarifReport(run, mode, version()));

  // Someone who quit a review does not want the rest listed.
  const listed = run.wasQuit ? [] : run.files;
  const report =
    format === "github" ? githubReport(run.files, mode) : textFindings(listed, mode, colorsFor(stream, flags.color));
  await print(stream, report);
  const colors = colorsFor(process.stderr, flags.color);
  const warnings = run.unmatched?.map((it) => it.message) ?? [];
  const errors = textWarnings(warnings, colors) + textErrors(run.files, colors) + textOutput(output, colors);
  const gap = report || errors ? "\n" : "";
  await print(process.stderr, mode.quiet ? errors : errors + gap + (await textSummary(run, mode, colors)));
}
