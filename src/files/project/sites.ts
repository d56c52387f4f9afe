// The folders in which an environment or an interpreter has its packages.
import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { parseIni } from "../documents/data.js";
import { type Listings, readMetadata } from "./listings.js";

/** A folder with one of these is a virtual environment, or one of conda. */
export const ENVIRONMENT_MARKS: readonly string[] = ["pyvenv.cfg", "conda-meta"];
// Debian's Python has the second.
export const SITE_NAMES: readonly string[] = ["site-packages", "dist-packages"];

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

/** The site folders that a `python` would use, told by where it is. The path may also be that of its environment. */
export function sitesOfPython(disk: Listings, python: string): string[] {
  // A virtual environment's `python` is a link to the system's, so it must not be followed.
  const environment = [python, prefixOf(dirname(python))].find((it) => disk.entriesOf(it).has("pyvenv.cfg"));
  if (environment !== undefined) return sitesOf(disk, environment);
  if (disk.entriesOf(python).size > 0 || !existsSync(python)) return sitesOf(disk, python);
  const real = realpathSync.native(python);
  const version = /\d\.\d+/.exec(basename(real))?.[0];
  const prefixes = [version === undefined ? [] : userBase(), prefixOf(dirname(real))].flat();
  return prefixes.flatMap((prefix) => sitesUnder(disk, prefix, version));
}

export function isEnvironment(folder: string): boolean {
  return ENVIRONMENT_MARKS.some((name) => existsSync(join(folder, name)));
}

/** For the folder of an interpreter. On Windows that is the prefix itself, except in a virtual environment. */
export function prefixOf(folder: string): string {
  return ["bin", "Scripts"].includes(basename(folder)) ? dirname(folder) : folder;
}

function userBase(): string {
  return process.env.PYTHONUSERBASE || join(homedir(), ".local");
}

/** The user's own packages, and those of the Python that made the environment. */
function systemPrefixes(config: ReadonlyMap<string, string>): string[] {
  const [home, executable] = [config.get("home"), config.get("executable")];
  // `home` is the folder of the interpreter, which may be a link.
  const folders = [executable && dirname(executable), home].flatMap((it) => it || []);
  return [userBase(), ...folders.map(prefixOf)];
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
  return [...names].filter(fits).sort(newestFirst);
}

/** For names such as `python3.9` and `python3.12`. `localeCompare` would cost a run 6 ms to load. */
export function newestFirst(a: string, b: string): number {
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(4, "0"));
  return padded(a) < padded(b) ? 1 : -1;
}
