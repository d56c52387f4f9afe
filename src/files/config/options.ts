import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { DEFAULT_RULES, isRuleName, RULES } from "../../engine/catalog.js";
import type { Assumption, RuleName, Settings, TargetVersion } from "../../engine/types.js";
import { ASSUMPTIONS, isAssumption } from "../../python/proofs/assumptions.js";
import { faultIn } from "../../python/proofs/renames/request.js";
import { TARGET_VERSIONS, targetNamed } from "../../python/language/releases.js";
import { oldKeywordsIn } from "../../transforms/renames/renamed-keywords.js";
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
  /** The new name for each `async`, `workers.async` or `mail.send:timeout`. */
  readonly renames?: Readonly<Record<string, string>>;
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

/** Reads pairs such as `async=background` and `mail.send:timeout=deadline`. */
export function toRenames(pairs: readonly string[]): Record<string, string> {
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
  // A keyword's rename brings its rule along, unless that is ignored.
  const isIgnored =
    !selected.has("renamed-keywords") && [config, flags].some((it) => it.ignore?.includes("renamed-keywords"));
  const isKeyword = ([old, name]: [string, string]): boolean => oldKeywordsIn({ renames: { [old]: name } }).length > 0;
  const renames = Object.entries({ ...config.renames, ...flags.renames }).filter((it) => !isIgnored || !isKeyword(it));
  if (renames.some(isKeyword)) selected.add("renamed-keywords");
  return {
    rules: inCatalogOrder(selected),
    unsafeFixes: flags.unsafeFixes ?? config.unsafeFixes ?? false,
    assume: [...(config.assume ?? []), ...(flags.assume ?? [])],
    ...fixSafetyOf([config, flags]),
    renames: Object.fromEntries(renames),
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
