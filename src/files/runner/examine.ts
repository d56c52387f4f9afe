import { screen } from "../../engine/screen.js";
import type { FileSettings } from "../config/policy.js";
import { toFileError } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";
import type { Document } from "../documents/document.js";
import { isGenerated } from "../documents/generated.js";
import { embedsCode, openDocuments } from "../documents/open.js";
import { screenableBytes } from "../documents/plain-source.js";
import { combined, type DocumentOutcome, fixDocument, type Part, type Reviewer } from "./fix-document.js";
import { addHints, addSkipped, emptyTotals, type Outcome, type Totals } from "./results.js";
import type { Workspace } from "./workspace.js";

export type { Reviewer };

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
    const parts: Part[] = [];
    for (const opened of await documentsToExamine(realPath, content, fileSettings, totals)) {
      const document = await withoutBrokenCells(opened, fileSettings);
      addSkipped(totals, realPath, document.skipped);
      if (!screenable && !isCandidate(Buffer.from(document.code), fileSettings, totals)) continue;
      parts.push({ document, source: workspace.host.sourceOf(realPath, document, fileSettings) });
    }
    if (parts.length === 0) return { findings: [] };
    totals.parsedFiles++;
    totals.parsedBytes += content.length;
    const program = await workspace.program();
    const wordsToRename = parts.flatMap(({ source }) => program.wordsToRename(source));
    if (wordsToRename.length > 0) return { findings: [], wordsToRename };
    const outcomes: DocumentOutcome[] = [];
    for (const part of parts) outcomes.push(await fixDocument(program, part, content, reviewer));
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
 * A plain source costs no promise, and gets `undefined` if it must be decoded first. `onCode` is told the length of the
 * code in any other file.
 */
export function isRuledOut(
  realPath: string,
  bytes: Buffer,
  fileSettings: FileSettings,
  totals: Totals,
  onCode: (length: number) => void,
): boolean | undefined | Promise<boolean> {
  if (!embedsCode(realPath)) {
    const screenable = screenableBytes(bytes);
    return screenable && !isCandidate(screenable, fileSettings, totals);
  }
  return documentsToExamine(realPath, bytes, fileSettings, totals).then((documents) => {
    onCode(documents.reduce((sum, { code }) => sum + code.length, 0));
    return documents.every(({ code, skipped, mayHideCode }) => {
      addSkipped(totals, realPath, skipped);
      return !mayHideCode && !isCandidate(Buffer.from(code), fileSettings, totals);
    });
  });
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
