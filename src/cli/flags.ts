import { faultInFormatCommand } from "../batch/format-script.js";
import { InvalidValue, type Option, OPTIONS } from "../files/config/option-table.js";
import { ALL, type Options, type Overrides } from "../files/config/options.js";
import type { Flag, Flags, FlagValues } from "./flag-table.js";
import { UsageError } from "./exit-status.js";

/** The help starts with this group. Each other comes where its first flag does. */
export const COMMON = "Most used:";
const [MODE, RULES, FILES, OUTPUT, OTHER] = [
  "Other modes:",
  "Rules (lists are comma-separated):",
  "Files:",
  "Output:",
  "Other:",
];
const MAX_JOBS = 256;

/** The flags that say what a key of `[tool.kwfix]` says. */
export const OPTION_FLAGS = {
  "unsafe-fixes": onOffFlag(COMMON, OPTIONS["unsafe-fixes"]),
  assume: listFlag(COMMON, OPTIONS.assume),
  "target-version": { group: COMMON, type: "string", description: OPTIONS["target-version"].description },
  select: listFlag(RULES, OPTIONS.select),
  "extend-select": listFlag(RULES, OPTIONS["extend-select"]),
  ignore: listFlag(RULES, OPTIONS.ignore),
  "extend-safe-fixes": listFlag(RULES, OPTIONS["extend-safe-fixes"]),
  "extend-unsafe-fixes": listFlag(RULES, OPTIONS["extend-unsafe-fixes"]),
  rename: listFlag(RULES, OPTIONS.rename),
  "guard-calls": listFlag(RULES, OPTIONS["guard-calls"]),
  "search-path": listFlag(RULES, OPTIONS["search-paths"]),
  exclude: listFlag(FILES, OPTIONS.exclude),
  "extend-exclude": listFlag(FILES, OPTIONS["extend-exclude"]),
  "extend-include": listFlag(FILES, OPTIONS["extend-include"]),
  "force-exclude": onOffFlag(FILES, OPTIONS["force-exclude"]),
  "respect-gitignore": onOffFlag(FILES, OPTIONS["respect-gitignore"]),
} as const satisfies Flags;

function onOffFlag(group: string, { description }: Option): Flag & { type: "boolean" } {
  return { group, type: "boolean", description };
}

function listFlag(group: string, { description, choices }: Option): Flag & { type: "string"; array: true } {
  return { group, type: "string", array: true, description, completions: choices?.filter((it) => it !== ALL) };
}

export const GENERAL_FLAGS = {
  color: { group: OUTPUT, type: "boolean", description: "Use colour even in a pipe; --no-color: never" },
  help: { group: OTHER, type: "boolean", alias: "h", description: "Show this help" },
  version: { group: OTHER, type: "boolean", alias: "V", description: "Show the version" },
} as const satisfies Flags;

/** What `kwfix PATH` and `kwfix batch` have in common. */
export const SHARED_FLAGS = {
  diff: { group: COMMON, type: "boolean", alias: "dry-run", description: "Write nothing; print a unified diff" },
  check: {
    group: COMMON,
    type: "boolean",
    description: "Write nothing; list the findings and exit 1 if there are any",
  },
  "add-ignore": {
    group: MODE,
    type: "boolean",
    description: "Write # kwfix: ignore[rule] for each finding that is left",
  },
  "format-command": {
    group: MODE,
    type: "string",
    description: "A shell command to run on the changed files, such as 'ruff format'",
  },
  ...OPTION_FLAGS,
  config: { group: FILES, type: "string", description: "Use this TOML file, not the nearest pyproject.toml" },
  isolated: { group: FILES, type: "boolean", description: "Use no configuration file" },
  "output-format": {
    group: OUTPUT,
    type: "string",
    choices: ["text", "json", "sarif", "github"],
    description: "The report's format",
  },
  quiet: { group: OUTPUT, type: "boolean", alias: "q", description: "Print only errors and what needs attention" },
  verbose: {
    group: OUTPUT,
    type: "boolean",
    alias: "v",
    description: "Also say what was parsed and skipped, and for which Python",
  },
  jobs: { group: OTHER, type: "string", alias: "j", description: "Number of threads; by default one a core, up to 8" },
  ...GENERAL_FLAGS,
} as const satisfies Flags;

export const FIX_FLAGS = {
  ...SHARED_FLAGS,
  interactive: { group: COMMON, type: "boolean", alias: "i", description: "Show each fix, unsafe ones too, and ask" },
  "abandon-rename": {
    group: MODE,
    type: "boolean",
    description: "Take back a rename that was interrupted; fix nothing",
  },
  server: { group: MODE, type: "boolean", description: "Be a language server for an editor, on stdin and stdout" },
  stdio: { group: OTHER, type: "boolean", description: "With --server: changes nothing; some editors add it" },
  clientProcessId: { group: OTHER, type: "string", description: "With --server: end when this process does" },
  "pre-commit": {
    group: FILES,
    type: "boolean",
    description: "Of the paths after this flag, visit those that `kwfix .` would",
  },
  "stdin-filename": {
    group: FILES,
    type: "string",
    description: "The name for stdin, for configuration, exclusion and messages",
  },
  silent: { group: OUTPUT, type: "boolean", alias: "s", description: "Print no report, and no error about a file" },
  completion: {
    group: OTHER,
    type: "string",
    choices: ["bash", "zsh"],
    isValueOptional: true,
    description: "Print the script that completes kwfix in a shell",
  },
} as const satisfies Flags;

export type OptionFlag = keyof typeof OPTION_FLAGS;
export type SharedFlagValues = FlagValues<typeof SHARED_FLAGS>;
export type FixFlagValues = FlagValues<typeof FIX_FLAGS>;

/** Throws a UsageError. */
export function overridesFrom(flags: SharedFlagValues): Overrides {
  if (flags.isolated && flags.config !== undefined) throw new UsageError("--config and --isolated cannot be combined");
  let options: Options = {};
  for (const name of Object.keys(OPTION_FLAGS) as OptionFlag[])
    options = { ...options, ...readFlag(name, flags[name]) };
  // An unset shell variable must not turn a check into one that always passes.
  if (options.select?.length === 0) throw new UsageError("--select needs a rule; `kwfix rules` lists them");
  if (options.renames && Object.keys(options.renames).length === 0) {
    throw new UsageError("--rename needs OLD=NEW, as in async=background");
  }
  return {
    ...options,
    config: flags.config,
    isolated: flags.isolated,
    addIgnore: flags["add-ignore"],
    findingEdits: flags["output-format"] === "json" || flags["output-format"] === "sarif",
  };
}

function readFlag(name: OptionFlag, value: SharedFlagValues[OptionFlag]): Options {
  if (value === undefined) return {};
  try {
    // A path may have a comma, so this flag takes one at a time.
    if (name === "search-path") return OPTIONS["search-paths"].read(value, ["."]);
    return OPTIONS[name].read(Array.isArray(value) ? splitAtCommas(value) : value);
  } catch (error) {
    throw error instanceof InvalidValue ? new UsageError(`--${name}: ${error.message}`) : error;
  }
}

function splitAtCommas(values: readonly string[]): string[] {
  const items = values.flatMap((value) => value.split(",")).map((item) => item.trim());
  return items.filter((item) => item !== "");
}

/** For the flags that only make sense when files are changed. Throws a UsageError. */
export function checkWritingFlags(flags: SharedFlagValues): void {
  if (flags["add-ignore"] && flags.check) {
    throw new UsageError("--add-ignore and --check cannot be combined; preview the comments with --diff");
  }
  const command = flags["format-command"];
  if (command === undefined) return;
  if (command.trim() === "") throw new UsageError("--format-command needs a value");
  for (const name of ["diff", "check"] as const) {
    if (flags[name]) throw new UsageError(`--${name} writes no files, so it cannot go with --format-command`);
  }
  const fault = faultInFormatCommand(command);
  if (fault !== undefined) throw new UsageError(`--format-command: ${fault}`);
}

/** The argument for `new WorkerPool`. Throws a UsageError. */
export function jobsFrom({ jobs }: SharedFlagValues): number | undefined {
  if (jobs === undefined) return undefined;
  const count = Number(jobs);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_JOBS) return count;
  throw new UsageError(`--jobs needs a whole number from 1 to ${MAX_JOBS}, not "${jobs}"`);
}
