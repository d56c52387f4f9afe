import { withEdits } from "../files/disk/delta.js";
import { toFileError } from "../files/disk/errors.js";
import type { Overrides } from "../files/config/options.js";
import { WorkerPool } from "../files/runner/pool.js";
import { emptyTotals, type FileResult, isHeldBack, type RunResult } from "../files/runner/results.js";
import { runContent } from "../files/runner/run-content.js";
import { runFiles, type RunRequest } from "../files/runner/run.js";
import { writeResults } from "../files/runner/write-result.js";
import type { Mode } from "../report/mode.js";
import { printAbout } from "./about.js";
import type { Arguments } from "./flag-table.js";
import { DiffCollector } from "./diff-collector.js";
import { ExitStatus, UsageError } from "./exit-status.js";
import { checkWritingFlags, FIX_FLAGS, jobsFrom, overridesFrom, type FixFlagValues } from "./flags.js";
import { isCapableTerminal, print } from "./output.js";
import { isSelfContained, printReport } from "./print-report.js";
import { ProgressLine } from "./progress.js";
import { exitOnSignals } from "./signals.js";

const STDIN = "-";

const USAGE = `Repairs how Python code passes keyword arguments.

Usage:
kwfix PATH...        Rewrite files and folders in place; "-" reads stdin and writes stdout
kwfix rules [NAME]   List the rules, or explain one with an example
kwfix batch REPO...  Run over many repositories; see kwfix batch --help`;

const EPILOGUE = "Exit status: 0 done, 1 --check found something or a rename is not done, 2 an error, 130 interrupted.";

export async function runFixCommand({ flags, positionals: paths }: Arguments<typeof FIX_FLAGS>): Promise<number> {
  if (flags.completion !== undefined && !flags.help) {
    if (paths.length > 0) throw new UsageError("--completion takes no paths");
    await print(process.stdout, (await import("./completion.js")).completionScript(flags.completion));
    return ExitStatus.success;
  }
  if (flags.server && !flags.help && !flags.version) {
    return (await import("./server-command.js")).runServerCommand(flags, paths);
  }
  if (flags.version || flags.help || (paths.length === 0 && flags["stdin-filename"] === undefined)) {
    return printAbout(flags, USAGE, FIX_FLAGS, EPILOGUE);
  }

  const readsStdin = paths.length === 0 || (paths.includes(STDIN) && !flags["pre-commit"]);
  checkCombination(flags, paths, readsStdin);
  if (flags["abandon-rename"]) return (await import("./abandon-command.js")).runAbandonCommand(flags, paths);
  const mode: Mode = {
    writes: !flags.check && !flags.diff,
    check: flags.check ?? false,
    quiet: flags.quiet ?? false,
    verbose: flags.verbose ?? false,
  };
  const diffs = new DiffCollector(flags);
  const overrides = { ...overridesFrom(flags), pathsNarrowWalk: flags["pre-commit"] };
  const pool = new WorkerPool(jobsFrom(flags));
  const settle = (results: FileResult[]): FileResult[] =>
    (mode.writes ? writeResults(results) : results).map((result) => diffs.take(result));
  const request = { root: process.cwd(), paths, overrides, pool, settle, writes: mode.writes };
  let run: RunResult;
  if (readsStdin) {
    run = await fixStdin(flags, overrides, pool, mode, diffs);
  } else if (flags.interactive) {
    const { reviewFiles } = await import("./review.js");
    run = await reviewFiles((note) => fixPaths(flags, { ...request, settle: note }), settle, flags.color);
  } else {
    run = await fixPaths(flags, request);
  }

  const command = flags["format-command"];
  const failure =
    command === undefined ? undefined : await (await import("./format-written.js")).formatWritten(command, run);
  await diffs.print(run);
  const isStdoutTaken = flags.diff || (readsStdin && mode.writes);
  if (!flags.silent) await printReport(run, mode, flags, isStdoutTaken ? process.stderr : process.stdout, failure);
  if (failure || run.files.some((file) => file.error)) return ExitStatus.failure;
  const hasFound = mode.check && run.files.some(({ findings }) => findings.length > 0);
  return hasFound || isHeldBack(run) ? ExitStatus.findings : ExitStatus.success;
}

function checkCombination(flags: FixFlagValues, paths: readonly string[], readsStdin: boolean): void {
  if (readsStdin && paths.length > 1) throw new UsageError('"-" reads stdin and cannot be combined with other paths');
  if (!readsStdin && flags["stdin-filename"] !== undefined) throw new UsageError('--stdin-filename needs the path "-"');
  if (readsStdin && flags["pre-commit"]) throw new UsageError("--pre-commit needs paths");
  if (readsStdin && flags["abandon-rename"]) throw new UsageError("--abandon-rename needs paths");
  if (flags.stdio || flags.clientProcessId) throw new UsageError("--stdio and --clientProcessId need --server");
  checkWritingFlags(flags);
  if (readsStdin && flags["format-command"] !== undefined) {
    throw new UsageError("--format-command works on files; for stdin, pipe the output into the formatter");
  }
  if (!flags.interactive) return;
  if (flags.silent) throw new UsageError("--interactive and --silent cannot be combined");
  if (flags["add-ignore"]) {
    throw new UsageError(
      "--interactive and --add-ignore cannot be combined; answer i in the review, or run one after the other",
    );
  }
  if (flags.check) throw new UsageError("--interactive and --check cannot be combined");
  if (readsStdin) throw new UsageError("--interactive reads its answers from stdin, so it needs paths");
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    throw new UsageError("--interactive needs a terminal; without one, preview with --diff --unsafe-fixes");
  }
}

async function fixPaths(flags: FixFlagValues, request: RunRequest): Promise<RunResult> {
  const isReportOnStderr = flags.diff && isSelfContained(flags);
  const showsProgress = !flags.quiet && !flags.silent && !isReportOnStderr && isCapableTerminal(process.stderr);
  const progress = showsProgress ? new ProgressLine(process.stderr) : undefined;
  exitOnSignals(() => {
    progress?.clear();
    if (!flags.check && !flags.diff) process.stderr.write("\nInterrupted. Each file is either done or untouched.\n");
  });
  try {
    return await runFiles({ ...request, onProgress: (state) => progress?.update(state) });
  } finally {
    progress?.clear();
  }
}

async function fixStdin(
  flags: FixFlagValues,
  overrides: Overrides,
  pool: WorkerPool,
  mode: Mode,
  diffs: DiffCollector,
): Promise<RunResult> {
  exitOnSignals();
  const name = flags["stdin-filename"] ?? STDIN;
  let source: Buffer;
  try {
    source = Buffer.concat((await process.stdin.toArray()) as Buffer[]);
  } catch (error) {
    const failure = { path: name, realPath: name, findings: [], error: toFileError(error, "cannot read") };
    return { files: [failure], totals: emptyTotals(), rules: [] };
  }
  const run = await runContent(process.cwd(), name, source, overrides, pool);
  // An editor replaces its buffer with what we print, so a source that fails or is excluded comes back as it was.
  if (mode.writes) await print(process.stdout, withEdits(source, run.files[0]?.change?.edits ?? []));
  return { ...run, files: run.files.map((file) => diffs.take(file, source)) };
}
