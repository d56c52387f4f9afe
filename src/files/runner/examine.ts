import { screen } from "../../engine/screen.js";
import type { Decision, Finding, Proposal, TextEdit } from "../../engine/types.js";
import { SYNTAX_ERROR } from "../../python/faults.js";
import { Lines } from "../../python/lines.js";
import type { Document } from "../documents/document.js";
import { changeOf } from "../documents/byte-edits.js";
import { toFileError } from "../disk/errors.js";
import { copyOf, excerptOf } from "./excerpt.js";
import { isGenerated } from "../documents/generated.js";
import { asNotPython } from "../documents/not-python.js";
import { embedsCode, openDocuments } from "../documents/open.js";
import type { FileSettings } from "../config/policy.js";
import { screenableBytes } from "../documents/plain-source.js";
import { EditPlacer } from "./place-edits.js";
import { readTransient } from "../disk/read.js";
import type { Workspace } from "./workspace.js";
import {
  addHints,
  addSkipped,
  emptyTotals,
  withError,
  type FileFinding,
  type Outcome,
  type Totals,
} from "./results.js";

/** Decides on a fix, whose edits refer to `text`. A rename across files is one question, about one of its places. */
export type Reviewer = (
  finding: FileFinding,
  text: string,
  edits: readonly TextEdit[],
  realPath: string,
) => Promise<Decision>;

/** What came of one document. Its edits count the bytes of the file. */
interface DocumentOutcome extends Omit<Outcome, "change"> {
  readonly byteEdits?: readonly TextEdit[];
}

const PREFILTER_IS_OFF = process.env.KWFIX_NO_PREFILTER === "1";

/**
 * Finds and fixes what is in a file's bytes, and adds to `totals`. The bytes may be reused once this returns.
 * Most files are ruled out at once, and so cost no promise.
 */
export function examine(
  workspace: Workspace,
  realPath: string,
  bytes: Buffer,
  fileSettings: FileSettings,
  totals: Totals,
  reviewer?: Reviewer,
  isScreened = false,
): Promise<Outcome> | undefined {
  totals.bytes += bytes.length;
  const screenable = embedsCode(realPath) ? undefined : screenableBytes(bytes);
  if (screenable && !isScreened && !isCandidate(screenable, fileSettings, totals)) return undefined;

  const content = Buffer.from(bytes);
  const examineDocuments = async (): Promise<Outcome> => {
    const outcomes: DocumentOutcome[] = [];
    for (const opened of await documentsToExamine(realPath, content, fileSettings, totals)) {
      const document = await withoutBrokenCells(opened, fileSettings);
      addSkipped(totals, realPath, document.skipped);
      if (!screenable && !isCandidate(Buffer.from(document.code), fileSettings, totals)) continue;
      outcomes.push(await fixDocument(workspace, realPath, document, content, fileSettings, reviewer));
    }
    if (outcomes.length > 0) {
      totals.parsedFiles++;
      totals.parsedBytes += content.length;
    }
    return combined(outcomes, content);
  };
  return examineDocuments().catch((error: unknown) => {
    // After a trap the parser is not fit for another file, which the pool must know.
    if (error instanceof WebAssembly.RuntimeError) throw error;
    return { findings: [], error: toFileError(error, "internal error") };
  });
}

/**
 * Whether the prefilter shows that `examine` would have nothing to report. The bytes must last until it has answered.
 * A plain source costs no promise, and gets `undefined` if it must be decoded first.
 */
export function isRuledOut(
  realPath: string,
  bytes: Buffer,
  fileSettings: FileSettings,
  totals: Totals,
): boolean | undefined | Promise<boolean> {
  if (!embedsCode(realPath)) {
    const screenable = screenableBytes(bytes);
    return screenable && !isCandidate(screenable, fileSettings, totals);
  }
  return documentsToExamine(realPath, bytes, fileSettings, totals).then((documents) =>
    documents.every(({ code, skipped, mayHideCode }) => {
      addSkipped(totals, realPath, skipped);
      return !mayHideCode && !isCandidate(Buffer.from(code), fileSettings, totals);
    }),
  );
}

export function examinePath(
  workspace: Workspace,
  path: string,
  fileSettings: FileSettings,
  totals: Totals,
  reviewer?: Reviewer,
  isScreened?: boolean,
): Promise<Outcome> | undefined {
  try {
    return examine(workspace, path, readTransient(path), fileSettings, totals, reviewer, isScreened);
  } catch (error) {
    return Promise.resolve({ findings: [], error: toFileError(error, "internal error") });
  }
}

function isCandidate(code: Buffer, { settings, skipGenerated }: FileSettings, totals: Totals): boolean {
  const screening = screen(code, settings);
  const isWanted = screening.candidate || PREFILTER_IS_OFF;
  if (!isWanted && Object.keys(screening.hints).length === 0) return false;
  if (skipGenerated && isGenerated(code)) {
    if (screening.candidate) totals.generatedFiles++;
    return false;
  }
  addHints(totals.hints, screening.hints);
  return isWanted;
}

async function documentsToExamine(
  realPath: string,
  bytes: Buffer,
  { settings, skipGenerated }: FileSettings,
  totals: Totals,
): Promise<Document[]> {
  const documents = await openDocuments(realPath, bytes);
  if (!skipGenerated || !documents[0]?.isGenerated) return documents;
  if (documents.some(({ code }) => screen(Buffer.from(code), settings).candidate)) totals.generatedFiles++;
  return [];
}

async function withoutBrokenCells(document: Document, fileSettings: FileSettings): Promise<Document> {
  if (!document.withoutBrokenCells) return document;
  const isWorthParsing = document.mayHideCode || isCandidate(Buffer.from(document.code), fileSettings, emptyTotals());
  return isWorthParsing ? document.withoutBrokenCells() : document;
}

function combined(outcomes: readonly DocumentOutcome[], bytes: Buffer): Outcome {
  const findings = outcomes.flatMap((outcome) => outcome.findings);
  const error = outcomes.find((outcome) => outcome.error)?.error;
  if (error) return withError({ findings }, error);
  const byteEdits = outcomes.flatMap((outcome) => outcome.byteEdits ?? []);
  return byteEdits.length > 0 ? { findings, change: changeOf(bytes, byteEdits) } : { findings };
}

async function fixDocument(
  workspace: Workspace,
  realPath: string,
  document: Document,
  bytes: Buffer,
  fileSettings: FileSettings,
  reviewer?: Reviewer,
): Promise<DocumentOutcome> {
  const { code } = document;
  let knownLines: Lines | undefined;
  const lines = (): Lines => (knownLines ??= new Lines(code));
  const placer = new EditPlacer(document, bytes, embedsCode(realPath));
  const place = (finding: Finding): FileFinding => placeFinding(finding, document, lines(), placer);

  const accept =
    reviewer &&
    (({ finding, text, edits }: Proposal): Promise<Decision> =>
      reviewer(place(finding), text === code ? (document.unmaskedCode ?? code) : text, edits, realPath));

  const { project, ...rest } = workspace.host.contextWith(realPath, fileSettings);
  const context = { ...rest, project: { ...project, sign: document.python2Sign ?? project?.sign } };
  const source = { path: realPath, text: code, isNotebook: document.isNotebook, context };
  const result = await (await workspace.program()).fix(source, accept);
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

function placeFinding(finding: Finding, document: Document, lines: Lines, placer: EditPlacer): FileFinding {
  const { rule, message, fix, title, isSyntaxError, applied, ignored, needsPython3, calleeUnseen } = finding;
  const end = document.locate(finding.end, lines);
  return {
    endLine: end.line,
    endColumn: end.column,
    ...document.locate(finding.start, lines),
    rule,
    message: copyOf(message),
    fix,
    title: title && copyOf(title),
    isSyntaxError,
    applied,
    needsPython3,
    calleeUnseen,
    excerpt: excerptOf(document.unmaskedCode ?? document.code, lines, finding),
    ...(ignored && { ignored }),
    ...placer.place(finding.edits, lines),
  };
}
