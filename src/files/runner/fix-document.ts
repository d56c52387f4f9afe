// Hands one document to the engine, and maps the result back to its file.
import type { Planned } from "../../engine/fixing/planned.js";
import type { Source } from "../../engine/program/host.js";
import type { Program } from "../../engine/program/program.js";
import type { Decision, Finding, Proposal, TextEdit } from "../../engine/types.js";
import { SYNTAX_ERROR } from "../../python/text/faults.js";
import { Lines } from "../../python/text/lines.js";
import { deltaOf } from "../disk/delta.js";
import { toFileError } from "../disk/errors.js";
import type { Document } from "../documents/document.js";
import { asNotPython } from "../documents/not-python.js";
import { embedsCode } from "../documents/open.js";
import { copyOf, excerptOf } from "./excerpt.js";
import { EditPlacer } from "./place-edits.js";
import { type FileFinding, type Outcome, withError } from "./results.js";

/** Decides on a fix, whose edits refer to `text`. A rename across files is one question, about one of its places. */
export type Reviewer = (
  finding: FileFinding,
  text: string,
  edits: readonly TextEdit[],
  realPath: string,
) => Promise<Decision>;

/** What came of one document. Its edits count the bytes of the file. */
export interface DocumentOutcome extends Omit<Outcome, "change"> {
  readonly byteEdits?: readonly TextEdit[];
}

/** One document of a file, and the source that the engine gets for it. */
export interface Part {
  readonly document: Document;
  readonly source: Source;
}

export function combined(outcomes: readonly DocumentOutcome[], bytes: Buffer): Outcome {
  const findings = outcomes.flatMap((outcome) => outcome.findings);
  const error = outcomes.find((outcome) => outcome.error)?.error;
  if (error) return withError({ findings }, error);
  const byteEdits = outcomes.flatMap((outcome) => outcome.byteEdits ?? []);
  return byteEdits.length > 0 ? { findings, change: deltaOf(bytes, byteEdits) } : { findings };
}

export async function fixDocument(
  program: Program,
  part: Part,
  bytes: Buffer,
  reviewer?: Reviewer,
  planned?: Planned,
): Promise<DocumentOutcome> {
  const { document, source } = part;
  const realPath = source.path;
  const { place, lines } = placerOf(part, bytes);
  const result = await program.fix(source, reviewer && askingAbout(part, place, reviewer), planned);
  if (result.findings.length === 0 && !result.error) return { findings: [] };
  if (document.undecodable) return { findings: [], error: asNotPython(realPath, bytes, document.undecodable) };

  const outcome = { findings: result.findings.map(place) };
  if (result.error) {
    const { message, offset } = result.error;
    const at = offset === undefined ? undefined : document.locate(offset, lines());
    const error = { message, cell: at?.cell, line: at?.line };
    const isUnreadable = message.startsWith(SYNTAX_ERROR) && !embedsCode(realPath);
    return { ...outcome, error: isUnreadable ? asNotPython(realPath, bytes, error) : error };
  }
  if (result.edits.length === 0) return outcome;
  try {
    return { ...outcome, byteEdits: document.toByteEdits(result.edits) };
  } catch (error) {
    return { ...outcome, error: toFileError(error, "internal error") };
  }
}

/** Puts the engine's question in the terms of the file. */
export function askingAbout(
  { document, source }: Part,
  place: Placer["place"],
  reviewer: Reviewer,
): (proposal: Proposal) => Promise<Decision> {
  return ({ finding, text, edits }) =>
    reviewer(
      { ...place(finding), template: finding.template },
      text === source.text ? (document.unmaskedCode ?? text) : text,
      edits,
      source.path,
    );
}

interface Placer {
  readonly place: (finding: Finding) => FileFinding;
  readonly lines: () => Lines;
}

export function placerOf({ document, source }: Part, bytes: Buffer): Placer {
  let knownLines: Lines | undefined;
  const lines = (): Lines => (knownLines ??= new Lines(document.code));
  const editPlacer = new EditPlacer(document, bytes, embedsCode(source.path));
  return { lines, place: (finding) => placeFinding(finding, document, lines(), editPlacer) };
}

function placeFinding(finding: Finding, document: Document, lines: Lines, placer: EditPlacer): FileFinding {
  const { rule, message, fix, title, group, isSyntaxError, applied, ignored, needsPython3, calleeUnseen } = finding;
  const end = document.locate(finding.end, lines);
  return {
    endLine: end.line,
    endColumn: end.column,
    ...document.locate(finding.start, lines),
    rule,
    message: copyOf(message),
    fix,
    title: title && copyOf(title),
    assumptions: finding.assumptions,
    assumed: finding.assumed,
    group,
    isDoubt: finding.isDoubt,
    isRequested: finding.isRequested,
    isSyntaxError,
    applied,
    needsPython3,
    calleeUnseen,
    excerpt: excerptOf(document.unmaskedCode ?? document.code, lines, finding),
    ...(ignored && { ignored }),
    ...placer.place(finding.edits, lines),
  };
}
