// The keys of `[tool.kwfix]`. The flags of the same names and kwfix.schema.json are made from this table too.
import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { isRuleName, RULES } from "../../engine/catalog.js";
import type { Assumption, RuleName, TargetVersion } from "../../engine/types.js";
import { ASSUMPTIONS, isAssumption } from "../../python/proofs/assumptions.js";
import { faultIn } from "../../python/proofs/renames/request.js";
import { TARGET_VERSIONS, targetNamed } from "../../python/language/releases.js";
import { ALL, type Options, type RuleSelector } from "./options.js";
import { unknownName } from "./suggest.js";

export type Table = Readonly<Record<string, unknown>>;

export interface Option {
  readonly type: "boolean" | "version" | "list" | "table of lists";
  /** What the items of a list may be, if not any string. */
  readonly choices?: readonly string[];
  readonly description: string;
  /** A relative path starts at one of `folders`. Throws an InvalidValue. */
  read(value: unknown, folders: readonly string[]): Options;
}

const RULE_NAMES = RULES.map(({ name }) => name);
const RULE_SELECTORS = [ALL, ...RULE_NAMES];
const ASSUMPTION_NAMES = ASSUMPTIONS.map(({ name }) => name);

export const OPTIONS = {
  select: {
    type: "list",
    choices: RULE_SELECTORS,
    description: "Run only these rules, or ALL",
    read: (value) => ({ select: strings(value).flatMap(toRuleNames) }),
  },
  "extend-select": {
    type: "list",
    choices: RULE_SELECTORS,
    description: "Run these rules too",
    read: (value) => ({ extendSelect: strings(value).flatMap(toRuleNames) }),
  },
  ignore: {
    type: "list",
    choices: RULE_NAMES,
    description: "Do not run these rules",
    read: (value) => ({ ignore: strings(value).map(toRuleName) }),
  },
  "unsafe-fixes": {
    type: "boolean",
    description: "Also apply fixes that rest on a guess",
    read: (value) => ({ unsafeFixes: boolean(value) }),
  },
  assume: {
    type: "list",
    choices: ASSUMPTION_NAMES,
    description: "Accept these guesses, such as key-as-written; kwfix rules lists them",
    read: (value) => ({ assume: strings(value).map(toAssumption) }),
  },
  "extend-safe-fixes": {
    type: "list",
    choices: RULE_SELECTORS,
    description: "Treat the unsafe fixes of these rules as safe",
    read: (value) => ({ extendSafeFixes: strings(value).map(toRuleSelector) }),
  },
  "extend-unsafe-fixes": {
    type: "list",
    choices: RULE_SELECTORS,
    description: "Treat the safe fixes of these rules as unsafe",
    read: (value) => ({ extendUnsafeFixes: strings(value).map(toRuleSelector) }),
  },
  rename: {
    type: "list",
    description: "OLD=NEW: a new name, as in async=background or mail.send:timeout=deadline",
    read: (value) => ({ renames: toRenames(strings(value)) }),
  },
  "guard-calls": {
    type: "list",
    description: "Filter the ** arguments of these callees at run time",
    read: (value) => ({ guardCalls: strings(value).map(toCalleeName) }),
  },
  "target-version": {
    type: "version",
    description: "The oldest Python that the output must run on, such as py27, py310 or 3.10",
    read: (value) => ({ targetVersion: toTargetVersion(value) }),
  },
  "search-paths": {
    type: "list",
    description: "Look for callees in these folders of packages, or environments",
    read: (value, folders) => ({ searchPaths: strings(value).map((path) => toFolder(path, folders)) }),
  },
  exclude: {
    type: "list",
    description: "Gitignore-style patterns that replace the default exclusions",
    read: (value) => ({ exclude: strings(value) }),
  },
  "extend-exclude": {
    type: "list",
    description: "Patterns to exclude as well",
    read: (value) => ({ extendExclude: strings(value) }),
  },
  "extend-include": {
    type: "list",
    description: "Patterns of more files to visit, such as '*.md'",
    read: (value) => ({ extendInclude: strings(value) }),
  },
  "force-exclude": {
    type: "boolean",
    description: "Apply exclusions to the paths on the command line too",
    read: (value) => ({ forceExclude: boolean(value) }),
  },
  "respect-gitignore": {
    type: "boolean",
    description: "On by default; --no-respect-gitignore also visits what git ignores",
    read: (value) => ({ respectGitignore: boolean(value) }),
  },
  "per-file-ignores": {
    type: "table of lists",
    choices: RULE_SELECTORS,
    description: "For each pattern, the rules not to run on its files",
    read: (value) => ({ perFileIgnores: perFileIgnores(value) }),
  },
} satisfies Record<string, Option>;

/** A value that an option cannot have. The caller adds which option, and where it was given. */
export class InvalidValue extends Error {}

export function toRuleName(name: string): RuleName {
  if (isRuleName(name)) return name;
  throw new InvalidValue(unknownName("rule", name, RULE_NAMES));
}

function toRuleSelector(name: string): RuleSelector {
  if (name === ALL) return ALL;
  if (name.toUpperCase() === ALL) throw new InvalidValue(unknownName("rule", name, [], `did you mean "${ALL}"?`));
  return toRuleName(name);
}

/** For a list that selects rules, where `ALL` stands for every one. */
function toRuleNames(name: string): RuleName[] {
  const selector = toRuleSelector(name);
  return selector === ALL ? RULE_NAMES : [selector];
}

function toAssumption(name: string): Assumption {
  if (isAssumption(name)) return name;
  throw new InvalidValue(`unknown assumption "${name}"; choose from ${ASSUMPTION_NAMES.join(", ")}`);
}

/** Reads pairs such as `async=background` and `mail.send:timeout=deadline`. */
function toRenames(pairs: readonly string[]): Record<string, string> {
  const renames = new Map<string, string>();
  for (const pair of pairs) {
    const [old = "", name = "", ...rest] = pair.split("=").map((part) => part.trim());
    if (!old || !name || rest.length > 0) {
      throw new InvalidValue(`"${pair}" is not OLD=NEW, as in async=background or mail.send:timeout=deadline`);
    }
    if ((renames.get(old) ?? name) !== name) throw new InvalidValue(`"${old}" is given two new names`);
    renames.set(old, name);
  }
  const fault = faultIn(Object.fromEntries(renames));
  if (fault) throw new InvalidValue(fault);
  return Object.fromEntries(renames);
}

function toCalleeName(name: string): string {
  if (name.split(".").every((part) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(part))) return name;
  throw new InvalidValue(`"${name}" is not a name such as "create" or "Model.objects.create"`);
}

/** The absolute path of a folder that is given relative to the first of `bases` that has it. */
function toFolder(path: string, bases: readonly string[]): string {
  const folder = bases.map((base) => resolve(base, path)).find((it) => existsSync(join(it, sep)));
  if (path !== "" && folder !== undefined) return folder;
  throw new InvalidValue(`"${path}" is not a folder`);
}

function toTargetVersion(value: unknown): TargetVersion {
  const name = String(value);
  const target = Array.isArray(value) ? undefined : targetNamed(name);
  if (target) return target;
  // TOML reads 3.10 as the number 3.1.
  if (value === 3.1) throw new InvalidValue('write "3.10" in quotes');
  // No nearest name is suggested, since another version is no correction.
  throw new InvalidValue(`unknown version "${name}"; choose from ${TARGET_VERSIONS.join(", ")}, or write one as 3.9`);
}

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function strings(value: unknown): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw new InvalidValue("expected a list of strings");
}

function boolean(value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new InvalidValue("expected true or false");
}

function perFileIgnores(value: unknown): Options["perFileIgnores"] {
  if (!isTable(value)) throw new InvalidValue("expected a table of patterns, each with a list of rules");
  return Object.entries(value).map(([pattern, rules]) => {
    try {
      return { pattern, rules: strings(rules).flatMap(toRuleNames) };
    } catch (error) {
      throw error instanceof InvalidValue ? new InvalidValue(`"${pattern}": ${error.message}`) : error;
    }
  });
}
