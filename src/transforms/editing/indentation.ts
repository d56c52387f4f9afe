import type { PythonFile } from "../../python/semantics/python-file.js";
import type { Span } from "../../python/span.js";
import { type Edit, insert, remove } from "./edit.js";

/** Where the lines start that begin inside `span`, except blank ones and those inside a string. */
function codeLineStarts({ layout: { lines }, layout, syntax }: PythonFile, span: Span): number[] {
  const starts: number[] = [];
  const fields = layout.fieldsAround(span).length;
  for (let line = lines.lineOf(span.start) + 1; line <= lines.lineOf(span.end); line++) {
    const start = lines.startOf(line);
    const token = syntax.tokenAt(start);
    const isInTemplate =
      token.kind === "template-end" ||
      token.kind === "field-end" ||
      token.parent?.kind === "template-start" ||
      layout.fieldsAround(token).length > fields;
    if (token.start >= start && !isInTemplate && !layout.endsLine(start)) starts.push(start);
  }
  return starts;
}

/** Sets in the lines of `span` after its first. */
export function indent(python: PythonFile, span: Span, step: string): Edit[] {
  return codeLineStarts(python, span).map((start) => insert(python.layout.pastSpaces(start), step));
}

/** Moves the lines of `span` after its first from the indentation `from` out to `to`. */
export function dedent(python: PythonFile, span: Span, from: string, to: string): Edit[] {
  if (from === to || !from.startsWith(to)) return [];
  return codeLineStarts(python, span)
    .filter((start) => python.syntax.source.startsWith(from, start))
    .map((start) => remove({ start: start + to.length, end: start + from.length }));
}
