import { needsGit, type Work } from "../batch/actions/perform.js";
import { defaultWorkdir } from "../batch/git/clone.js";
import { isBranchName } from "../batch/git/commits.js";
import { Git, requireRecentGit } from "../batch/git/git.js";
import { collectRepositories } from "../batch/list/collect.js";
import type { Repository } from "../batch/list/repository.js";
import { hideSecrets } from "../batch/passwords.js";
import { markdownReport } from "../batch/report/markdown-report.js";
import { batchJsonReport, type Report, reportOf } from "../batch/report/report.js";
import { runBatch } from "../batch/run-batch.js";
import type { Manifest } from "../batch/store/manifest.js";
import { describeMissingShards, mergeInto } from "../batch/store/merge.js";
import { parseShard, recordPlan } from "../batch/store/plan.js";
import { REPORT_JSON, REPORT_MARKDOWN, type Store, withStore } from "../batch/store/store.js";
import { WorkerPool } from "../files/runner/pool.js";
import { printAbout } from "./about.js";
import {
  BATCH_FLAGS,
  type BatchFlagValues,
  batchJobsFrom,
  batchOverridesFrom,
  checkCombination,
  settingsFrom,
  timeoutFrom,
  workFrom,
} from "./batch-flags.js";
import { printBatchReport, printPatches } from "./batch-output.js";
import { BatchProgress } from "./batch-progress.js";
import { ExitStatus, UsageError } from "./exit-status.js";
import type { Arguments } from "./flag-table.js";
import { jobsFrom } from "./flags.js";
import { colorsFor, print } from "./output.js";
import { isSelfContained } from "./print-report.js";
import { Interruption } from "./signals.js";

const USAGE = `Runs over many repositories. Each is a local folder or a git URL.

Usage:
kwfix batch [REPO...] [--from FILE] [--discover DIR]
kwfix batch --merge DIR... --out DIR`;

const EPILOGUE = `Without --diff, --check or --branch, local folders are rewritten in place.
Exit status: 0 done, 1 --check found something or a rename is held back,
2 a repository or file failed, 130 interrupted.`;

export async function runBatchCommand(line: Arguments<typeof BATCH_FLAGS>): Promise<number> {
  try {
    return await dispatch(line);
  } catch (error) {
    // A URL in the wrong place, such as after --from, is quoted in the message.
    if (error instanceof Error) error.message = hideSecrets(error.message);
    throw error;
  }
}

async function dispatch({ flags, positionals }: Arguments<typeof BATCH_FLAGS>): Promise<number> {
  if (flags.version || flags.help || !(positionals.length > 0 || flags.from || flags.discover || flags.merge)) {
    return printAbout(flags, USAGE, BATCH_FLAGS, EPILOGUE);
  }
  checkCombination(flags);
  return flags.merge ? merge(positionals, flags) : migrate(positionals, flags);
}

async function migrate(addresses: readonly string[], flags: BatchFlagValues): Promise<number> {
  const work = workFrom(flags);
  const overrides = batchOverridesFrom(flags);
  const shard = parseShard(flags.shard ?? "1/1");
  const interruption = new Interruption();
  const pool = new WorkerPool(jobsFrom(flags), interruption.signal);
  const limits = { timeoutSeconds: timeoutFrom(flags), signal: interruption.signal };
  const inputs = { addresses, listFiles: flags.from ?? [], discoverIn: flags.discover ?? [] };
  const repositories = await collectRepositories(inputs);
  await checkWork(work, repositories, new Git(".", limits));

  interruption.listen();
  return withStore(flags.out, async (store) => {
    const settings = settingsFrom(flags, work);
    const manifest = recordPlan(store, { repositories, shard, settings, resume: flags.resume ?? false });
    const isSilent = flags.quiet || isSelfContained(flags);
    const observer = isSilent ? undefined : new BatchProgress(process.stderr, colorsFor(process.stderr, flags.color));
    const [workdir, jobs] = [flags.workdir ?? defaultWorkdir(), batchJobsFrom(flags)];
    try {
      await runBatch({ repositories, manifest, store, work, workdir, overrides, pool, jobs, limits, observer });
    } finally {
      observer?.end();
    }
    if (interruption.exitStatus === undefined) return conclude(store, manifest, flags);

    savedReport(store, manifest, flags, "the run was interrupted");
    const advice = flags.out === undefined ? "" : " Run the same command with --resume to finish.";
    await print(process.stderr, `Interrupted.${advice}\n`);
    return interruption.exitStatus;
  });
}

async function checkWork(work: Work, repositories: readonly Repository[], git: Git): Promise<void> {
  const url = repositories.find((repository) => repository.kind === "url");
  if (work.action === "write" && url) {
    throw new UsageError(`${url.label} is a URL, which needs --diff, --check or --branch`);
  }
  if (repositories.some((repository) => needsGit(work, repository))) await requireRecentGit(git);
  if (work.action === "branch" && !(await isBranchName(git, work.name))) {
    throw new UsageError(`--branch: "${work.name}" is not a valid branch name`);
  }
}

function merge(folders: readonly string[], flags: BatchFlagValues): Promise<number> {
  return withStore(flags.out, async (store) => {
    const manifest = mergeInto(store, folders);
    const problem = describeMissingShards(manifest);
    const status = await conclude(store, manifest, flags, problem);
    if (problem !== undefined) throw new UsageError(`the merge is incomplete: ${problem}`);
    return status;
  });
}

async function conclude(store: Store, manifest: Manifest, flags: BatchFlagValues, problem?: string): Promise<number> {
  const report = savedReport(store, manifest, flags, problem);
  if (flags.diff) await printPatches(store, manifest, flags);
  await printBatchReport(report, flags);

  const { repositories, summary } = report;
  if (repositories.failed + summary.errors > 0) return ExitStatus.failure;
  const hasFound = flags.check && summary.fixed + summary.left > 0;
  return hasFound || repositories["held back"] > 0 ? ExitStatus.findings : ExitStatus.success;
}

/** It is written only with `--out`. `problem` is one with the run as a whole. */
function savedReport(store: Store, manifest: Manifest, { out }: BatchFlagValues, problem?: string): Report {
  const report = reportOf(manifest.settings.action, () => store.entries(manifest.repositories));
  if (out === undefined) return report;
  store.write(REPORT_JSON, batchJsonReport(report));
  store.write(REPORT_MARKDOWN, markdownReport(report, problem));
  return report;
}
