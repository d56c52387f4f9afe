import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

export function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** Faster than `join`, for a folder that is already normal. */
export function childPath(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** The way from `folder` down to `path`, with `/`: empty for the folder itself, nothing if `path` is not in it. */
export function pathWithin(folder: string, path: string): string | undefined {
  const way = withSlashes(relative(folder, path));
  return way === ".." || way.startsWith("../") || isAbsolute(way) ? undefined : way;
}

/** The folder, and each one above it. */
export function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];
}

/** The innermost folder that holds all of these files. */
export function commonFolder(files: readonly string[]): string {
  const folders = foldersFrom(dirname(files[0] ?? sep));
  return folders.find((folder) => files.every((file) => pathWithin(folder, file))) ?? sep;
}

/** The absolute path, with the symlinks resolved in as much of it as exists. */
export function nearestRealPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : withRealFolders(resolve(path));
}

/** The same for the folders of an absolute path. If it is a symlink itself, it stays one. */
export function withRealFolders(path: string): string {
  return dirname(path) === path ? path : join(nearestRealPath(dirname(path)), basename(path));
}

/** A temporary work tree of a checkout. It lacks what git does not track, such as installed packages. */
export interface TemporaryCopy {
  readonly folder: string;
  readonly original: string;
}

/** The place in the checkout that a path of its copy stands for. Any other path is its own original. */
export function originalOf(path: string, copy: TemporaryCopy | undefined): string {
  const way = copy && pathWithin(copy.folder, path);
  return copy && way !== undefined ? join(copy.original, way) : path;
}

/** The same order on every machine, which that of `localeCompare` is not. */
export function compareTexts(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
