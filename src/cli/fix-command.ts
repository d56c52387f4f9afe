import { realpathSync } from "node:fs";
import { checkoutRootOf } from "../batch/git/checkout.js";
import { readBefore, withEdits } from "../files/disk/delta.js";
import { toFileError } from "../files/disk/errors.js";
import { WorkerPool } from "../files/runner/pool.js";
import { emptyTotals, type FileResult, isHeldBack, type RunResult, withError } from "../files/runner/results.js";
import { runContent } from "../files/runner/run-content.js";
import { runFiles, type RunRequest } from "../files/runner/run.js";
import { writeResults } from "../files/runner/write-result.js";
import { diffOf, movesLast } from "../report/diff.js";
import { printAbout } from "./about.js";
import { ExitStatus, refuseTogether, UsageError } from "./exit-status.js";
import type { Arguments } from "./flag-table.js";
import { checkWritingFlags, FIX_FLAGS, type FixFlagValues, isSelfContained, jobsFrom, overridesFrom } from "./flags.js";
import { colorsFor, isCapableTerminal, print, printDiffs } from "./output.js";
import { printReport } from "./print-report.js";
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
  const mode = { writes: !flags.check && !flags.diff, check: flags.check, quiet: flags.quiet, verbose: flags.verbose };
  const overrides = { ...overridesFrom(flags), pathsNarrowWalk: flags["pre-commit"] };
  const pool = new WorkerPool(jobsFrom(flags));
  const settle = (results: FileResult[]): FileResult[] => (mode.writes ? writeResults(results) : results);
  const request = { root: process.cwd(), paths, overrides, pool, settle, writes: mode.writes };
  let run: RunResult;
  if (readsStdin) {
    run = await fixStdin(flags, request);
  } else {
    const scan = (note: RunRequest["settle"]): Promise<RunResult> => fixPaths(flags, { ...request, settle: note });
    run = await (flags.interactive
      ? (await import("./review.js")).reviewFiles(scan, settle, flags.color)
      : scan(settle));
    if (flags.diff) run = await printChanges(run, flags);
  }

  const command = flags["format-command"];
  const failure =
    command === undefined ? undefined : await (await import("./format-written.js")).formatWritten(command, run);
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
  refuseTogether(flags, "interactive", ["silent"]);
  if (flags["add-ignore"]) {
    throw new UsageError(
      "--interactive and --add-ignore cannot be combined; answer i in the review, or run one after the other",
    );
  }
  refuseTogether(flags, "interactive", ["check"]);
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

async function fixStdin(flags: FixFlagValues, { root, overrides, pool, writes }: RunRequest): Promise<RunResult> {
  exitOnSignals();
  const name = flags["stdin-filename"] ?? STDIN;
  let source: Buffer;
  try {
    source = Buffer.concat((await process.stdin.toArray()) as Buffer[]);
  } catch (error) {
    const failure = { path: name, realPath: name, findings: [], error: toFileError(error, "cannot read") };
    return { files: [failure], totals: emptyTotals(), rules: [] };
  }
  const run = await runContent(root, name, source, overrides, pool);
  // An editor replaces its buffer with what we print, so a source that fails or is excluded comes back as it was.
  if (writes) await print(process.stdout, withEdits(source, run.files[0]?.change?.edits ?? []));
  return flags.diff ? printChanges(run, flags, source) : run;
}

/** `--diff`. A file that can no longer be read gets an error. `content` stands in for the disk, as for stdin. */
async function printChanges(run: RunResult, flags: FixFlagValues, content?: Buffer): Promise<RunResult> {
  const cwd = realpathSync.native(".");
  const diffs: Buffer[] = [];
  const failed = new Map<FileResult, FileResult>();
  for (const file of movesLast(run.files)) {
    const { realPath, change, movedTo } = file;
    if (!change) continue;
    // In a subfolder of a checkout, `git apply` reads a move from the top, and a plain diff from that subfolder.
    const root = (movedTo && checkoutRootOf(cwd)) ?? cwd;
    try {
      diffs.push(diffOf(root, { ...file, change, before: content ?? readBefore(realPath, change) }));
    } catch (error) {
      failed.set(file, withError(file, toFileError(error, "cannot read")));
    }
  }
  await printDiffs(diffs, colorsFor(process.stdout, flags.color));
  return { ...run, files: run.files.map((file) => failed.get(file) ?? file) };
}
