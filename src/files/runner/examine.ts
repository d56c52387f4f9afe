import { screen } from "../../engine/screen.js";
import type { HintCounts, Screening } from "../../engine/types.js";
import { loadGrammar } from "../../python/syntax/grammar.js";
import type { FileSettings } from "../config/policy.js";
import { toFileError } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";
import type { Document } from "../documents/document.js";
import { embedsCode, isNotebookName } from "../documents/file-kinds.js";
import { isGenerated } from "../documents/generated.js";
import { openDocuments, screenableBytes } from "../documents/open.js";
import { combined, type DocumentOutcome, fixDocument, type Part, type Reviewer } from "./fix-document.js";
import { addHints, addSkipped, addTotals, emptyTotals, type Outcome, type Totals } from "./results.js";
import { weightOfOutputs, workerNeededFor } from "./size-limits.js";
import type { RunIdentity, Workspace } from "./workspace.js";

const PREFILTER_IS_OFF = process.env.KWFIX_NO_PREFILTER === "1";

// Large files or a slow disk must not keep the main thread from its signals.
const MAX_MILLISECONDS_OF_SCREENING = 100;

export interface SourceFile {
  readonly realPath: string;
  readonly fileSettings: FileSettings;
}

/** A file that the prefilter did not rule out. */
export interface Candidate extends SourceFile {
  readonly run: RunIdentity;
  /** In bytes, with little for outputs. Absent if the file could not be screened, and so may be of any size. */
  readonly size?: number;
  /** Present if the prefilter has passed the file as it is, and so need not see it again. */
  readonly screening?: Screening;
  /** Stands in for the file on disk, as for stdin. */
  readonly content?: Uint8Array;
}

/** It may cover only the first files. */
export interface Screened {
  /** Of the files that were ruled out. */
  readonly totals: Totals;
  /** The indexes of those that were skipped as generated, and may have findings. */
  readonly generated: number[];
  /** Those in which a rule that is off may have work. */
  readonly hinted: { readonly index: number; readonly hints: HintCounts }[];
  /** The others. */
  readonly candidates: ({ readonly index: number } & Pick<Candidate, "size" | "screening">)[];
}

export interface Examined {
  readonly totals: Totals;
  readonly outcome: Outcome;
}

/** Rules out the files in which the prefilter shows that `examine` would have nothing to report. */
export async function screenFiles(files: readonly SourceFile[]): Promise<Screened> {
  const screened: Screened = { totals: emptyTotals(), generated: [], hinted: [], candidates: [] };
  const deadline = Date.now() + MAX_MILLISECONDS_OF_SCREENING;
  for (const [index, file] of files.entries()) {
    if (index > 0 && Date.now() > deadline) break;
    const totals = emptyTotals(1);
    let verdict: Verdict = { size: 0 };
    try {
      const bytes = readTransient(file.realPath);
      verdict = { size: (totals.bytes = bytes.length) };
      // Nearly all files are plain sources, which cost no promise.
      verdict = embedsCode(file.realPath)
        ? await screenDocuments(file, bytes, totals)
        : screenPlain(file, bytes, totals);
    } catch {
      // The examination meets the same error, and reports it.
    }
    if (verdict === "ruled out") {
      addTotals(screened.totals, totals);
      if (totals.generatedFiles > 0) screened.generated.push(index);
      if (Object.keys(totals.hints).length > 0) screened.hinted.push({ index, hints: totals.hints });
      continue;
    }
    screened.candidates.push({ index, ...verdict });
    // Its worker can start while the other files are screened.
    if (workerNeededFor(verdict.size)) break;
  }
  return screened;
}

type Verdict = "ruled out" | { readonly size: number; readonly screening?: Screening };

function screenPlain({ fileSettings }: SourceFile, bytes: Buffer, totals: Totals): Verdict {
  const size = bytes.length;
  const code = workerNeededFor(size) === "subprocess" ? undefined : screenableBytes(bytes);
  if (!code) return { size };
  const screening = screenCode(code, fileSettings, totals);
  return screening ? { size, screening } : "ruled out";
}

async function screenDocuments(
  { realPath, fileSettings }: SourceFile,
  bytes: Buffer,
  totals: Totals,
): Promise<Verdict> {
  const outputs = isNotebookName(realPath) ? weightOfOutputs(bytes.length) : undefined;
  if (workerNeededFor(outputs ?? bytes.length) === "subprocess") return { size: bytes.length };
  const documents = await documentsToExamine(realPath, bytes, fileSettings, totals);
  for (const { code, skipped, mayHideCode } of documents) {
    addSkipped(totals, realPath, skipped);
    if (!mayHideCode && !screenCode(Buffer.from(code), fileSettings, totals)) continue;
    return {
      size: outputs === undefined ? bytes.length : documents.reduce((sum, it) => sum + it.code.length, outputs),
    };
  }
  return "ruled out";
}

/** Finds and fixes what is in a file. It writes nothing. */
export async function examine(workspace: Workspace, file: Candidate, reviewer?: Reviewer): Promise<Examined> {
  const totals = { ...emptyTotals(1), hints: { ...file.screening?.hints } };
  try {
    return { totals, outcome: await outcomeOf(workspace, file, totals, reviewer) };
  } catch (error) {
    // After a trap the parser is not fit for another file, which the pool must know.
    if (error instanceof WebAssembly.RuntimeError) throw error;
    return { totals, outcome: { findings: [], error: toFileError(error, "internal error") } };
  }
}

async function outcomeOf(workspace: Workspace, file: Candidate, totals: Totals, reviewer?: Reviewer): Promise<Outcome> {
  const { realPath, fileSettings } = file;
  const bytes = Buffer.from(file.content ?? readTransient(realPath));
  totals.bytes += bytes.length;
  const screenable = embedsCode(realPath) ? undefined : screenableBytes(bytes);
  if (screenable && !file.screening && !screenCode(screenable, fileSettings, totals)) return { findings: [] };

  const parts: Part[] = [];
  for (const opened of await documentsToExamine(realPath, bytes, fileSettings, totals)) {
    const document = await withoutBrokenCells(opened, fileSettings);
    addSkipped(totals, realPath, document.skipped);
    if (!screenable && !screenCode(Buffer.from(document.code), fileSettings, totals)) continue;
    const rules = PREFILTER_IS_OFF ? undefined : file.screening?.rules;
    parts.push({ document, source: { ...workspace.host.sourceOf(realPath, document, fileSettings), rules } });
  }
  if (parts.length === 0) return { findings: [] };
  totals.parsedFiles++;
  totals.parsedBytes += bytes.length;

  const program = await workspace.program();
  const wordsToRename = parts.flatMap(({ source }) => program.wordsToRename(source));
  if (wordsToRename.length > 0) return { findings: [], wordsToRename };
  const outcomes: DocumentOutcome[] = [];
  for (const part of parts) outcomes.push(await fixDocument(program, part, bytes, reviewer));
  return combined(outcomes, bytes);
}

/** Nothing if the code need not be parsed. Also adds its hints to `totals`, or counts it as generated. */
function screenCode(code: Buffer, { settings, skipGenerated }: FileSettings, totals: Totals): Screening | undefined {
  const screening = screen(code, settings);
  const isWanted = screening.candidate || PREFILTER_IS_OFF;
  if (!isWanted && Object.keys(screening.hints).length === 0) return undefined;
  if (skipGenerated && isGenerated(code)) {
    if (screening.candidate) totals.generatedFiles++;
    return undefined;
  }
  addHints(totals.hints, screening.hints);
  return isWanted ? screening : undefined;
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
  const isWorthParsing = document.mayHideCode || screenCode(Buffer.from(document.code), fileSettings, emptyTotals());
  return isWorthParsing ? document.withoutBrokenCells(await loadGrammar()) : document;
}
