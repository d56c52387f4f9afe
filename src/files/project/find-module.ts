// Finds a module as Python's import system would, without running anything.
import { isUtf8 } from "node:buffer";
import { basename, dirname, join } from "node:path";
import type { Imports, ModuleSource } from "../../python/semantics/evaluator/module-resolver.js";
import { isStandardModule } from "../../python/stdlib/table.js";
import { MAX_SOURCE_LENGTH } from "../../python/text/faults.js";
import { readSmallFile } from "../disk/read.js";
import { screenableBytes } from "../documents/open.js";
import { installedFor, type SearchOptions } from "./environment.js";
import type { Listings } from "./listings.js";
import { extendsPath, ProjectPaths, type SearchPath } from "./search-path.js";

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

/** The modules that the code in `file` can import. */
export function importsOf(disk: Listings, file: string, options: SearchOptions, text?: string): Imports {
  const folder = dirname(file);
  const paths = new ProjectPaths(disk, file, options.projectCeiling, text);
  const place = JSON.stringify([paths.top, paths.root, options.searchPaths]);
  const find = (name: string): Found | undefined => {
    const parts = name.split(".").filter((part) => part !== "");
    const [top, ...rest] = parts;
    if (name.startsWith(".")) return findRelative(disk, folder, name, parts);
    if (top === undefined) return undefined;
    const own = paths.first(top);
    const ownFile = walk(disk, own, [top], IN_PROJECT)?.file;
    if (ownFile) {
      const found = walk(disk, own, parts, IN_PROJECT);
      if (found || !extendsPath(disk, ownFile)) return found;
    }
    // The standard library comes before installed packages, and before any folder without an `__init__.py`.
    if (isStandardModule(top)) return undefined;
    const { known, guessed } = disk.once(`installed ${place}`, () => installedFor(disk, paths, options));
    const has = (path: SearchPath): boolean => [top, `${top}-stubs`].some((it) => walk(disk, path, [it], INSTALLED));
    const installed = has(known) ? known : has(guessed) && !paths.mayHave(top) ? guessed : undefined;
    const stubs = installed && walk(disk, installed, [`${top}-stubs`, ...rest], INSTALLED);
    if (stubs?.file) return stubs;
    return installed && walk(disk, installed, [top], INSTALLED)
      ? walk(disk, joined(own, installed), parts, INSTALLED)
      : walk(disk, joined(own, paths.last(top)), parts, IN_PROJECT);
  };
  return {
    resolve(name) {
      const found = find(name);
      return found && asSource(name, found);
    },
    searchPath: [place, paths.script ?? "", ...paths.testPath].join("\0"),
    packageName: () => paths.packageName,
  };
}

function joined(first: SearchPath, second: SearchPath): SearchPath {
  return {
    folders: [...new Set([...first.folders, ...second.folders])],
    places: new Map([...(second.places ?? []), ...(first.places ?? [])]),
  };
}

/** The leading dots of `name` stand for `folder`, or for a package above it. */
function findRelative(disk: Listings, folder: string, name: string, parts: readonly string[]): Found | undefined {
  let base = folder;
  for (let index = 1; name[index] === "."; index++) base = dirname(base);
  const folders = [base];
  return parts.length > 0
    ? walk(disk, { folders }, parts, IN_PROJECT)
    : { file: initIn(disk, base, IN_PROJECT), folders };
}

/** Follows the parts of a dotted name. */
function walk(
  disk: Listings,
  path: SearchPath,
  parts: readonly string[],
  extensions: readonly string[],
): Found | undefined {
  const placed = [...(path.places?.keys() ?? [])];
  let found: Found | undefined = { folders: path.folders };
  for (const [index, part] of parts.entries()) {
    const name = parts.slice(0, index + 1).join(".");
    const place = path.places?.get(name);
    const atPlace = place === undefined ? undefined : findIn(disk, [dirname(place)], basename(place), extensions);
    found = atPlace ?? findIn(disk, found.folders, part, extensions);
    // A place for `corp.tools` makes `corp` a namespace package.
    if (placed.some((it) => it.startsWith(`${name}.`))) found ??= { folders: [] };
    if (!found) return undefined;
  }
  return found;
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
    if (init) {
      const others = folders.filter((it) => it !== folder && disk.entriesOf(it).has(name)).map((it) => join(it, name));
      return { file: init, folders: [inner, ...(others.length > 0 && extendsPath(disk, init) ? others : [])] };
    }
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

function asSource(name: string, { file, folders }: Found): ModuleSource {
  if (!file) return { id: folders.join("\0") || name, isPackage: true, read: () => "" };
  return { id: file, isPackage: folders.length > 0, isStub: file.endsWith(".pyi"), read: () => textOf(file) };
}

export function textOf(file: string): string | undefined {
  const bytes = COMPILED.test(file) ? undefined : readSmallFile(file, MAX_SOURCE_LENGTH);
  return bytes && textIn(bytes);
}

/** In an encoding of one byte a character, only names that are not ASCII come out wrong. Others are not read. */
export function textIn(bytes: Buffer): string | undefined {
  const code = screenableBytes(bytes);
  return code?.toString(isUtf8(code) ? "utf8" : "latin1");
}
