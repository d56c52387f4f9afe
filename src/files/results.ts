import type { FixKind, RuleName, TextEdit } from "../engine/types.js";

/** Lines and columns start at 1. In a notebook, `cell` counts all cells from 1 and `line` is within it. */
export interface Place {
  readonly cell?: number;
  readonly line: number;
  readonly column: number;
}

/** The first line of a finding, cut where the finding starts and ends. Long parts are shortened. */
export interface Excerpt {
  readonly before: string;
  readonly marked: string;
  readonly after: string;
}

export interface FileFinding extends Place {
  readonly endLine: number;
  readonly endColumn: number;
  readonly rule: RuleName;
  readonly message: string;
  readonly fix: FixKind;
  readonly applied: boolean;
  readonly excerpt: Excerpt;
  /** For a notebook: the line of the JSON text that holds the finding. */
  readonly fileLine?: number;
}

export interface FileError {
  readonly message: string;
  readonly cell?: number;
  readonly line?: number;
}

export interface Change {
  readonly before: Uint8Array;
  readonly after: Uint8Array;
  /** Offsets count bytes, and each character of a text stands for one byte. */
  readonly edits: readonly TextEdit[];
}

/** What came of one file's content. With an error, there is no change and no finding is applied. */
export interface Outcome {
  readonly findings: readonly FileFinding[];
  readonly error?: FileError;
  readonly change?: Change;
}

export interface FileResult extends Outcome {
  /** As reached from the run's root, with `/`. */
  readonly path: string;
  /** Absolute, with symlinks resolved. */
  readonly realPath: string;
}

export interface Totals {
  files: number;
  bytes: number;
  parsedFiles: number;
  parsedBytes: number;
  /** Generated files that were left although they had findings. */
  generatedFiles: number;
  formatMapAnyCalls: number;
}

export interface RunResult {
  /** The files that have findings or an error, sorted by path. */
  readonly files: readonly FileResult[];
  readonly totals: Readonly<Totals>;
  /** The rules that ran on some file. */
  readonly rules: readonly RuleName[];
}

export function emptyTotals(): Totals {
  return { files: 0, bytes: 0, parsedFiles: 0, parsedBytes: 0, generatedFiles: 0, formatMapAnyCalls: 0 };
}

export function addTotals(sum: Totals, part: Readonly<Totals>): void {
  for (const key of Object.keys(sum) as (keyof Totals)[]) sum[key] += part[key];
}

export function withoutFixes<T extends Outcome>(outcome: T): T {
  const findings = outcome.findings.map((finding) => ({ ...finding, applied: false }));
  return { ...outcome, findings, change: undefined };
}

export function withError<T extends Outcome>(outcome: T, error: FileError): T {
  return { ...withoutFixes(outcome), error };
}

export function byPath(a: FileResult, b: FileResult): number {
  return a.path < b.path ? -1 : Number(a.path > b.path);
}

export function hasSomethingToReport(outcome: Outcome | undefined): outcome is Outcome {
  return outcome !== undefined && (outcome.error !== undefined || outcome.findings.length > 0);
}
