// Finds a module as Python's import system would, without running anything.
import { isUtf8 } from "node:buffer";
import { dirname, join, relative, sep } from "node:path";
import type { Imports, ModuleSource } from "../../python/module-resolver.js";
import { isStandardModule } from "../../python/stdlib/table.js";
import { originalOf, type TemporaryCopy } from "../disk/paths.js";
import { screenableBytes } from "../documents/plain-source.js";
import { environmentOf, sitePackagesOf, withPathFiles } from "./environment.js";
import { type Listings, readSmallFile } from "./listings.js";
import type { Projects } from "./projects.js";

export interface SearchOptions {
  /** Absolute. Searched before the environment. */
  readonly searchPaths?: readonly string[];
  /** The highest folder in which the project and its environment are looked for. */
  readonly projectCeiling?: string;
  /** If the examined files are a copy. The environment is then looked for in the original. */
  readonly copy?: TemporaryCopy;
}

interface Found {
  /** Absent for a namespace package. */
  readonly file?: string;
  /** Where its submodules are. */
  readonly folders: readonly string[];
}

// In a project the source is the truth, and a stub may be out of date. A package's stub is its documented interface.
const IN_PROJECT: readonly string[] = [".py", ".pyi"];
const INSTALLED: readonly string[] = [".pyi", ".py"];
const COMPILED = /\.(so|pyd|pyx)$/;

/** The modules that code in `folder` can import. */
export function importsFor(disk: Listings, projects: Projects, folder: string, options: SearchOptions): Imports {
  const own = projectRoots(disk, projects, folder, options.projectCeiling);
  let installed: readonly string[] | undefined;
  const find = (name: string): Found | undefined => {
    const path = name.split(".").filter((part) => part !== "");
    const [top] = path;
    if (name.startsWith(".")) return walk(disk, relativeBase(disk, folder, name), path, IN_PROJECT);
    if (top === undefined) return undefined;
    const inProject = findIn(disk, own, top, IN_PROJECT);
    if (inProject?.file) return walk(disk, inProject, path.slice(1), IN_PROJECT);
    // The standard library comes before installed packages, and before any folder without an `__init__.py`.
    if (isStandardModule(top)) return undefined;
    installed ??= installedRoots(disk, own[0] ?? folder, options);
    const stubs = walk(disk, findIn(disk, installed, `${top}-stubs`, INSTALLED), path.slice(1), INSTALLED);
    if (stubs?.file) return stubs;
    const outside = findIn(disk, installed, top, INSTALLED);
    const portions = [...(inProject?.folders ?? []), ...(outside?.folders ?? [])];
    const root = outside?.file || portions.length === 0 ? outside : { folders: portions };
    return walk(disk, root, path.slice(1), outside ? INSTALLED : IN_PROJECT);
  };
  return {
    resolve(name) {
      const found = find(name);
      return found && asSource(found);
    },
    searchPath: JSON.stringify([own, options.searchPaths]),
    packageName: relative(own[0] ?? folder, folder).replaceAll(sep, "."),
  };
}

/** A script's own folder, or the folder above a module's top package. Then the project's root and its `src`. */
function projectRoots(disk: Listings, projects: Projects, folder: string, ceiling: string | undefined): string[] {
  let top = folder;
  while (initIn(disk, top, IN_PROJECT) && top !== ceiling && dirname(top) !== top) top = dirname(top);
  const root = projects.projectOf(folder, ceiling)?.root ?? nearestWithSrc(disk, top);
  return [...new Set([top, root, join(root, "src")])];
}

/** Without any metadata, `tests/` beside `src/` is still a project. */
function nearestWithSrc(disk: Listings, folder: string): string {
  return !disk.entriesOf(folder).has("src") && disk.entriesOf(dirname(folder)).has("src") ? dirname(folder) : folder;
}

function installedRoots(
  disk: Listings,
  folder: string,
  { searchPaths = [], projectCeiling, copy }: SearchOptions,
): string[] {
  const environment = environmentOf(disk, originalOf(folder, copy), projectCeiling && originalOf(projectCeiling, copy));
  const given = searchPaths.flatMap((path) => {
    const sitePackages = sitePackagesOf(disk, path);
    return sitePackages.length > 0 ? sitePackages : path;
  });
  return [...given, ...(environment ? sitePackagesOf(disk, environment) : [])].flatMap((it) => withPathFiles(disk, it));
}

/** The package that the leading dots of `name` stand for. */
function relativeBase(disk: Listings, folder: string, name: string): Found {
  let base = folder;
  for (let index = 1; name[index] === "."; index++) base = dirname(base);
  return { file: initIn(disk, base, IN_PROJECT), folders: [base] };
}

function walk(
  disk: Listings,
  from: Found | undefined,
  path: readonly string[],
  extensions: readonly string[],
): Found | undefined {
  return path.reduce((found, name) => found && findIn(disk, found.folders, name, extensions), from);
}

/** A package or a module in the first folder that has one, or else a namespace package over all of them. */
function findIn(
  disk: Listings,
  folders: readonly string[],
  name: string,
  extensions: readonly string[],
): Found | undefined {
  const portions: string[] = [];
  for (const folder of folders) {
    const entries = disk.entriesOf(folder);
    const inner = join(folder, name);
    const init = entries.has(name) ? initIn(disk, inner, extensions) : undefined;
    if (init) return { file: init, folders: [inner] };
    const file =
      extensions.map((extension) => name + extension).find((it) => entries.has(it)) ??
      [...entries].find((it) => it.startsWith(`${name}.`) && COMPILED.test(it));
    if (file) return { file: join(folder, file), folders: [] };
    if (entries.has(name) && disk.entriesOf(inner).size > 0) portions.push(inner);
  }
  return portions.length > 0 ? { folders: portions } : undefined;
}

function initIn(disk: Listings, folder: string, extensions: readonly string[]): string | undefined {
  const name = extensions.map((extension) => `__init__${extension}`).find((it) => disk.entriesOf(folder).has(it));
  return name && join(folder, name);
}

function asSource({ file, folders }: Found): ModuleSource {
  if (!file) return { id: folders.join("\0"), isPackage: true, read: () => "" };
  return { id: file, isPackage: folders.length > 0, isStub: file.endsWith(".pyi"), read: () => textOf(file) };
}

export function textOf(file: string): string | undefined {
  const bytes = COMPILED.test(file) ? undefined : readSmallFile(file);
  return bytes && textIn(bytes);
}

/** In an encoding of one byte a character, only names that are not ASCII come out wrong. Others are not read. */
export function textIn(bytes: Buffer): string | undefined {
  const code = screenableBytes(bytes);
  return code?.toString(isUtf8(code) ? "utf8" : "latin1");
}
