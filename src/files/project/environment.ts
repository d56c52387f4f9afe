// Where a project's installed packages are.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { tokenize } from "../../python/lexical/tokenizer.js";
import { pathWithin } from "../disk/paths.js";
import { parseIni } from "./ini.js";
import type { Listings } from "./listings.js";
import { readMetadata } from "./metadata.js";
import type { SearchPath } from "./search-path.js";
import { stringPairsAt } from "./setup-py.js";

const USUAL_NAMES: readonly string[] = [".venv", "venv"];
// Debian's Python has the second.
const SITE_NAMES: readonly string[] = ["site-packages", "dist-packages"];
const EDITABLE_FINDER = /^__editable__.*_finder\.py$/;

/** The site folders that code in `folder` runs with. `root` is that of its project. */
export function sitesAround(disk: Listings, folder: string, root: string, ceiling: string | undefined): string[] {
  for (let at = folder; ; at = dirname(at)) {
    const entries = disk.entriesOf(at);
    const usual = USUAL_NAMES.filter((name) => entries.has(name)).map((name) => sitesOf(disk, join(at, name)));
    const nearest = usual.find((sites) => sites.length > 0);
    if (nearest) return nearest;
    if (at === ceiling || entries.has(".git") || dirname(at) === at) break;
  }
  const active = activeEnvironments();
  const atRoot = [...disk.entriesOf(root)]
    .sort()
    .map((name) => join(root, name))
    .filter((it) => existsSync(join(it, "pyvenv.cfg")));
  const environments = new Set([...active.filter((it) => atRoot.includes(it)), ...atRoot, ...active]);
  const sites = [...environments].flatMap((it) => sitesOf(disk, it));
  return sites.length > 0 ? sites : ownSite();
}

/** pre-commit activates the environment that it made for kwfix, which must not hide one that the user activated. */
function activeEnvironments(): string[] {
  const [first, ...others] = [process.env.VIRTUAL_ENV, process.env.CONDA_PREFIX].flatMap((it) =>
    it ? resolve(it) : [],
  );
  if (first === undefined) return [];
  return ownSite().some((site) => pathWithin(first, site) !== undefined) ? [first, ...others] : [first];
}

/** The folder that pip installed kwfix in, if it did. In a container, the project's packages are often there too. */
function ownSite(): string[] {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!SITE_NAMES.includes(basename(folder)) && dirname(folder) !== folder) folder = dirname(folder);
  return dirname(folder) === folder ? [] : [folder];
}

/** The site folders of an environment, then those of the system if it includes them. None for any other folder. */
export function sitesOf(disk: Listings, environment: string): string[] {
  const config = readMetadata(join(environment, "pyvenv.cfg"), (text) => parseIni(`[venv]\n${text}`).get("venv"));
  // venv writes the first key, and virtualenv and uv the second.
  const version = (config?.get("version") ?? config?.get("version_info"))?.split(".", 2).join(".");
  // `uv run --with kwfix` lays a temporary environment over the project's.
  const prefixes = [environment, config?.get("extends_environment") ?? []].flat();
  if (config && (config.get("include_system_site_packages") ?? "true").toLowerCase() === "true") {
    prefixes.push(...systemPrefixes(config));
  }
  return [...new Set(prefixes)].flatMap((prefix) => sitesUnder(disk, prefix, version));
}

/** The user's own packages, and those of the Python that made the environment. */
function systemPrefixes(config: ReadonlyMap<string, string>): string[] {
  const [home, executable] = [config.get("home"), config.get("executable")];
  // `home` is the folder of the interpreter, which may be a link: the prefix on Windows, and elsewhere its `bin`.
  const folders = [executable && dirname(executable), home].flatMap((it) => it || []);
  const prefixes = folders.map((folder) => (basename(folder) === "bin" ? dirname(folder) : folder));
  return [process.env.PYTHONUSERBASE || join(homedir(), ".local"), ...prefixes];
}

/** As in `lib/python3.12/site-packages`, `local/lib/python3.12/dist-packages` and `Lib/site-packages`. */
function sitesUnder(disk: Listings, prefix: string, version: string | undefined): string[] {
  const children = (folder: string, names: readonly string[]): string[] =>
    names.filter((name) => disk.entriesOf(folder).has(name)).map((name) => join(folder, name));
  return [...children(prefix, ["local"]), prefix]
    .flatMap((folder) => children(folder, ["lib", "lib64", "Lib"]))
    .flatMap((library) => [library, ...children(library, versionFolders(disk.entriesOf(library), version))])
    .flatMap((folder) => children(folder, SITE_NAMES));
}

/** An environment that was made again with another Python keeps the old folder. Without a version, the newest is first. */
function versionFolders(names: ReadonlySet<string>, version: string | undefined): string[] {
  const fits = (name: string): boolean => {
    const number = /^(?:python|pypy)([\d.]*)/.exec(name)?.[1];
    return number !== undefined && (version === undefined || [version, version.charAt(0)].includes(number));
  };
  return [...names].filter(fits).sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
}

/** The site folders, and what their editable installs add. The `import` lines of a `.pth` file are not run. */
export function withEditables(disk: Listings, sites: readonly string[]): SearchPath {
  const read = <T>(site: string, pattern: RegExp, reader: (text: string) => T[]): T[] =>
    [...disk.entriesOf(site)]
      .filter((name) => pattern.test(name))
      .sort()
      .flatMap((name) => readMetadata(join(site, name), reader) ?? []);
  return {
    folders: sites.flatMap((site) => [
      site,
      ...read(site, /^[^.].*\.pth$/, readPathFile).map((it) => resolve(site, it)),
    ]),
    // The first entry of a name must win, and a map keeps the last.
    places: new Map(sites.flatMap((site) => read(site, EDITABLE_FINDER, readFinder)).reverse()),
  };
}

function readPathFile(text: string): string[] {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trimEnd());
  return lines.filter((line) => line !== "" && !/^(#|import\s)/.test(line));
}

/** setuptools writes `MAPPING: dict[str, str] = {"shop": "/home/me/shop/lib"}`. */
function readFinder(source: string): [name: string, path: string][] {
  const line = tokenize(source).lines.find(({ first }) => first.text === "MAPPING");
  return line ? stringPairsAt(line.last.partner) : [];
}
