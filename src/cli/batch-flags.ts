import { availableParallelism } from "node:os";
import path from "node:path";
import pLimit from "p-limit";
import type { UserCommand, Work } from "../batch/actions/task.js";
import type { Shard } from "../batch/store/plan.js";
import type { Settings } from "../batch/store/records.js";
import { readConfigFile } from "../files/config/config.js";
import type { Overrides } from "../files/config/options.js";
import { ConfigError } from "../files/disk/errors.js";
import { WorkerPool } from "../files/runner/pool.js";
import { location } from "../report/text.js";
import { UsageError } from "./exit-status.js";
import { type FlagValues, onOff, repeated, valued } from "./flag-table.js";
import { checkWritingFlags, COMMON, jobsFrom, OPTION_NAMES, overridesFrom, SHARED_FLAGS } from "./flags.js";

const [REPOSITORIES, COMMITS, RESULTS] = ["Repositories:", "Commits:", "Results:"];
const DEFAULT_TIMEOUT = "600";
const DEFAULT_MESSAGE = "Repair keyword arguments with kwfix";

export const BATCH_FLAGS = {
  from: repeated(COMMON, "A file with one repository a line; - is stdin"),
  discover: repeated(REPOSITORIES, "Every git repository under this folder"),
  workdir: valued(REPOSITORIES, "Where URLs are cloned; by default your cache folder"),
  shard: valued(REPOSITORIES, "I/N: take the Ith of N stable parts of the list"),
  timeout: valued(REPOSITORIES, `Seconds for each git, format or verify command; by default ${DEFAULT_TIMEOUT}`),
  branch: valued(COMMON, "Commit on this new branch; leave the checkout as it is"),
  message: valued(COMMITS, "The commit message", "m"),
  verify: valued(COMMITS, "A shell command that must pass before the branch is made"),
  push: onOff(COMMITS, "Push the branch; never forced"),
  out: valued(COMMON, "A folder for report.json, report.md and the patches"),
  resume: onOff(RESULTS, "Skip what --out records as finished"),
  merge: onOff(RESULTS, "The arguments are --out folders of shards: combine them"),
  ...SHARED_FLAGS,
  verbose: {
    ...SHARED_FLAGS.verbose,
    description: "Also list the findings, each repository's Python and its skipped generated files",
  },
  jobs: { ...SHARED_FLAGS.jobs, description: "Number of threads, and of format or verify commands at once" },
};

export type BatchFlagValues = FlagValues<typeof BATCH_FLAGS>;

// With the options, these decide a result. `--verify` and `--timeout` may change, which is how a failure is retried.
const DECIDE_RESULTS = ["add-ignore", "format-command", "config", "isolated", "branch", "message", "push"] as const;
const ALLOWED_WITH_MERGE = new Set(["merge", "out", "diff", "check", "output-format", "quiet", "verbose", "color"]);

export function checkCombination(flags: BatchFlagValues): void {
  const given = Object.entries(flags).filter(([, value]) => value !== false);
  for (const [name, value] of given) {
    // An unset shell variable must not turn off --verify, or turn --branch into rewriting in place.
    if (typeof value === "string" && value.trim() === "") throw new UsageError(`--${name} needs a value`);
    if (flags.merge && !ALLOWED_WITH_MERGE.has(name)) throw new UsageError(`--merge and --${name} cannot be combined`);
  }
  for (const name of ["verify", "push", "message"] as const) {
    if (flags[name] && flags.branch === undefined) throw new UsageError(`--${name} needs --branch`);
  }
  for (const name of ["diff", "check"] as const) {
    if (flags[name] && flags.branch) throw new UsageError(`--${name} changes nothing, so it cannot go with --branch`);
  }
  checkWritingFlags(flags);
  if (flags.resume && flags.out === undefined) throw new UsageError("--resume needs the --out of the run to resume");
}

export function workFrom(flags: BatchFlagValues, signal: AbortSignal): Work {
  const { branch: name, message = DEFAULT_MESSAGE, push, workdir, timeout = DEFAULT_TIMEOUT } = flags;
  const jobs = jobsFrom(flags) ?? availableParallelism();
  const timeoutSeconds = Number(timeout);
  if (!(timeoutSeconds > 0)) throw new UsageError(`--timeout needs a number of seconds above 0, not "${timeout}"`);
  const writing = name ? "branch" : "write";
  const limited = (command?: string): UserCommand | undefined =>
    command ? { command, inTurn: pLimit(jobs) } : undefined;
  return {
    action: flags.diff || flags.check ? "preview" : writing,
    branch: name ? { name, message, push } : undefined,
    formatter: limited(flags["format-command"]),
    verifier: limited(flags.verify),
    workdir,
    overrides: batchOverridesFrom(flags),
    jobs,
    pool: new WorkerPool(jobsFrom(flags), signal),
    limits: { timeoutSeconds, signal },
  };
}

/** What `--resume` and `--merge` refuse a change to. */
export function settingsFrom(flags: BatchFlagValues, { action }: Work): Settings {
  const given = [...OPTION_NAMES, ...DECIDE_RESULTS].filter((name) => flags[name] !== undefined);
  return { action, flags: Object.fromEntries(given.map((name) => [name, flags[name]])) };
}

export function shardFrom({ shard = "1/1" }: BatchFlagValues): Shard {
  const [index = 0, count = 0, ...extra] = shard.split("/").map(Number);
  const isPair = extra.length === 0 && [index, count].every(Number.isSafeInteger);
  if (isPair && index >= 1 && index <= count) return { index, count };
  throw new UsageError(`--shard takes I/N with I from 1 to N, such as 2/8, not "${shard}"`);
}

/** `--config` is found from the working directory, and is checked once rather than failing in each repository. */
function batchOverridesFrom(flags: BatchFlagValues): Overrides {
  const given = overridesFrom(flags);
  const overrides = { ...given, findingEdits: given.findingEdits || flags.out !== undefined };
  if (overrides.config === undefined) return overrides;
  try {
    readConfigFile(overrides.config);
  } catch (error) {
    throw error instanceof ConfigError ? new UsageError(`${location(error.file, error)}: ${error.message}`) : error;
  }
  return { ...overrides, config: path.resolve(overrides.config) };
}
