import type { TextEdit } from "../engine/types.js";
import type { FileFinding } from "../files/runner/results.js";
import { displayLine } from "./diff.js";
import { hunksOf } from "./hunks.js";
import type { Colors } from "./terminal.js";
import { findingHeading, guessNote } from "./text.js";

/** One fix for review: its reason, and its edits of `text` as hunks. */
export function proposalText(
  path: string,
  finding: FileFinding,
  text: string,
  edits: readonly TextEdit[],
  colors: Colors,
): string {
  const safety = finding.fix === "safe" ? colors.cyan("[safe fix]") : colors.yellow("[unsafe fix]");
  // A lone CR ends a line in Python, but not in a diff.
  const withLf = (part: string): string => part.replace(/\r(?!\n)/g, "\n");
  const hunks = hunksOf(
    withLf(text),
    edits.map((edit) => ({ ...edit, text: withLf(edit.text) })),
  );
  const bodies = hunks.map(({ lines }) =>
    lines.map((line) => `${displayLine(line.replace(/\r?\n$/, ""), colors)}\n`).join(""),
  );
  return `${findingHeading(path, finding, colors)}${guessNote(finding)} ${safety}\n${bodies.join(`${colors.dim("...")}\n`)}`;
}
