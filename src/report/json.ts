import { countSkipped, type FileFinding, isChanged, isLeft, type RunResult } from "../files/runner/results.js";
import { SYNTAX_ERROR } from "../python/text/faults.js";
import { ITEMS, jsonText } from "./json-text.js";

/** Its `edits` are absent only in what an earlier release stored. */
export interface JsonFinding extends Omit<FileFinding, "excerpt" | "template" | "fileLine" | "fileEdits"> {
  readonly path: string;
}

export interface JsonMove {
  readonly path: string;
  readonly to: string;
  readonly group: string;
}

export interface JsonError {
  readonly path: string;
  readonly cell?: number;
  /** `null` when the cause is the file as a whole. */
  readonly line: number | null;
  readonly message: string;
}

export interface JsonSummary {
  readonly files: number;
  readonly changed: number;
  readonly fixed: number;
  /** Present if the run wrote ignore comments. */
  readonly ignored?: number;
  readonly left: number;
  readonly errors: number;
  /** Files that Python still refuses. Absent only in what an earlier release stored. */
  readonly notCompiling?: number;
}

/** The keys are listed, so that a new field of a finding does not become a part of the format by itself. */
export function jsonFinding(path: string, finding: FileFinding): JsonFinding {
  const { cell, line, column, endLine, endColumn } = finding;
  const { rule, message, fix, title, assumptions, assumed, group, isDoubt, isRequested } = finding;
  const { applied, isSyntaxError, ignored, needsPython3, calleeUnseen, edits = [] } = finding;
  const place = { path, cell, line, column, endLine, endColumn };
  const proposal = { rule, message, fix, title, assumptions, assumed, group, isDoubt, isRequested };
  return { ...place, ...proposal, applied, isSyntaxError, ignored, needsPython3, calleeUnseen, edits };
}

function* jsonFindings({ files }: RunResult): Generator<JsonFinding> {
  for (const { path, findings } of files) for (const finding of findings) yield jsonFinding(path, finding);
}

export function jsonMoves({ files }: Pick<RunResult, "files">): JsonMove[] {
  return files.flatMap(({ path, movedTo }) => (movedTo ? { path, to: movedTo.path, group: movedTo.group } : []));
}

export function jsonErrors({ files }: Pick<RunResult, "files">): JsonError[] {
  return files.flatMap(({ path, error }) =>
    error ? [{ path, cell: error.cell, line: error.line ?? null, message: error.message }] : [],
  );
}

/** A finding that a comment silences is not reported at all, so it does not count. */
export function breaksCompiling({ isSyntaxError, applied }: Pick<FileFinding, "isSyntaxError" | "applied">): boolean {
  return isSyntaxError === true && !applied;
}

export function isSyntaxFault(error: { readonly message: string } | undefined): boolean {
  return error?.message.startsWith(SYNTAX_ERROR) === true;
}

export function jsonSummary({ files, totals }: Pick<RunResult, "files" | "totals">): JsonSummary {
  const findings = files.flatMap((file) => file.findings);
  const fixed = findings.filter((finding) => finding.applied).length;
  const left = findings.filter(isLeft).length;
  return {
    files: totals.files,
    changed: files.filter(isChanged).length,
    fixed,
    ignored: findings.length - fixed - left || undefined,
    left,
    errors: files.filter((file) => file.error).length,
    notCompiling: files.filter((file) => isSyntaxFault(file.error) || file.findings.some(breaksCompiling)).length,
  };
}

export function jsonReport(run: RunResult): Iterable<string> {
  const { generatedFiles, hints, bytes, parsedFiles, parsedBytes } = run.totals;
  const formatMapAnyCalls = hints["format-map-any"] ?? 0;
  const report = {
    version: 1,
    findings: ITEMS,
    moves: jsonMoves(run),
    errors: jsonErrors(run),
    skippedGenerated: run.generated ?? [],
    ...(run.unmatched?.length && { unmatchedRenames: run.unmatched.map(({ message }) => message) }),
    summary: jsonSummary(run),
    statistics: { bytes, parsedFiles, parsedBytes, generatedFiles, ...countSkipped(run.totals), formatMapAnyCalls },
  };
  return jsonText(report, jsonFindings(run));
}
