import { collectRepositories } from "../batch/list/collect.js";
import { markdownReport } from "../batch/report/markdown-report.js";
import { Report } from "../batch/report/report.js";
import { checkWork, pendingIn, runBatch } from "../batch/run-batch.js";
import { describeMissingShards, manifestOf, mergeInto, resume, startAnew } from "../batch/store/plan.js";
import { type Store, withOutFolder } from "../batch/store/store.js";
import { printAbout } from "./about.js";
import {
  BATCH_FLAGS,
  type BatchFlagValues,
  checkCombination,
  settingsFrom,
  shardFrom,
  workFrom,
} from "./batch-flags.js";
import { printBatchReport, printPatches } from "./batch-output.js";
import { BatchProgress } from "./batch-progress.js";
import { ExitStatus, UsageError } from "./exit-status.js";
import type { Arguments } from "./flag-table.js";
import { isSelfContained } from "./flags.js";
import { colorsFor, print } from "./output.js";
import { Interruption } from "./signals.js";

const USAGE = `Runs over many repositories. Each is a local folder or a git URL.

Usage:
kwfix batch [REPO...] [--from FILE] [--discover DIR]
kwfix batch --merge DIR... --out DIR`;

const EPILOGUE = `Without --diff, --check or --branch, local folders are rewritten in place.
Exit status: 0 done, 1 --check found something or a rename is held back,
2 a repository or file failed, 130 interrupted.`;

export async function runBatchCommand({ flags, positionals }: Arguments<typeof BATCH_FLAGS>): Promise<number> {
  if (flags.version || flags.help || !(positionals.length > 0 || flags.from || flags.discover || flags.merge)) {
    return printAbout(flags, USAGE, BATCH_FLAGS, EPILOGUE);
  }
  checkCombination(flags);
  return flags.merge ? merge(positionals, flags) : migrate(positionals, flags);
}

async function migrate(addresses: readonly string[], flags: BatchFlagValues): Promise<number> {
  const interruption = new Interruption();
  const [work, shard] = [workFrom(flags, interruption.signal), shardFrom(flags)];
  const repositories = await collectRepositories(addresses, flags);
  await checkWork(work, repositories);

  interruption.listen();
  return withOutFolder(flags.out, async (folder) => {
    const wanted = manifestOf(repositories, settingsFrom(flags, work), shard);
    const store = flags.resume ? resume(folder, wanted) : startAnew(folder, wanted);
    const pending = pendingIn(store.slots, repositories);
    const finished = store.slots.length - pending.length;
    const isSilent = flags.quiet || isSelfContained(flags);
    const colors = colorsFor(process.stderr, flags.color);
    const progress = isSilent ? undefined : new BatchProgress(pending.length, finished, colors);
    await runBatch(work, pending, progress).finally(() => progress?.end());
    if (interruption.exitStatus === undefined) return conclude(store, flags);

    savedReport(store, flags, "the run was interrupted");
    const advice = flags.out === undefined ? "" : " Run the same command with --resume to finish.";
    await print(process.stderr, `Interrupted.${advice}\n`);
    return interruption.exitStatus;
  });
}

function merge(folders: readonly string[], flags: BatchFlagValues): Promise<number> {
  return withOutFolder(flags.out, async (folder) => {
    const store = mergeInto(folder, folders);
    const problem = describeMissingShards(store.manifest);
    const status = await conclude(store, flags, problem);
    if (problem !== undefined) throw new UsageError(`the merge is incomplete: ${problem}`);
    return status;
  });
}

async function conclude(store: Store, flags: BatchFlagValues, problem?: string): Promise<number> {
  const report = savedReport(store, flags, problem);
  if (flags.diff) await printPatches(store.slots, flags);
  await printBatchReport(report, flags);

  const { repositories, summary } = report;
  if (repositories.failed + summary.errors > 0) return ExitStatus.failure;
  const hasFound = flags.check && summary.fixed + summary.left > 0;
  return hasFound || repositories["held back"] > 0 ? ExitStatus.findings : ExitStatus.success;
}

/** It is written only with `--out`. `problem` is one with the run as a whole. */
function savedReport(store: Store, { out }: BatchFlagValues, problem?: string): Report {
  const report = new Report(store.manifest.settings.action, () => store.entries());
  if (out === undefined) return report;
  store.file("report.json").write(report.json());
  store.file("report.md").write(markdownReport(report, problem));
  return report;
}
