import { faultInFormatCommand } from "../batch/format-script.js";
import { InvalidValue, type Option, OPTIONS } from "../files/config/option-table.js";
import { ALL, type Options, type Overrides } from "../files/config/options.js";
import { type FlagValues, onOff, repeated, valued } from "./flag-table.js";
import { refuseTogether, UsageError } from "./exit-status.js";

/** The help starts with this group. Each other comes where its first flag does. */
export const COMMON = "Most used:";
const RULES = "Rules (lists are comma-separated):";
const [MODE, FILES, OUTPUT, OTHER] = ["Other modes:", "Files:", "Output:", "Other:"];
const MAX_JOBS = 256;

/** The flags that say what a key of `[tool.kwfix]` says. */
const OPTION_FLAGS = {
  "unsafe-fixes": onOff(COMMON, OPTIONS["unsafe-fixes"].description),
  assume: listFlag(COMMON, OPTIONS.assume),
  "target-version": valued(COMMON, OPTIONS["target-version"].description),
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
  "force-exclude": onOff(FILES, OPTIONS["force-exclude"].description),
  "respect-gitignore": onOff(FILES, OPTIONS["respect-gitignore"].description),
};

function listFlag(group: string, { description, choices }: Option): ReturnType<typeof repeated> {
  return { ...repeated(group, description), completions: choices?.filter((it) => it !== ALL) };
}

export const GENERAL_FLAGS = {
  color: onOff(OUTPUT, "Use colour even in a pipe; --no-color: never"),
  help: onOff(OTHER, "Show this help", "h"),
  version: onOff(OTHER, "Show the version", "V"),
};

/** What `kwfix PATH` and `kwfix batch` have in common. */
export const SHARED_FLAGS = {
  diff: onOff(COMMON, "Write nothing; print a unified diff", "dry-run"),
  check: onOff(COMMON, "Write nothing; list the findings and exit 1 if there are any"),
  "add-ignore": onOff(MODE, "Write # kwfix: ignore[rule] for each finding that is left"),
  "format-command": valued(MODE, "A shell command to run on the changed files, such as 'ruff format'"),
  ...OPTION_FLAGS,
  config: valued(FILES, "Use this TOML file, not the nearest pyproject.toml"),
  isolated: onOff(FILES, "Use no configuration file"),
  "output-format": { ...valued(OUTPUT, "The report's format"), choices: ["text", "json", "sarif", "github"] as const },
  quiet: onOff(OUTPUT, "Print only errors and what needs attention", "q"),
  verbose: onOff(OUTPUT, "Also say what was parsed and skipped, and for which Python", "v"),
  jobs: valued(OTHER, "Number of threads; by default one a core, up to 8", "j"),
  ...GENERAL_FLAGS,
};

export const FIX_FLAGS = {
  ...SHARED_FLAGS,
  interactive: onOff(COMMON, "Show each fix, unsafe ones too, and ask", "i"),
  "abandon-rename": onOff(MODE, "Take back a rename that was interrupted; fix nothing"),
  server: onOff(MODE, "Be a language server for an editor, on stdin and stdout"),
  stdio: onOff(OTHER, "With --server: changes nothing; some editors add it"),
  clientProcessId: valued(OTHER, "With --server: end when this process does"),
  "pre-commit": onOff(FILES, "Of the paths after this flag, visit those that `kwfix .` would"),
  "stdin-filename": valued(FILES, "The name for stdin, for configuration, exclusion and messages"),
  silent: onOff(OUTPUT, "Print no report, and no error about a file", "s"),
  completion: {
    ...valued(OTHER, "Print the script that completes kwfix in a shell"),
    choices: ["bash", "zsh"],
    isValueOptional: true,
  },
};

type OptionFlag = keyof typeof OPTION_FLAGS;
export const OPTION_NAMES = Object.keys(OPTION_FLAGS) as OptionFlag[];

export type SharedFlagValues = FlagValues<typeof SHARED_FLAGS>;
export type FixFlagValues = FlagValues<typeof FIX_FLAGS>;

/** Throws a UsageError. */
export function overridesFrom(flags: SharedFlagValues): Overrides {
  if (flags.isolated && flags.config !== undefined) throw new UsageError("--config and --isolated cannot be combined");
  const options: Options = {};
  for (const name of OPTION_NAMES) Object.assign(options, readFlag(name, flags[name]));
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
    findingEdits: isSelfContained(flags),
  };
}

/** JSON and SARIF hold the edits, the errors and the summary. The other formats leave the last two to stderr. */
export function isSelfContained({ "output-format": format }: SharedFlagValues): boolean {
  return format === "json" || format === "sarif";
}

function readFlag(name: OptionFlag, value: SharedFlagValues[OptionFlag]): Options {
  if (value === undefined) return {};
  try {
    // A path may have a comma, so this flag takes one at a time.
    if (name === "search-path") return OPTIONS["search-paths"].read(value, ["."]);
    return OPTIONS[name].read(Array.isArray(value) ? splitAtCommas(value) : value, []);
  } catch (error) {
    throw error instanceof InvalidValue ? new UsageError(`--${name}: ${error.message}`) : error;
  }
}

function splitAtCommas(values: readonly string[]): string[] {
  const items = values.flatMap((value) => value.split(",")).map((item) => item.trim());
  return items.filter((item) => item !== "");
}

export function checkCombination(flags: FixFlagValues, paths: readonly string[], readsStdin: boolean): void {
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
