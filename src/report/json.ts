import { countSkipped, type FileFinding, isChanged, isLeft, type RunResult } from "../files/runner/results.js";
import { SYNTAX_ERROR } from "../python/text/faults.js";
import { ITEMS, jsonText } from "./json-text.js";

/** Its `edits` are absent only in what an earlier release stored. */
export interface JsonFinding extends Omit<FileFinding, "excerpt" | "template" | "fileLine" | "fileEdits"> {
  readonly path: string;
}

/** What the report of a run and a repository's entry in a batch share, beside the findings. */
export interface JsonResults {
  readonly moves: readonly Record<"path" | "to" | "group", string>[];
  /** The `line` is `null` when the cause is the file as a whole. */
  readonly errors: readonly { path: string; cell?: number; line: number | null; message: string }[];
  /** The paths of generated files that may have findings. */
  readonly skippedGenerated: readonly string[];
  /** Present if the target of a rename matches nothing. */
  readonly unmatchedRenames?: readonly string[];
  readonly summary: Record<"files" | "changed" | "fixed" | "left" | "errors", number> & {
    /** Present if the run wrote ignore comments. */
    readonly ignored?: number;
    /** Files that Python still refuses. Absent only in what an earlier release stored. */
    readonly notCompiling?: number;
  };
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

/** A finding that a comment silences is not reported at all, so it does not count. */
export function breaksCompiling({ isSyntaxError, applied }: Pick<FileFinding, "isSyntaxError" | "applied">): boolean {
  return isSyntaxError === true && !applied;
}

export function isSyntaxFault(error: { readonly message: string } | undefined): boolean {
  return error?.message.startsWith(SYNTAX_ERROR) === true;
}

export function jsonResults({ files, totals, generated = [], unmatched }: RunResult): JsonResults {
  const findings = files.flatMap((file) => file.findings);
  const fixed = findings.filter((finding) => finding.applied).length;
  const left = findings.filter(isLeft).length;
  return {
    moves: files.flatMap(({ path, movedTo }) => (movedTo ? { path, to: movedTo.path, group: movedTo.group } : [])),
    errors: files.flatMap(({ path, error }) =>
      error ? { path, cell: error.cell, line: error.line ?? null, message: error.message } : [],
    ),
    skippedGenerated: generated,
    unmatchedRenames: unmatched?.length ? unmatched.map(({ message }) => message) : undefined,
    summary: {
      files: totals.files,
      changed: files.filter(isChanged).length,
      fixed,
      ignored: findings.length - fixed - left || undefined,
      left,
      errors: files.filter((file) => file.error).length,
      notCompiling: files.filter((file) => isSyntaxFault(file.error) || file.findings.some(breaksCompiling)).length,
    },
  };
}

export function jsonReport(run: RunResult): Iterable<string> {
  const { generatedFiles, hints, bytes, parsedFiles, parsedBytes } = run.totals;
  const formatMapAnyCalls = hints["format-map-any"] ?? 0;
  const statistics = {
    bytes,
    parsedFiles,
    parsedBytes,
    generatedFiles,
    ...countSkipped(run.totals),
    formatMapAnyCalls,
  };
  return jsonText({ version: 1, findings: ITEMS, ...jsonResults(run), statistics }, jsonFindings(run));
}
