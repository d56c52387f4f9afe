// Hands one document to the engine, and maps the result back to its file.
import type { Planned } from "../../engine/fixing/planned.js";
import type { Source } from "../../engine/program/host.js";
import type { Program } from "../../engine/program/program.js";
import type { Decision, Proposal, TextEdit } from "../../engine/types.js";
import { SYNTAX_ERROR } from "../../python/text/faults.js";
import { deltaOf } from "../disk/delta.js";
import { toFileError } from "../disk/errors.js";
import type { Document } from "../documents/document.js";
import { asNotPython, embedsCode } from "../documents/file-kinds.js";
import { FindingPlacer } from "./finding-placer.js";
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
  const result = await program.fix(source, reviewer && askingAbout(part, bytes, reviewer), planned);
  if (result.findings.length === 0 && !result.error) return { findings: [] };
  if (document.undecodable) return { findings: [], error: asNotPython(realPath, bytes, document.undecodable) };

  const placer = new FindingPlacer(realPath, document, bytes);
  const outcome = { findings: result.findings.map((finding) => placer.place(finding)) };
  if (result.error) {
    const { message, offset } = result.error;
    const at = offset === undefined ? undefined : placer.locate(offset);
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
  bytes: Buffer,
  reviewer: Reviewer,
): (proposal: Proposal) => Promise<Decision> {
  const placer = new FindingPlacer(source.path, document, bytes);
  return ({ finding, text, edits }) => {
    const shownText = text === source.text ? (document.unmaskedCode ?? text) : text;
    return reviewer(placer.place(finding), shownText, edits, source.path);
  };
}
