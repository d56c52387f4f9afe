import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { checkoutRootOf } from "../batch/git/checkout.js";
import { readBefore, withEdits } from "../files/disk/delta.js";
import { toFileError } from "../files/disk/errors.js";
import { PendingRenames } from "../files/runner/pending-renames.js";
import { WorkerPool } from "../files/runner/pool.js";
import { emptyTotals, type FileResult, isHeldBack, type RunResult, withError } from "../files/runner/results.js";
import { runContent } from "../files/runner/run-content.js";
import { runFiles, type RunRequest } from "../files/runner/run.js";
import { writeResults } from "../files/runner/write-result.js";
import { diffOf, movesLast } from "../report/diff.js";
import { textErrors } from "../report/text.js";
import type * as Server from "../server/server.js";
import { printAbout, version } from "./about.js";
import { ExitStatus, refuseTogether, UsageError } from "./exit-status.js";
import type { Arguments } from "./flag-table.js";
import { checkCombination, FIX_FLAGS, type FixFlagValues, isSelfContained, jobsFrom, overridesFrom } from "./flags.js";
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
  if (flags.server && !flags.help && !flags.version) return runServer(flags, paths);
  if (flags.version || flags.help || (paths.length === 0 && flags["stdin-filename"] === undefined)) {
    return printAbout(flags, USAGE, FIX_FLAGS, EPILOGUE);
  }

  const readsStdin = paths.length === 0 || (paths.includes(STDIN) && !flags["pre-commit"]);
  checkCombination(flags, paths, readsStdin);
  if (flags["abandon-rename"]) return abandonRename(flags, paths);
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

function runServer(flags: FixFlagValues, paths: readonly string[]): Promise<never> {
  if (paths.length > 0) throw new UsageError("--server takes no paths; the editor sends its files");
  // What to do with the findings, and in which files, is for the editor to decide.
  const modes = ["check", "diff", "interactive", "add-ignore", "format-command", "output-format"] as const;
  refuseTogether(flags, "server", [...modes, "pre-commit", "stdin-filename"]);
  // An `import` would put it into this bundle. See scripts/build.js.
  const { serve } = createRequire(import.meta.url)("./server.cjs") as typeof Server;
  return serve(overridesFrom(flags), version());
}

async function abandonRename(flags: FixFlagValues, paths: readonly string[]): Promise<number> {
  refuseTogether(flags, "abandon-rename", ["check", "diff", "interactive"]);
  const renames = new PendingRenames(realpathSync.native("."), paths, overridesFrom(flags));
  const outcome = renames.abandon() ? "Took back the interrupted rename.\n" : "No rename is pending.\n";
  const errors = textErrors(renames.failures, colorsFor(process.stderr, flags.color));
  if (!flags.silent) await print(process.stderr, errors || (flags.quiet ? "" : outcome));
  return errors ? ExitStatus.failure : ExitStatus.success;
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
