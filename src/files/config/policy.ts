import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { RULES } from "../../engine/catalog.js";
import type { RuleName, Settings } from "../../engine/types.js";
import { remembered, wordSet } from "../../util/collections.js";
import { pathWithin } from "../disk/paths.js";
import type { SearchOptions } from "../project/environment.js";
import type { Origin } from "../project/projects.js";
import { isEnvironment } from "../project/sites.js";
import { type Config, PYPROJECT, readConfigFile, readPyproject } from "./config.js";
import { type Overrides, settingsOf } from "./options.js";
import { lastVerdict, Patterns } from "./patterns.js";

/** What applies to one file. Plain data, shared by most files of a run. */
export interface FileSettings extends SearchOptions {
  readonly settings: Settings;
  readonly skipGenerated: boolean;
  /** The rules that the user has ignored or not selected, which no summary recommends. */
  readonly leftOut: readonly RuleName[];
  /** Where `settings.targetVersion` was given. */
  readonly targetOrigin?: Origin;
}

// Ruff's list, and _vendor.
const DEFAULT_EXCLUDED = wordSet(`
  .bzr .direnv .eggs .git .git-rewrite .hg .ipynb_checkpoints .mypy_cache .nox .pants.d .pyenv .pytest_cache .pytype
  .ruff_cache .svn .tox .venv .vscode __pypackages__ _build _vendor buck-out dist node_modules site-packages venv`);

/** One configuration with the flags laid over it: which files to visit, and how to treat each. */
export class Policy {
  readonly respectGitignore: boolean;
  readonly forceExclude: boolean;
  /** Later lists win. */
  readonly exclusions: readonly Patterns[];
  readonly settings: ReturnType<typeof settingsOf>;
  private readonly common: Pick<FileSettings, "targetOrigin" | keyof SearchOptions>;
  private readonly inclusions: readonly Patterns[];
  private readonly usesDefaultExclusions: boolean;
  private readonly perFileIgnores: readonly { applies: (path: string) => boolean; rules: readonly RuleName[] }[];
  private readonly leftOut: readonly RuleName[];
  private readonly allFileSettings = new Map<string, FileSettings>();

  /** The configuration's patterns are relative to `configFolder`, and those of the flags to `root`. */
  constructor(
    config: Config,
    private readonly configFolder: string,
    flags: Overrides,
    private readonly root: string,
  ) {
    this.settings = settingsOf(config, flags);
    const hasSelect = (config.select ?? flags.select) !== undefined;
    this.leftOut = hasSelect ? RULES.map(({ name }) => name) : [...(config.ignore ?? []), ...(flags.ignore ?? [])];
    const targetOrigin = flags.targetVersion
      ? { key: "--target-version" }
      : config.targetVersion && { key: "target-version", file: config.file };
    const searchPaths = [...(flags.searchPaths ?? []), ...(config.searchPaths ?? [])];
    this.common = { targetOrigin, searchPaths, projectCeiling: flags.configCeiling, copy: flags.copy };
    this.respectGitignore = flags.respectGitignore ?? config.respectGitignore ?? true;
    this.forceExclude = flags.forceExclude ?? config.forceExclude ?? false;
    this.usesDefaultExclusions = !flags.exclude && !config.exclude;
    const ofConfig = [...(flags.exclude ? [] : (config.exclude ?? [])), ...(config.extendExclude ?? [])];
    const ofFlags = [...(flags.exclude ?? []), ...(flags.extendExclude ?? [])];
    const listsOf = (inConfig: readonly string[] = [], inFlags: readonly string[] = []): Patterns[] => [
      ...(inConfig.length > 0 ? [Patterns.fromOption(configFolder, inConfig, root)] : []),
      ...(inFlags.length > 0 ? [Patterns.fromOption(root, inFlags)] : []),
    ];
    this.exclusions = listsOf(ofConfig, ofFlags);
    this.inclusions = listsOf(config.extendInclude, flags.extendInclude);
    this.perFileIgnores = (config.perFileIgnores ?? []).map(({ pattern, rules }) => {
      // As in ruff, "!tests/" means every file that is not in tests.
      const isNegated = pattern.startsWith("!");
      const patterns = Patterns.fromOption(configFolder, [isNegated ? pattern.slice(1) : pattern], root);
      return { rules, applies: (path) => (patterns.verdict(path, false) === true) !== isNegated };
    });
  }

  /** Whether `extend-include` adds this file to a walk. */
  includes(path: string): boolean {
    return lastVerdict(this.inclusions, path, false) === true;
  }

  excludesByDefault(name: string): boolean {
    return this.usesDefaultExclusions && DEFAULT_EXCLUDED.has(name);
  }

  /** Whether a walk from the top of the project would stop before it reached this path. */
  excludesNamed(path: string, isFolder: boolean): boolean {
    const isInProject = (at: string): boolean =>
      Boolean(pathWithin(this.configFolder, at) || pathWithin(this.root, at));
    const isExcludedByDefault = (at: string): boolean =>
      isInProject(at) && (this.excludesByDefault(basename(at)) || isEnvironment(at));
    for (let at = path; at === path || isInProject(at); at = dirname(at)) {
      const verdict = lastVerdict(this.exclusions, at, isFolder || at !== path);
      if (verdict ?? isExcludedByDefault(at)) return true;
      if (dirname(at) === at) break;
    }
    return false;
  }

  /** Files that are treated alike get the same object. */
  settingsFor(path: string, skipGenerated: boolean): FileSettings {
    const ignored = this.perFileIgnores.flatMap(({ applies, rules }) => (applies(path) ? rules : []));
    const key = ignored.length === 0 && skipGenerated ? "" : [skipGenerated, ...ignored].join();
    return remembered(this.allFileSettings, key, () => ({
      ...this.common,
      settings: { ...this.settings, rules: this.settings.rules.filter((rule) => !ignored.includes(rule)) },
      skipGenerated,
      leftOut: [...this.leftOut, ...ignored],
    }));
  }
}

/** Finds the policy for a folder. The constructor and every method may throw a ConfigError. */
export class Policies {
  private readonly fallback: Policy;
  private readonly isFixed: boolean;
  private readonly byFolder = new Map<string, Policy>();

  constructor(
    private readonly root: string,
    private readonly overrides: Overrides,
  ) {
    const file = overrides.config === undefined ? undefined : resolve(root, overrides.config);
    this.isFixed = file !== undefined || overrides.isolated === true;
    this.fallback = file
      ? new Policy(readConfigFile(file), realpathSync.native(dirname(file)), overrides, root)
      : new Policy({}, root, overrides, root);
  }

  /** That of the nearest pyproject.toml with a `[tool.kwfix]` table, looking upward. */
  nearest(folder: string): Policy {
    if (this.isFixed) return this.fallback;
    return remembered(this.byFolder, folder, () => {
      const own = existsSync(join(folder, PYPROJECT)) ? this.definedIn(folder) : undefined;
      const isHighest = dirname(folder) === folder || folder === this.overrides.configCeiling;
      return own ?? (isHighest ? this.fallback : this.nearest(dirname(folder)));
    });
  }

  /** That of the pyproject.toml in this very folder. */
  definedIn(folder: string): Policy | undefined {
    const config = this.isFixed ? undefined : readPyproject(join(folder, PYPROJECT), this.overrides.copy);
    return config && new Policy(config, folder, this.overrides, this.root);
  }
}
