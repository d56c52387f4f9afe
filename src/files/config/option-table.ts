// The keys of `[tool.kwfix]`. The flags of the same names and kwfix.schema.json are made from this table too.
import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { isRuleName, RULES } from "../../engine/catalog.js";
import type { Assumption, RuleName, TargetVersion } from "../../engine/types.js";
import { TARGET_VERSIONS, targetNamed } from "../../python/language/releases.js";
import { isIdentifier } from "../../python/language/words.js";
import { ASSUMPTIONS, isAssumption } from "../../python/proofs/assumptions.js";
import { faultIn } from "../../python/proofs/renames/request.js";
import { nearestName } from "../../util/nearest-name.js";
import type { Table } from "../documents/data.js";
import { ALL, type Options, type RuleSelector } from "./options.js";

/** What an option may hold, and how that is read. */
interface Kind<Value> {
  readonly type: "boolean" | "version" | "list" | "table of lists";
  /** What the items of a list may be, if not any string. */
  readonly choices?: readonly string[];
  /** A relative path starts at one of `folders`. Throws an InvalidValue. */
  read(value: unknown, folders: readonly string[]): Value;
}

export interface Option extends Kind<Options> {
  readonly description: string;
}

const RULE_NAMES = RULES.map(({ name }) => name);
const RULE_SELECTORS = [ALL, ...RULE_NAMES];
const ASSUMPTION_NAMES = ASSUMPTIONS.map(({ name }) => name);

const ON_OFF = { type: "boolean", read: boolean } as const;
const PATTERNS = listOf((pattern) => pattern);
const SELECTED_RULES = listOf(toRuleNames, RULE_SELECTORS);
const RULES_OR_ALL = listOf(toRuleSelector, RULE_SELECTORS);

export const OPTIONS = {
  select: option("select", SELECTED_RULES, "Run only these rules, or ALL"),
  "extend-select": option("extendSelect", SELECTED_RULES, "Run these rules too"),
  ignore: option("ignore", listOf(toRuleName, RULE_NAMES), "Do not run these rules"),
  "unsafe-fixes": option("unsafeFixes", ON_OFF, "Also apply fixes that rest on a guess"),
  assume: option(
    "assume",
    listOf(toAssumption, ASSUMPTION_NAMES),
    "Accept these guesses, such as key-as-written; kwfix rules lists them",
  ),
  "extend-safe-fixes": option("extendSafeFixes", RULES_OR_ALL, "Treat the unsafe fixes of these rules as safe"),
  "extend-unsafe-fixes": option("extendUnsafeFixes", RULES_OR_ALL, "Treat the safe fixes of these rules as unsafe"),
  rename: option(
    "renames",
    { type: "list", read: toRenames },
    "OLD=NEW: a new name, as in async=background or mail.send:timeout=deadline",
  ),
  "guard-calls": option("guardCalls", listOf(toCalleeName), "Filter the ** arguments of these callees at run time"),
  "target-version": option(
    "targetVersion",
    { type: "version", read: toTargetVersion },
    "The oldest Python that the output must run on, such as py27, py310 or 3.10",
  ),
  "search-paths": option(
    "searchPaths",
    listOf(toFolder),
    "Look for callees in these folders of packages, or environments",
  ),
  exclude: option("exclude", PATTERNS, "Gitignore-style patterns that replace the default exclusions"),
  "extend-exclude": option("extendExclude", PATTERNS, "Patterns to exclude as well"),
  "extend-include": option("extendInclude", PATTERNS, "Patterns of more files to visit, such as '*.md'"),
  "force-exclude": option("forceExclude", ON_OFF, "Apply exclusions to the paths on the command line too"),
  "respect-gitignore": option(
    "respectGitignore",
    ON_OFF,
    "On by default; --no-respect-gitignore also visits what git ignores",
  ),
  "per-file-ignores": option(
    "perFileIgnores",
    { type: "table of lists", choices: RULE_SELECTORS, read: perFileIgnores },
    "For each pattern, the rules not to run on its files",
  ),
};

function option<Field extends keyof Options>(field: Field, kind: Kind<Options[Field]>, description: string): Option {
  return { ...kind, description, read: (value, folders) => ({ [field]: kind.read(value, folders) }) };
}

function listOf<T>(
  toItems: (text: string, folders: readonly string[]) => T | T[],
  choices?: readonly string[],
): Kind<T[]> {
  return { type: "list", choices, read: (value, folders) => strings(value).flatMap((it) => toItems(it, folders)) };
}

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
function toRenames(pairs: unknown): Record<string, string> {
  const renames = new Map<string, string>();
  for (const pair of strings(pairs)) {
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
  if (name.split(".").every(isIdentifier)) return name;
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

/** `unknown rule "x"`, with the nearest of the known names, or `otherwise` if none is near. */
export function unknownName(
  kind: string,
  name: string,
  known: readonly string[],
  otherwise = `choose from ${known.join(", ")}`,
): string {
  const nearest = nearestName(name.toLowerCase(), known);
  return `unknown ${kind} "${name}"; ${nearest?.isClose ? `did you mean "${nearest.name}"?` : otherwise}`;
}
