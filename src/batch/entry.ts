import {
  asLeft,
  countSkipped,
  type FileFinding,
  isChanged,
  isHeldBack,
  type RunResult,
} from "../files/runner/results.js";
import type { Target } from "../files/runner/targets.js";
import {
  breaksCompiling,
  isSyntaxFault,
  jsonFinding,
  type JsonFinding,
  jsonResults,
  type JsonResults,
} from "../report/json.js";

/** One repository in `report.json`. Paths are relative to it, and an optional field is absent if it would be empty. */
export interface Entry extends Partial<JsonResults> {
  readonly repo: string;
  readonly status: "changed" | "unchanged" | "failed";
  /** A rename that was asked for is left. Other fixes may have been made. */
  readonly heldBack?: true;
  /** Why it failed: the cause on the first line, then the tail of a command's output. */
  readonly reason: string | null;
  /** If `--verify` failed: whether it also did without the change. */
  readonly verifyFailedBefore?: boolean;
  readonly patch: string | null;
  readonly branch?: Branch;
  readonly summary: JsonResults["summary"];
  /** The length of `skippedGenerated`, which earlier releases did not store. */
  readonly generatedFiles?: number;
  readonly skippedCells?: number;
  readonly skippedBlocks?: number;
  /** Present if a version of Python is given or declared, or the project has a sign of Python 2. */
  readonly targets?: readonly Target[];
  readonly findings: readonly (JsonFinding & Pick<FileFinding, "fileLine" | "fileEdits">)[];
  readonly errors: JsonResults["errors"];
}

export interface Branch {
  readonly name: string;
  readonly commit: string;
  /** Whether an earlier run made the commit. */
  readonly reused: boolean;
  readonly pushed: boolean;
  /** For a URL: the folder that has the branch. */
  readonly clone?: string;
}

export function entryOf(repo: string, run: RunResult): Entry {
  const { summary: counts, moves, errors, skippedGenerated, unmatchedRenames } = jsonResults(run);
  // The files of a rename that this run finished have changed too, although they have no findings any more.
  const changed = new Set(run.files.filter(isChanged).map(({ realPath }) => realPath));
  const finished = run.finishedRename?.filter(({ path, movedTo = path }) => !changed.has(movedTo)) ?? [];
  const summary = { ...counts, changed: counts.changed + finished.length };
  const targets = run.targets?.() ?? [];
  const { skippedCells, skippedBlocks } = countSkipped(run.totals);
  return {
    repo,
    status: summary.changed > 0 ? "changed" : "unchanged",
    heldBack: isHeldBack(run) || undefined,
    unmatchedRenames,
    reason: null,
    patch: null,
    summary,
    generatedFiles: run.totals.generatedFiles || undefined,
    skippedGenerated: skippedGenerated.length > 0 ? skippedGenerated : undefined,
    skippedCells: skippedCells || undefined,
    skippedBlocks: skippedBlocks || undefined,
    targets: targets.some(({ source }) => source !== null) ? targets : undefined,
    findings: run.files.flatMap(({ path, findings }) =>
      findings.map((it) => ({ ...jsonFinding(path, it), fileLine: it.fileLine, fileEdits: it.fileEdits })),
    ),
    moves: moves.length > 0 ? moves : undefined,
    errors,
  };
}

export function emptyEntry(repo: string): Entry {
  const summary = { files: 0, changed: 0, fixed: 0, left: 0, errors: 0, notCompiling: 0 };
  return { repo, status: "unchanged", reason: null, patch: null, summary, findings: [], errors: [] };
}

/** What was found stays in the report, with none of it counted as fixed. */
export function asFailed(entry: Entry, reason: string): Entry {
  const findings = entry.findings.map(asLeft);
  const broken = [...findings.filter(breaksCompiling), ...entry.errors.filter(isSyntaxFault)];
  const notCompiling = new Set(broken.map(({ path }) => path)).size;
  return {
    ...entry,
    status: "failed",
    heldBack: undefined,
    reason,
    patch: null,
    summary: { ...entry.summary, changed: 0, fixed: 0, ignored: undefined, left: findings.length, notCompiling },
    findings,
    moves: undefined,
  };
}
