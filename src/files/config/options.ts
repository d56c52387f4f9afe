import { DEFAULT_RULES, RULES } from "../../engine/catalog.js";
import type { Assumption, RuleName, Settings, TargetVersion } from "../../engine/types.js";
import { oldKeywordsIn } from "../../transforms/renames/renamed-keywords.js";
import type { TemporaryCopy } from "../disk/paths.js";

export const ALL = "ALL";

export type RuleSelector = RuleName | typeof ALL;

/** What `[tool.kwfix]` and the flags of the same names can say. Absent means not said. */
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
  /** It has no flag. */
  readonly perFileIgnores?: readonly { readonly pattern: string; readonly rules: readonly RuleName[] }[];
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

export function settingsOf(config: Options, flags: Overrides): Settings & Required<Pick<Settings, "rules">> {
  let selected = new Set(DEFAULT_RULES);
  for (const layer of [config, flags]) {
    if (layer.select) selected = new Set(layer.select);
    for (const name of layer.extendSelect ?? []) selected.add(name);
    for (const name of layer.ignore ?? []) selected.delete(name);
  }
  // `--rename send:timeout=deadline` turns `renamed-keywords` on. If that rule is ignored, the rename is dropped.
  const ignoresKeywordRenames =
    !selected.has("renamed-keywords") && [config, flags].some((it) => it.ignore?.includes("renamed-keywords"));
  const requested = Object.entries({ ...config.renames, ...flags.renames });
  const renames = ignoresKeywordRenames ? requested.filter((it) => !isKeywordRename(it)) : requested;
  if (renames.some(isKeywordRename)) selected.add("renamed-keywords");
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

function isKeywordRename([old, name]: [string, string]): boolean {
  return oldKeywordsIn({ [old]: name }).length > 0;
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
