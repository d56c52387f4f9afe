// Which environment a project's code runs in, and so what is installed for it.
import { existsSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { foldersFrom, originalOf, pathWithin, type TemporaryCopy } from "../disk/paths.js";
import { withEditables } from "./editables.js";
import { type Listings, readMetadata } from "./listings.js";
import { ProjectPaths, type SearchPath } from "./search-path.js";
import { isEnvironment, newestFirst, prefixOf, SITE_NAMES, sitesOf, sitesOfPython } from "./sites.js";
import { toolEnvironments } from "./tool-environments.js";

const USUAL_NAMES: readonly string[] = [".venv", "venv"];
const PYTHON_NAMES = process.platform === "win32" ? ["python.exe"] : ["python", "python3"];

export interface SearchOptions {
  /** Absolute: folders of packages, environments or interpreters. Searched before the environment. */
  readonly searchPaths?: readonly string[];
  /** The highest folder in which the project and its environment are looked for. */
  readonly projectCeiling?: string;
  /** If the examined files are a copy. The environment is then looked for in the original. */
  readonly copy?: TemporaryCopy;
}

/** The Python on PATH is only `guessed` to be the project's, so its packages never hide the project's own code. */
export function installedFor(
  disk: Listings,
  paths: ProjectPaths,
  { searchPaths = [], copy }: SearchOptions,
): { known: SearchPath; guessed: SearchPath } {
  const given = searchPaths.flatMap((path) => {
    const sites = sitesOfPython(disk, path);
    return sites.length > 0 ? sites : path;
  });
  const root = originalOf(paths.root, copy);
  const around = paths.around.map((it) => originalOf(it, copy));
  const sites = sitesAround(disk, around, root);
  return {
    known: withEditables(disk, [...given, ...(sites ?? ownSite())]),
    guessed: withEditables(disk, sites ? [] : sitesOnPath(disk, root, paths.isProject)),
  };
}

/**
 * The site folders of the project at `root`, or nothing if it has no environment and none is active. `folders` go up from
 * the code's own.
 */
function sitesAround(disk: Listings, folders: readonly string[], root: string): string[] | undefined {
  for (const folder of folders) {
    const entries = disk.entriesOf(folder);
    const ofUv = entries.has("pyproject.toml") && process.env.UV_PROJECT_ENVIRONMENT;
    const names = [ofUv || [], USUAL_NAMES.filter((name) => entries.has(name))].flat();
    const nearest = names.map((name) => sitesOf(disk, resolve(folder, name))).find((sites) => sites.length > 0);
    if (nearest) return nearest;
  }
  const active = activeEnvironments();
  const atRoot = [...disk.entriesOf(root)].sort().map((name) => join(root, name));
  const own = [...atRoot.filter(isEnvironment), ...toolEnvironments(disk, root)];
  const environments = [...new Set([...active.filter((it) => own.includes(it)), ...own, ...active])];
  return environments.length > 0 ? environments.flatMap((it) => sitesOf(disk, it)) : undefined;
}

/** pre-commit activates the environment that it made for kwfix, which must not hide one that the user activated. */
function activeEnvironments(): string[] {
  const [first, ...others] = [process.env.VIRTUAL_ENV, process.env.CONDA_PREFIX].flatMap((it) =>
    it ? resolve(it) : [],
  );
  if (first === undefined) return [];
  return holdsKwfix(first) ? [first, ...others] : [first];
}

function holdsKwfix(environment: string): boolean {
  return ownSite().some((site) => pathWithin(environment, site) !== undefined);
}

/** The folder that pip installed kwfix in, if it did. In a container, the project's packages are often there too. */
function ownSite(): string[] {
  const site = foldersFrom(fileURLToPath(import.meta.url)).find((folder) => SITE_NAMES.includes(basename(folder)));
  return site === undefined ? [] : [site];
}

/**
 * The site folders of the `python` that a shell would start in `folder`. `takesShared` allows one that is no environment,
 * such as the system's.
 */
function sitesOnPath(disk: Listings, folder: string, takesShared: boolean): string[] {
  for (const entry of (process.env.PATH ?? "").split(delimiter).filter(Boolean)) {
    const isPyenv = basename(entry) === "shims" && existsSync(join(entry, "..", "versions"));
    const bin = isPyenv ? pyenvBin(disk, resolve(entry, ".."), folder) : resolve(entry);
    const python = bin && PYTHON_NAMES.map((name) => join(bin, name)).find((it) => existsSync(it));
    if (!python) continue;
    const prefix = prefixOf(dirname(python));
    // uvx puts the environment that it made for kwfix first.
    if (isEnvironment(prefix) && holdsKwfix(prefix)) continue;
    return takesShared || isEnvironment(prefix) ? sitesOfPython(disk, python) : [];
  }
  return [];
}

/** Nothing for the version `system`, which is further along PATH. `3.12` stands for the newest `3.12.x`. */
function pyenvBin(disk: Listings, pyenv: string, folder: string): string | undefined {
  const files = [...foldersFrom(folder).map((it) => join(it, ".python-version")), join(pyenv, "version")];
  const firstIn = (text: string): string | undefined => /^\s*([^\s#]+)/m.exec(text)?.[1];
  const wanted = process.env.PYENV_VERSION?.split(":")[0] || files.map((it) => readMetadata(it, firstIn)).find(Boolean);
  if (wanted === undefined || wanted === "system") return undefined;
  const versions = join(pyenv, "versions");
  const newest = [...disk.entriesOf(versions)].sort(newestFirst).find((it) => it.startsWith(`${wanted}.`));
  return join(versions, newest ?? wanted, "bin");
}
