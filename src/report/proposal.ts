import type { TextEdit } from "../engine/types.js";
import type { FileFinding } from "../files/runner/results.js";
import { displayLine } from "./diff.js";
import { hunksOf } from "./hunks.js";
import type { Colors } from "./terminal.js";
import { findingHeading, guessNote, markedSource, textOutput } from "./text.js";

const MAX_TEMPLATE_LINES = 20;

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
  // A doubt about a place that stays has no edit to show.
  const body = edits.length > 0 ? bodies.join(`${colors.dim("...")}\n`) : markedSource(finding, colors);
  return `${findingHeading(path, finding, colors)}${guessNote(finding)} ${safety}\n${templateLines(finding, colors)}${body}`;
}

function templateLines({ template }: FileFinding, colors: Colors): string {
  if (template === undefined) return "";
  const lines = template.replaceAll(/^\n+|\s+$/g, "").split("\n");
  const shown = lines.length > MAX_TEMPLATE_LINES ? [...lines.slice(0, MAX_TEMPLATE_LINES), "..."] : lines;
  return `${colors.dim("The template:")}\n${textOutput(shown, colors)}`;
}
