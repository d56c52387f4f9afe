import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { DEFAULT_RULES, isRuleName, RULES } from "../../engine/catalog.js";
import type { Assumption, RuleName, Settings, TargetVersion } from "../../engine/types.js";
import { ASSUMPTIONS, isAssumption } from "../../python/proofs/assumptions.js";
import { TARGET_VERSIONS, targetNamed } from "../../python/releases.js";
import { isBareKeyword, RESERVED_WORDS } from "../../python/words.js";
import type { TemporaryCopy } from "../disk/paths.js";
import { unknownName } from "./suggest.js";

const ALL = "ALL";

export type RuleSelector = RuleName | typeof ALL;

/** What both flags and `[tool.kwfix]` can say. Absent means not said. */
export interface Options {
  readonly select?: readonly RuleName[];
  readonly extendSelect?: readonly RuleName[];
  readonly ignore?: readonly RuleName[];
  readonly unsafeFixes?: boolean;
  readonly assume?: readonly Assumption[];
  readonly extendSafeFixes?: readonly RuleSelector[];
  readonly extendUnsafeFixes?: readonly RuleSelector[];
  readonly guardCalls?: readonly string[];
  readonly targetVersion?: TargetVersion;
  /** Absolute. */
  readonly searchPaths?: readonly string[];
  readonly exclude?: readonly string[];
  readonly extendExclude?: readonly string[];
  readonly extendInclude?: readonly string[];
  readonly forceExclude?: boolean;
  readonly respectGitignore?: boolean;
}

/** What the command line says. It wins over configuration files. */
export interface Overrides extends Options {
  /** A TOML file to use for every file. Relative to the run's root. */
  readonly config?: string;
  /** Use no configuration file. */
  readonly isolated?: boolean;
  /** Walk the run's root, and take the paths only as a limit on that walk. */
  readonly pathsNarrowWalk?: boolean;
  /** Leave out each folder that is a checkout of its own, such as a submodule. */
  readonly skipsNestedCheckouts?: boolean;
  readonly addIgnore?: boolean;
  /** The new name for each reserved word. */
  readonly renames?: Readonly<Record<string, string>>;
  /** Whether the report shows each finding's edits. */
  readonly findingEdits?: boolean;
  /** The highest folder, by its real path, in which configuration and a project's metadata are looked for. */
  readonly configCeiling?: string;
  /** If the examined files are a copy. Installed packages are then looked for in the original. */
  readonly copy?: TemporaryCopy;
}

/** A value that an option cannot have. The caller adds which option, and where it was given. */
export class InvalidValue extends Error {}

export function toRuleName(name: string): RuleName {
  if (isRuleName(name)) return name;
  const known = RULES.map((rule) => rule.name);
  throw new InvalidValue(unknownName("rule", name, known));
}

export function toRuleSelector(name: string): RuleSelector {
  if (name === ALL) return ALL;
  if (name.toUpperCase() === ALL) throw new InvalidValue(unknownName("rule", name, [], `did you mean "${ALL}"?`));
  return toRuleName(name);
}

/** For a list that selects rules, where `ALL` stands for every one. */
export function toRuleNames(name: string): RuleName[] {
  const selector = toRuleSelector(name);
  return selector === ALL ? RULES.map((rule) => rule.name) : [selector];
}

export function toAssumption(name: string): Assumption {
  if (isAssumption(name)) return name;
  throw new InvalidValue(`unknown assumption "${name}"; choose from ${ASSUMPTIONS.map((it) => it.name).join(", ")}`);
}

/** Reads pairs such as `async=background`. */
export function toRenames(pairs: readonly string[]): Record<string, string> {
  const renames = new Map<string, string>();
  for (const pair of pairs) {
    const [word = "", name = "", ...rest] = pair.split("=").map((part) => part.trim());
    if (!word || !name || rest.length > 0) throw new InvalidValue(`"${pair}" is not OLD=NEW, as in async=background`);
    if (!RESERVED_WORDS.has(word)) {
      throw new InvalidValue(`"${word}" is not a reserved word, and kwfix renames no other name`);
    }
    if (!isBareKeyword(name)) throw new InvalidValue(`"${name}" cannot be a name in Python`);
    if ((renames.get(word) ?? name) !== name) throw new InvalidValue(`"${word}" is given two new names`);
    if (!renames.has(word) && [...renames.values()].includes(name)) {
      throw new InvalidValue(`two words cannot both become "${name}"`);
    }
    renames.set(word, name);
  }
  return Object.fromEntries(renames);
}

export function toCalleeName(name: string): string {
  if (name.split(".").every((part) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(part))) return name;
  throw new InvalidValue(`"${name}" is not a name such as "create" or "Model.objects.create"`);
}

/** The absolute path of a folder that is given relative to the first of `bases` that has it. */
export function toFolder(path: string, ...bases: string[]): string {
  const folder = bases.map((base) => resolve(base, path)).find((it) => existsSync(join(it, sep)));
  if (path !== "" && folder !== undefined) return folder;
  throw new InvalidValue(`"${path}" is not a folder`);
}

export function toTargetVersion(value: unknown): TargetVersion {
  const name = String(value);
  const target = Array.isArray(value) ? undefined : targetNamed(name);
  if (target) return target;
  // TOML reads 3.10 as the number 3.1.
  if (value === 3.1) throw new InvalidValue('write "3.10" in quotes');
  // No nearest name is suggested, since another version is no correction.
  throw new InvalidValue(`unknown version "${name}"; choose from ${TARGET_VERSIONS.join(", ")}, or write one as 3.9`);
}

export function settingsOf(config: Options, flags: Overrides): Settings & Required<Pick<Settings, "rules">> {
  let selected = new Set(DEFAULT_RULES);
  for (const layer of [config, flags]) {
    if (layer.select) selected = new Set(layer.select);
    for (const name of layer.extendSelect ?? []) selected.add(name);
    for (const name of layer.ignore ?? []) selected.delete(name);
  }
  return {
    rules: inCatalogOrder(selected),
    unsafeFixes: flags.unsafeFixes ?? config.unsafeFixes ?? false,
    assume: [...(config.assume ?? []), ...(flags.assume ?? [])],
    ...fixSafetyOf([config, flags]),
    renames: flags.renames,
    guardCalls: flags.guardCalls ?? config.guardCalls ?? [],
    targetVersion: flags.targetVersion ?? config.targetVersion,
    addIgnore: flags.addIgnore ?? false,
    findingEdits: flags.findingEdits ?? false,
  };
}

/**
 * No rule is in both lists. A later layer wins. Within one, as in ruff, a rule's name wins over `ALL`, and then unsafe
 * over safe.
 */
function fixSafetyOf(layers: readonly Options[]): Pick<Settings, "extendSafeFixes" | "extendUnsafeFixes"> {
  const isSafe = (name: RuleName): boolean | undefined => {
    for (const { extendSafeFixes, extendUnsafeFixes } of layers.toReversed()) {
      for (const selector of [name, ALL] as const) {
        if (extendUnsafeFixes?.includes(selector)) return false;
        if (extendSafeFixes?.includes(selector)) return true;
      }
    }
    return undefined;
  };
  const names = RULES.map((rule) => rule.name);
  return {
    extendSafeFixes: names.filter((name) => isSafe(name) === true),
    extendUnsafeFixes: names.filter((name) => isSafe(name) === false),
  };
}

export function inCatalogOrder(names: ReadonlySet<RuleName>): RuleName[] {
  return RULES.map((rule) => rule.name).filter((name) => names.has(name));
}
