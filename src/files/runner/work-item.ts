import type { HintCounts } from "../../engine/types.js";
import type { FileSettings } from "../config/policy.js";
import type { FoundFile } from "../discovery/discover.js";
import type { Extent } from "../program/host.js";
import { readTransient } from "../disk/read.js";
import { isNotebookName } from "../documents/file-kinds.js";
import { examine, examinePath, isRuledOut, type Reviewer } from "./examine.js";
import { addHints, addTotals, emptyTotals, type FileResult, type Outcome, type Totals } from "./results.js";
import { weightOfOutputs, workerNeededFor } from "./size-limits.js";
import type { RunIdentity, Workspace, Workspaces } from "./workspace.js";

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
  readonly hints?: HintCounts;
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
  readonly candidates: ({ readonly index: number } & Pick<Candidate, "size" | "hints">)[];
}

export interface Examined {
  readonly totals: Totals;
  readonly outcome: Outcome;
}

/** A file that uses these reserved words as names that other files may see. */
export interface WaitingFile extends FoundFile, Pick<Candidate, "size" | "content"> {
  readonly words: readonly string[];
}

export interface RenameJob {
  readonly run: RunIdentity;
  readonly files: readonly WaitingFile[];
  readonly extents: readonly Extent[];
  /** The run's arguments. Absent for stdin. */
  readonly paths?: readonly string[];
}

export type WorkResult = Screened | Examined | FileResult[];

/** Plain data, so that any thread or process can do it. */
export type WorkItem =
  | { readonly kind: "screen"; readonly files: readonly SourceFile[] }
  | { readonly kind: "examine"; readonly file: Candidate }
  | { readonly kind: "rename"; readonly job: RenameJob };

export async function performItem(workspaces: Workspaces, item: WorkItem, reviewer?: Reviewer): Promise<WorkResult> {
  if (item.kind === "rename") {
    const { performRenames } = await import("./rename-job.js");
    return performRenames(workspaces.of(item.job.run), item.job, reviewer);
  }
  return item.kind === "screen"
    ? screenFiles(item.files)
    : examineCandidate(workspaces.of(item.file.run), item.file, reviewer);
}

async function screenFiles(files: readonly SourceFile[]): Promise<Screened> {
  const screened: Screened = { totals: emptyTotals(), generated: [], hinted: [], candidates: [] };
  const deadline = Date.now() + MAX_MILLISECONDS_OF_SCREENING;
  for (const [index, { realPath, fileSettings }] of files.entries()) {
    if (index > 0 && Date.now() > deadline) break;
    let size = 0;
    let hints: HintCounts | undefined;
    try {
      const bytes = readTransient(realPath);
      size = bytes.length;
      const totals = emptyTotals(1);
      totals.bytes = size;
      const outputs = isNotebookName(realPath) ? weightOfOutputs(size) : undefined;
      const weigh = (code: number): void => void (size = outputs === undefined ? size : outputs + code);
      const isTooLarge = workerNeededFor(outputs ?? size) === "subprocess";
      const verdict = isTooLarge ? undefined : isRuledOut(realPath, bytes, fileSettings, totals, weigh);
      if (verdict instanceof Promise ? await verdict : verdict) {
        addTotals(screened.totals, totals);
        if (totals.generatedFiles > 0) screened.generated.push(index);
        if (Object.keys(totals.hints).length > 0) screened.hinted.push({ index, hints: totals.hints });
        continue;
      }
      if (verdict === false) ({ hints } = totals);
    } catch {
      // The examination meets the same error, and reports it.
    }
    screened.candidates.push({ index, size, hints });
    // Its worker can start while the other files are screened.
    if (workerNeededFor(size)) break;
  }
  return screened;
}

async function examineCandidate(workspace: Workspace, file: Candidate, reviewer?: Reviewer): Promise<Examined> {
  const { realPath, fileSettings, content, hints } = file;
  const totals = emptyTotals(1);
  if (hints) addHints(totals.hints, hints);
  const outcome = content
    ? await examine(workspace, realPath, Buffer.from(content), fileSettings, totals, reviewer)
    : await examinePath(workspace, realPath, fileSettings, totals, reviewer, hints !== undefined);
  return { totals, outcome: outcome ?? { findings: [] } };
}
