import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, normalize, relative, resolve } from "node:path";
import { PYPROJECT } from "../config/config.js";
import { ConfigError, type FileError, FileProblem, toFileError } from "../disk/errors.js";
import { RENAME_MARKS } from "../disk/journal.js";
import { readHead } from "../disk/read.js";
import { HEAD_BYTES, isPythonName, isPythonScript, mayBeScript } from "../documents/file-kinds.js";
import { GIT, ignoresAbove, ignoresIn } from "./gitignore.js";
import { PathFilter } from "./path-filter.js";
import type { Overrides } from "../config/options.js";
import { childPath, pathWithin, withRealFolders, withSlashes } from "../disk/paths.js";
import { lastVerdict, type Patterns } from "../config/patterns.js";
import { type FileSettings, Policies, type Policy } from "../config/policy.js";
import { ENVIRONMENT_MARKS } from "../project/sites.js";

export interface Location {
  /** As reached from the run's root, with `/`. */
  readonly path: string;
  /** Absolute, with symlinks resolved. */
  readonly realPath: string;
}

export interface FoundFile extends Location {
  readonly fileSettings: FileSettings;
}

export interface FailedPath extends Location {
  readonly error: FileError;
}

/** A folder that waits for its visit, with what it inherits. */
interface Folder extends Location {
  readonly policy: Policy;
  readonly exclusions: readonly Patterns[];
  readonly gitignores: readonly Patterns[];
}

/** Turns the paths of a command line into files, each once. Folders are read as files are asked for. */
export class Discovery {
  /** The paths and configuration files that could not be used so far, by real path. */
  readonly failures = new Map<string, FailedPath>();
  /** A walk passes over these, as they get their own turn. It follows no symlink, so nothing else can repeat. */
  readonly named = new Map<string, Location>();
  /** The real paths of the folders in which a walk met a rename that has not ended. */
  readonly renameFolders: string[] = [];
  /** The symlinks that a walk passed over, and would not have excluded. */
  readonly links: string[] = [];
  private filter?: PathFilter;
  private policies?: Policies;

  /** `root` is a real path. With `takesAnyFile`, a walk gives the files that hold no Python too. */
  constructor(
    private readonly root: string,
    private readonly overrides: Overrides,
    private readonly takesAnyFile = false,
  ) {}

  *files(paths: readonly string[], entersSubfolders = true): Generator<FoundFile> {
    for (const given of paths) {
      const path = this.shown(given);
      this.attempt({ path, realPath: resolve(this.root, given) }, () => {
        // Not `resolve`: after a symlink, only the file system knows what `..` means.
        const realPath = realpathSync.native(isAbsolute(given) || given === "" ? given : childPath(this.root, given));
        if (this.overrides.pathsNarrowWalk && pathWithin(this.root, realPath) === undefined) {
          throw new FileProblem("is outside the working directory, which --pre-commit stays in");
        }
        if (!this.named.has(realPath)) this.named.set(realPath, { path, realPath });
      });
    }
    if (this.overrides.pathsNarrowWalk) {
      this.filter = new PathFilter(this.named.keys());
      this.named.clear();
      this.named.set(this.root, { path: ".", realPath: this.root });
    }
    for (const location of this.named.values()) {
      const folders: Folder[] = [];
      yield* this.attempt(location, () => this.visitNamed(location, folders)) ?? [];
      for (let next = folders.pop(); next; next = folders.pop()) {
        const folder = next;
        yield* this.attempt(folder, () => this.visitFolder(folder, entersSubfolders ? folders : [])) ?? [];
      }
    }
  }

  /** How to treat content that goes by this name, which need not exist. Nothing if it is excluded or fails. */
  virtualFile(name: string): FoundFile | undefined {
    const realPath = withRealFolders(resolve(this.root, name));
    const location = { path: this.shown(isAbsolute(name) ? realPath : name), realPath };
    return this.attempt(location, () => this.namedFile(location));
  }

  private visitNamed(location: Location, folders: Folder[]): FoundFile[] {
    const { realPath } = location;
    const stats = statSync(realPath);
    if (stats.isFile()) return [this.namedFile(location) ?? []].flat();
    if (!stats.isDirectory()) throw new FileProblem("is neither a regular file nor a folder");
    const policy = this.policyFinder().nearest(realPath);
    if (!(policy.forceExclude && policy.excludesNamed(realPath, true))) {
      folders.push({
        ...location,
        policy,
        exclusions: policy.exclusions,
        gitignores: ignoresAbove(realPath, this.root),
      });
    }
    return [];
  }

  private namedFile(location: Location): FoundFile | undefined {
    const { realPath } = location;
    const policy = this.policyFinder().nearest(dirname(realPath));
    if (policy.forceExclude && policy.excludesNamed(realPath, false)) return undefined;
    return { ...location, fileSettings: policy.settingsFor(realPath, policy.forceExclude) };
  }

  private visitFolder(folder: Folder, folders: Folder[]): FoundFile[] {
    const entries = readdirSync(folder.realPath, { withFileTypes: true });
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    const isForeign = ENVIRONMENT_MARKS.some(has) || (this.overrides.skipsNestedCheckouts && has(GIT));
    if (isForeign && !this.named.has(folder.realPath)) return [];
    if (RENAME_MARKS.some(has)) this.renameFolders.push(folder.realPath);

    const ownPolicy = has(PYPROJECT) ? this.policyFinder().definedIn(folder.realPath) : undefined;
    const policy = ownPolicy ?? folder.policy;
    const exclusions = (ownPolicy ?? folder).exclusions.map((list) => list.inside(folder.realPath));
    const gitignores = ignoresIn(folder.realPath, folder.gitignores, has);
    const isWanted = (entry: Dirent, realPath: string, isFolder: boolean): boolean =>
      !this.named.has(realPath) &&
      !(lastVerdict(exclusions, realPath, isFolder) ?? policy.excludesByDefault(entry.name)) &&
      !(policy.respectGitignore && lastVerdict(gitignores, realPath, isFolder));

    const files: FoundFile[] = [];
    const realPrefix = childPath(folder.realPath, "");
    const prefix = folder.path === "." ? "" : folder.path.replace(/\/?$/, "/");
    for (const entry of entries) {
      const isFolder = entry.isDirectory();
      const realPath = realPrefix + entry.name;
      if (entry.isSymbolicLink() && isWanted(entry, realPath, false)) this.links.push(realPath);
      if (entry.name === GIT || !(isFolder || entry.isFile())) continue;
      if (this.filter?.admits(realPath) === false) continue;
      const isTakenByName = isFolder || this.takesAnyFile || isPythonName(entry.name) || policy.includes(realPath);
      if (!(isTakenByName || mayBeScript(entry.name)) || !isWanted(entry, realPath, isFolder)) continue;
      if (!isTakenByName && !isPythonScript(readHead(realPath, HEAD_BYTES))) continue;
      const path = prefix + entry.name;
      if (isFolder) folders.push({ path, realPath, policy, exclusions, gitignores });
      else files.push({ path, realPath, fileSettings: policy.settingsFor(realPath, true) });
    }
    return files;
  }

  private policyFinder(): Policies {
    return (this.policies ??= new Policies(this.root, this.overrides));
  }

  /** A path that fails is noted, and the others go on. */
  private attempt<T>(location: Location, action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      const { path, realPath } =
        error instanceof ConfigError
          ? { path: withSlashes(relative(this.root, error.file)), realPath: error.file }
          : location;
      this.failures.set(realPath, { path, realPath, error: toFileError(error, "cannot read") });
      return undefined;
    }
  }

  private shown(given: string): string {
    const within = pathWithin(this.root, resolve(this.root, given));
    return within === undefined ? withSlashes(normalize(given)) : within || (given === "" ? '""' : ".");
  }
}
