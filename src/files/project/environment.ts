// Where a project's installed packages are.
import { dirname, join, resolve } from "node:path";
import { type Listings, readSmallFile } from "./listings.js";

const ENVIRONMENT_FOLDERS: readonly string[] = [".venv", "venv"];

/** The nearest `.venv` or `venv` at or above `folder`, within its repository, or else the active environment. */
export function environmentOf(disk: Listings, folder: string, ceiling: string | undefined): string | undefined {
  for (let at = folder; ; at = dirname(at)) {
    const entries = disk.entriesOf(at);
    const own = ENVIRONMENT_FOLDERS.filter((name) => entries.has(name)).map((name) => join(at, name));
    const found = own.find((environment) => sitePackagesOf(disk, environment).length > 0);
    if (found) return found;
    if (at === ceiling || entries.has(".git") || dirname(at) === at) break;
  }
  const active = process.env.VIRTUAL_ENV || process.env.CONDA_PREFIX;
  return active ? resolve(active) : undefined;
}

/** Nothing for a folder that is no environment. */
export function sitePackagesOf(disk: Listings, environment: string): string[] {
  const names = disk.entriesOf(environment);
  const libraries = ["lib", "lib64", "Lib"].filter((name) => names.has(name)).map((name) => join(environment, name));
  return libraries
    .flatMap((library) => {
      const versions = [...disk.entriesOf(library)].filter(
        (name) => name.startsWith("python") || name.startsWith("pypy"),
      );
      return [library, ...versions.sort().map((name) => join(library, name))];
    })
    .filter((folder) => disk.entriesOf(folder).has("site-packages"))
    .map((folder) => join(folder, "site-packages"));
}

/** The folder, and those that its `.pth` files name, as an editable install does. Their `import` lines are not run. */
export function withPathFiles(disk: Listings, sitePackages: string): string[] {
  const files = [...disk.entriesOf(sitePackages)].filter((name) => name.endsWith(".pth")).sort();
  const lines = files.flatMap((name) => readSmallFile(join(sitePackages, name))?.toString().split(/\r?\n/) ?? []);
  const folders = lines.map((line) => line.trimEnd()).filter((line) => line !== "" && !/^(#|import\s)/.test(line));
  return [sitePackages, ...folders.map((folder) => resolve(sitePackages, folder))];
}
