import type { Place } from "../files/documents/document.js";
import { type Excerpt, type FileFinding, type FileResult, isLeft } from "../files/runner/results.js";
import { displayWidth } from "../python/text/columns.js";
import { withRenamesOnce } from "./groups.js";
import { openGuesses } from "./advice.js";
import { type Colors, visible, visiblePath } from "./terminal.js";

/** What a run did with its fixes, which decides how a report speaks of them. */
export interface Mode {
  /** The fixes were written, to the files or to stdout. */
  readonly writes: boolean;
  /** Every finding counts as a failure, fixable or not. */
  readonly check?: boolean;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}

/** A finding that needs a person comes with its source line. A written fix gets one line, and one in a diff none. */
export function textFindings(files: readonly FileResult[], mode: Mode, colors: Colors): string {
  const causes = new Causes();
  const describe = (path: string, finding: FileFinding): string => {
    const needsPerson = isLeft(finding) || mode.check;
    if (!needsPerson && (!mode.writes || mode.quiet)) return "";
    // Programs read the quiet report a line at a time.
    const heading = findingHeading(path, mode.quiet ? finding : causes.shorten(finding), colors);
    const source = needsPerson && !mode.quiet ? markedSource(finding, colors) : "";
    return `${heading}${statusOf(finding, mode, colors)}\n${source}`;
  };
  const lines = (mode.verbose ? files : withRenamesOnce(files)).flatMap(({ path, findings, movedTo }) => [
    ...findings.map((finding) => describe(path, finding)),
    movedTo && mode.verbose ? `${colors.bold(visiblePath(path))}: moves to ${visible(movedTo.path)}\n` : "",
  ]);
  return lines.join("");
}

/** Says a cause once for findings in a row that share it. A message is the problem, and then each cause after "; ". */
export class Causes {
  private last: readonly string[] = [];

  shorten(finding: FileFinding): FileFinding {
    const [problem, ...causes] = finding.message.split("; ");
    const fresh = causes.filter((cause) => !this.last.includes(cause));
    this.last = causes;
    const message = [problem, ...fresh, "same cause as above"].join("; ");
    return message.length < finding.message.length ? { ...finding, message } : finding;
  }
}

export function textErrors(files: readonly Pick<FileResult, "path" | "error">[], colors: Colors): string {
  const label = colors.bold(colors.red("error:"));
  return files
    .map(({ path, error }) =>
      error ? `${label} ${colors.bold(location(path, error))}: ${visible(error.message)}\n` : "",
    )
    .join("");
}

/** The error of a command: `reason` has the cause on its first line, and then what the command printed. */
export function textFailure(path: string, reason: string, colors: Colors): string {
  const [message = "", ...output] = reason.split("\n");
  return textErrors([{ path, error: { message } }], colors) + textOutput(output, colors);
}

export function textWarnings(messages: readonly string[], colors: Colors): string {
  return messages.map((message) => `${colors.yellow("warning:")} ${visible(message)}\n`).join("");
}

/** Text that is not kwfix's own, such as what a failed command printed. */
export function textOutput(lines: readonly string[], colors: Colors): string {
  return lines.map((line) => `  ${colors.dim("|")} ${visible(line)}\n`).join("");
}

export function findingHeading(path: string, finding: FileFinding, colors: Colors): string {
  return `${colors.bold(location(path, finding))}: ${colors.red(finding.rule)} ${visible(finding.message)}`;
}

export function location(path: string, { cell, line, column }: Partial<Place>): string {
  const parts = [visiblePath(path), cell === undefined ? undefined : `cell ${cell}`, line, column];
  return parts.filter((part) => part !== undefined).join(":");
}

/** " (assumes key-as-written)", for a fix that is unsafe because of it. */
export function guessNote(finding: FileFinding): string {
  const names = openGuesses(finding).join(",");
  return names && ` (assumes ${names})`;
}

/** The place of a rename's doubt may stay as it is. */
export function appliedMark({ isDoubt }: FileFinding): string {
  return isDoubt ? " [accepted]" : " [fixed]";
}

function statusOf(finding: FileFinding, mode: Mode, colors: Colors): string {
  const { applied, ignored, fix } = finding;
  if (applied && mode.writes) return colors.green(appliedMark(finding));
  if (ignored && mode.writes) return colors.dim(" [ignored]");
  if (fix === "none") return "";
  return fix === "safe" ? colors.cyan(" [fixable]") : guessNote(finding) + colors.yellow(" [unsafe fix]");
}

export function markedSource({ line, excerpt }: FileFinding, colors: Colors): string {
  const shown = (part: keyof Excerpt): string => visible(excerpt[part]).replaceAll("\t", "    ");
  const gutter = (label: string): string => colors.dim(`  ${label.padStart(String(line).length)} |`);
  const marks = "^".repeat(Math.max(1, displayWidth(shown("marked"))));
  return (
    `${gutter(String(line))} ${shown("before")}${shown("marked")}${shown("after")}\n` +
    `${gutter("")} ${" ".repeat(displayWidth(shown("before")))}${colors.red(marks)}\n`
  );
}
