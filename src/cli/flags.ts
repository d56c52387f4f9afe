import { ASSUMPTIONS } from "../python/proofs/assumptions.js";
import { RULES as RULE_INFO } from "../engine/catalog.js";
import { faultInFormatCommand } from "../batch/format-script.js";
import {
  InvalidValue,
  toAssumption,
  toCalleeName,
  toFolder,
  toRenames,
  toRuleName,
  toRuleNames,
  toRuleSelector,
  toTargetVersion,
  type Overrides,
} from "../files/config/options.js";
import type { Flags, FlagValues } from "./flag-table.js";
import { UsageError } from "./exit-status.js";

const [MODE, RULES, FILES, OUTPUT, OTHER] = ["Mode:", "Rules:", "Files:", "Output:", "Other:"];
const MAX_JOBS = 256;
const RULE_LIST = {
  group: RULES,
  type: "string",
  array: true,
  completions: RULE_INFO.map(({ name }) => name),
} as const;

export const GENERAL_FLAGS = {
  color: { group: OUTPUT, type: "boolean", description: "Use colour even in a pipe; --no-color: never" },
  help: { group: OTHER, type: "boolean", alias: "h", description: "Show this help" },
  version: { group: OTHER, type: "boolean", alias: "V", description: "Show the version" },
} as const satisfies Flags;

/** What `kwfix PATH` and `kwfix batch` have in common. */
export const SHARED_FLAGS = {
  diff: { group: MODE, type: "boolean", alias: "dry-run", description: "Write nothing; print a unified diff" },
  check: { group: MODE, type: "boolean", description: "Write nothing; list the findings and exit 1 if there are any" },
  "unsafe-fixes": { group: MODE, type: "boolean", description: "Also apply fixes that rest on a guess" },
  assume: {
    group: MODE,
    type: "string",
    array: true,
    completions: ASSUMPTIONS.map(({ name }) => name),
    description: "Accept these guesses, such as key-as-written; kwfix rules lists them",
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
  select: { ...RULE_LIST, description: "Run only these rules (comma-separated), or ALL" },
  "extend-select": { ...RULE_LIST, description: "Run these rules too" },
  ignore: { ...RULE_LIST, description: "Do not run these rules" },
  "extend-safe-fixes": { ...RULE_LIST, description: "Treat the unsafe fixes of these rules as safe" },
  "extend-unsafe-fixes": { ...RULE_LIST, description: "Treat the safe fixes of these rules as unsafe" },
  rename: {
    group: RULES,
    type: "string",
    array: true,
    description: "OLD=NEW: a new name, as in async=background or mail.send:timeout=deadline",
  },
  "guard-calls": {
    group: RULES,
    type: "string",
    array: true,
    description: "Filter the ** arguments of these callees at run time",
  },
  "target-version": {
    group: RULES,
    type: "string",
    description: "The oldest Python that the output must run on: py27, or py35 to py315; also as 3.9",
  },
  "search-path": {
    group: RULES,
    type: "string",
    array: true,
    description: "A folder of installed packages, or an environment, in which to look for callees",
  },
  exclude: {
    group: FILES,
    type: "string",
    array: true,
    description: "Gitignore-style patterns that replace the default exclusions",
  },
  "extend-exclude": { group: FILES, type: "string", array: true, description: "Patterns to exclude as well" },
  "extend-include": {
    group: FILES,
    type: "string",
    array: true,
    description: "Patterns of more files to visit, such as '*.md'",
  },
  "force-exclude": { group: FILES, type: "boolean", description: "Apply exclusions to the paths named here too" },
  "respect-gitignore": {
    group: FILES,
    type: "boolean",
    description: "On by default; --no-respect-gitignore also visits what git ignores",
  },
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
  interactive: { group: MODE, type: "boolean", alias: "i", description: "Show each fix, unsafe ones too, and ask" },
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

export type SharedFlagValues = FlagValues<typeof SHARED_FLAGS>;
export type FixFlagValues = FlagValues<typeof FIX_FLAGS>;

type ListFlag = {
  [Name in keyof typeof SHARED_FLAGS]: (typeof SHARED_FLAGS)[Name] extends { array: true } ? Name : never;
}[keyof typeof SHARED_FLAGS];

/** Throws a UsageError. */
export function overridesFrom(flags: SharedFlagValues): Overrides {
  if (flags.isolated && flags.config !== undefined) throw new UsageError("--config and --isolated cannot be combined");
  const list = <T>(name: ListFlag, convert: (item: string) => T): T[] | undefined => {
    const items = flags[name]?.flatMap((value) => value.split(",")).map((item) => item.trim());
    return naming(name, () => items?.filter((item) => item !== "").map(convert));
  };
  const target = flags["target-version"];
  const select = list("select", toRuleNames)?.flat();
  // An unset shell variable must not turn a check into one that always passes.
  if (select?.length === 0) throw new UsageError("--select needs a rule; `kwfix rules` lists them");
  const renames = list("rename", String);
  if (renames?.length === 0) throw new UsageError("--rename needs OLD=NEW, as in async=background");
  return {
    select,
    extendSelect: list("extend-select", toRuleNames)?.flat(),
    ignore: list("ignore", toRuleName),
    unsafeFixes: flags["unsafe-fixes"],
    assume: list("assume", toAssumption),
    extendSafeFixes: list("extend-safe-fixes", toRuleSelector),
    extendUnsafeFixes: list("extend-unsafe-fixes", toRuleSelector),
    renames: renames && naming("rename", () => toRenames(renames)),
    guardCalls: list("guard-calls", toCalleeName),
    targetVersion: target === undefined ? undefined : naming("target-version", () => toTargetVersion(target)),
    searchPaths: naming("search-path", () => flags["search-path"]?.map((path) => toFolder(path, "."))),
    exclude: list("exclude", String),
    extendExclude: list("extend-exclude", String),
    extendInclude: list("extend-include", String),
    forceExclude: flags["force-exclude"],
    respectGitignore: flags["respect-gitignore"],
    config: flags.config,
    isolated: flags.isolated,
    addIgnore: flags["add-ignore"],
    findingEdits: flags["output-format"] === "json" || flags["output-format"] === "sarif",
  };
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

/** Turns an InvalidValue into a UsageError that names the flag. */
function naming<T>(flag: string, convert: () => T): T {
  try {
    return convert();
  } catch (error) {
    throw error instanceof InvalidValue ? new UsageError(`--${flag}: ${error.message}`) : error;
  }
}

/** The argument for `new WorkerPool`. Throws a UsageError. */
export function jobsFrom({ jobs }: SharedFlagValues): number | undefined {
  if (jobs === undefined) return undefined;
  const count = Number(jobs);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_JOBS) return count;
  throw new UsageError(`--jobs needs a whole number from 1 to ${MAX_JOBS}, not "${jobs}"`);
}
