import { availableParallelism } from "node:os";
import path from "node:path";
import pLimit from "p-limit";
import type { Work } from "../batch/actions/perform.js";
import type { UserCommand } from "../batch/actions/task.js";
import type { RunSettings } from "../batch/store/manifest.js";
import { readConfigFile } from "../files/config/config.js";
import { ConfigError } from "../files/disk/errors.js";
import type { Overrides } from "../files/config/options.js";
import { location } from "../report/text.js";
import type { Flags, FlagValues } from "./flag-table.js";
import { UsageError } from "./exit-status.js";
import {
  checkWritingFlags,
  COMMON,
  jobsFrom,
  OPTION_FLAGS,
  type OptionFlag,
  overridesFrom,
  SHARED_FLAGS,
} from "./flags.js";

const [REPOSITORIES, COMMITS, RESULTS] = ["Repositories:", "Commits:", "Results:"];
const DEFAULT_TIMEOUT_SECONDS = 600;
const DEFAULT_MESSAGE = "Repair keyword arguments with kwfix";

export const BATCH_FLAGS = {
  from: { group: COMMON, type: "string", array: true, description: "A file with one repository a line; - is stdin" },
  discover: { group: REPOSITORIES, type: "string", array: true, description: "Every git repository under this folder" },
  workdir: { group: REPOSITORIES, type: "string", description: "Where URLs are cloned; by default your cache folder" },
  shard: { group: REPOSITORIES, type: "string", description: "I/N: take the Ith of N stable parts of the list" },
  timeout: {
    group: REPOSITORIES,
    type: "string",
    description: `Seconds for each git, format or verify command; by default ${DEFAULT_TIMEOUT_SECONDS}`,
  },
  branch: { group: COMMON, type: "string", description: "Commit on this new branch; leave the checkout as it is" },
  message: { group: COMMITS, type: "string", alias: "m", description: "The commit message" },
  verify: { group: COMMITS, type: "string", description: "A shell command that must pass before the branch is made" },
  push: { group: COMMITS, type: "boolean", description: "Push the branch; never forced" },
  out: { group: COMMON, type: "string", description: "A folder for report.json, report.md and the patches" },
  resume: { group: RESULTS, type: "boolean", description: "Skip what --out records as finished" },
  merge: { group: RESULTS, type: "boolean", description: "The arguments are --out folders of shards: combine them" },
  ...SHARED_FLAGS,
  verbose: {
    ...SHARED_FLAGS.verbose,
    description: "Also list the findings, each repository's Python and its skipped generated files",
  },
  jobs: { ...SHARED_FLAGS.jobs, description: "Number of threads, and of format or verify commands at once" },
} as const satisfies Flags;

export type BatchFlagValues = FlagValues<typeof BATCH_FLAGS>;
type FlagName = keyof BatchFlagValues;

// `--resume` refuses a change to these. It allows one to `--verify` or `--timeout`, which is how a failure is retried.
const DECIDE_RESULTS: readonly FlagName[] = [
  ...(Object.keys(OPTION_FLAGS) as OptionFlag[]),
  "add-ignore",
  "format-command",
  "config",
  "isolated",
  "branch",
  "message",
  "push",
];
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

export function workFrom(flags: BatchFlagValues): Work {
  if (flags.diff || flags.check) return { action: "preview" };
  const limited = (command: string | undefined): UserCommand | undefined =>
    command === undefined ? undefined : { command, inTurn: pLimit(batchJobsFrom(flags)) };
  const formatter = limited(flags["format-command"]);
  if (flags.branch === undefined) return { action: "write", formatter };
  return {
    action: "branch",
    name: flags.branch,
    message: flags.message ?? DEFAULT_MESSAGE,
    push: flags.push ?? false,
    formatter,
    verifier: limited(flags.verify),
  };
}

export function settingsFrom(flags: BatchFlagValues, { action }: Work): RunSettings {
  const given = DECIDE_RESULTS.filter((name) => flags[name] !== undefined);
  return { action, flags: Object.fromEntries(given.map((name) => [name, flags[name]])) };
}

export function batchJobsFrom(flags: BatchFlagValues): number {
  return jobsFrom(flags) ?? availableParallelism();
}

export function timeoutFrom({ timeout }: BatchFlagValues): number {
  const seconds = Number(timeout ?? DEFAULT_TIMEOUT_SECONDS);
  if (seconds > 0) return seconds;
  throw new UsageError(`--timeout needs a number of seconds above 0, not "${timeout}"`);
}

/** `--config` is found from the working directory, and is checked once rather than failing in each repository. */
export function batchOverridesFrom(flags: BatchFlagValues): Overrides {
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
