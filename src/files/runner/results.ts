import type { Assumption, Finding, HintCounts, RuleName } from "../../engine/types.js";
import type { Mismatch } from "../../python/proofs/renames/unmatched.js";
import type { FailedPath, Location } from "../discovery/discover.js";
import type { Delta } from "../disk/delta.js";
import type { FileError } from "../disk/errors.js";
import type { Step } from "../disk/journal-file.js";
import { compareTexts } from "../disk/paths.js";
import type { FilePlace, Place, UnitPlace } from "../documents/document.js";
import type { Target } from "./targets.js";

/** The first line of a finding, cut where the finding starts and ends. Long parts are shortened. */
export interface Excerpt {
  readonly before: string;
  readonly marked: string;
  readonly after: string;
}

/** Replaces the text from one place up to another. */
export interface PlacedEdit extends Place {
  readonly endLine: number;
  readonly endColumn: number;
  readonly text: string;
}

export interface FileFinding extends FilePlace, Omit<Finding, "start" | "end" | "edits" | "assumptions"> {
  /** Absent only in what an earlier release stored. */
  readonly assumptions?: readonly Assumption[];
  readonly excerpt: Excerpt;
  /** Absent if there are none, or the run does not want them. */
  readonly edits?: readonly PlacedEdit[];
  /** For a notebook: the same edits in its JSON text. */
  readonly fileEdits?: readonly PlacedEdit[];
}

/** What came of one file's content. With an error, there is no change and no finding is applied. */
export interface Outcome {
  readonly findings: readonly FileFinding[];
  readonly error?: FileError;
  readonly change?: Delta;
  /** Where an applied rename moves the file. Such a file has a `change` too, perhaps without edits. */
  readonly movedTo?: Move;
  /** Present if nothing was done yet, because these words need a rename that is planned for the whole project. */
  readonly wordsToRename?: readonly string[];
}

export interface Move extends Location {
  /** That of the rename's findings. */
  readonly group: string;
}

export interface FileResult extends Outcome, Location {
  /** Set for a path or a configuration file that failed before any file of it was read. */
  readonly isUnvisited?: true;
  /** Whether a rename changes or moves the file. Such files are written together. */
  readonly isRenamed?: true;
}

export interface SkippedUnit extends UnitPlace {
  readonly realPath: string;
}

export interface Totals {
  files: number;
  bytes: number;
  parsedFiles: number;
  parsedBytes: number;
  /** Generated files that were skipped although the prefilter suspects a finding. */
  generatedFiles: number;
  /** The cells of notebooks and the blocks of documentation that are not Python, or do not parse. */
  readonly skipped: SkippedUnit[];
  readonly hints: HintCounts;
}

/** An opt-in rule that the user did not leave out, and for which the prefilter saw work. */
export interface HintedRule {
  readonly name: RuleName;
  /** How many places it might apply to. */
  readonly count: number;
  /** Where bytes can mislead, this tries the rule on a few files. So ask only for a hint that would be shown. */
  findsAny(): Promise<boolean>;
}

export interface RunResult {
  readonly hints?: readonly HintedRule[];
  /** The files that have findings or an error, sorted by path. */
  readonly files: readonly FileResult[];
  readonly totals: Readonly<Totals>;
  /** The paths of the files that `totals.generatedFiles` counts, sorted. */
  readonly generated?: readonly string[];
  /** The targets of renames that match nothing. */
  readonly unmatched?: readonly Mismatch[];
  /** The files of an interrupted rename that this run finished first. */
  readonly finishedRename?: readonly Step[];
  /** The rules that ran on some file. */
  readonly rules: readonly RuleName[];
  /** Those of the files with something to report or, if there are none, of the first file. Reads the disk. */
  readonly targets?: () => Target[];
}

export function emptyTotals(files = 0): Totals {
  return { files, bytes: 0, parsedFiles: 0, parsedBytes: 0, generatedFiles: 0, skipped: [], hints: {} };
}

export function addTotals(sum: Totals, part: Readonly<Totals>): void {
  sum.files += part.files;
  sum.bytes += part.bytes;
  sum.parsedFiles += part.parsedFiles;
  sum.parsedBytes += part.parsedBytes;
  sum.generatedFiles += part.generatedFiles;
  addHints(sum.hints, part.hints);
  for (const unit of part.skipped) sum.skipped.push(unit);
}

export function addSkipped(totals: Totals, realPath: string, places: readonly UnitPlace[] = []): void {
  for (const place of places) totals.skipped.push({ realPath, ...place });
}

export function countSkipped({ skipped }: Readonly<Totals>): { skippedCells: number; skippedBlocks: number } {
  const skippedCells = skipped.filter(({ cell }) => cell !== undefined).length;
  return { skippedCells, skippedBlocks: skipped.length - skippedCells };
}

export function addHints(sum: HintCounts, part: HintCounts): void {
  for (const rule of Object.keys(part) as RuleName[]) sum[rule] = (sum[rule] ?? 0) + (part[rule] ?? 0);
}

export function asResult(failure: FailedPath): FileResult {
  return { ...failure, findings: [], isUnvisited: true };
}

type Fate = Pick<FileFinding, "applied" | "ignored">;

/** Neither fixed nor silenced by this run. */
export function isLeft({ applied, ignored }: Fate): boolean {
  return !applied && !ignored;
}

/** A file that only moves is never read, and gets no formatter: it may be a package's data. */
export function isEdited({ change }: Outcome): boolean {
  return change?.hash !== undefined;
}

export function isChanged({ findings, movedTo }: Outcome): boolean {
  return movedTo !== undefined || !findings.every(isLeft);
}

export function asLeft<T extends Fate>(finding: T): T {
  return { ...finding, applied: false, ignored: undefined };
}

export function withoutFixes<T extends Outcome>(outcome: T): T {
  return { ...outcome, findings: outcome.findings.map(asLeft), change: undefined, movedTo: undefined };
}

export function withError<T extends Outcome>(outcome: T, error: FileError): T {
  return { ...withoutFixes(outcome), error };
}

export function byPath(a: FileResult, b: FileResult): number {
  return compareTexts(a.path, b.path);
}

export function hasSomethingToReport({ error, findings }: Outcome): boolean {
  return error !== undefined || findings.length > 0;
}

/** Whether a rename that the user asked for is left, or has a target that cannot be meant. */
export function isHeldBack({ files, unmatched = [] }: Pick<RunResult, "files" | "unmatched">): boolean {
  return (
    unmatched.some(({ isMistake }) => isMistake) ||
    files.some(({ findings }) => findings.some((it) => it.isRequested && isLeft(it)))
  );
}
