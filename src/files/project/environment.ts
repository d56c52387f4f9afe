// Which environment a project's code runs in.
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { foldersFrom, pathWithin } from "../disk/paths.js";
import type { Listings } from "./listings.js";
import { isEnvironment, SITE_NAMES, sitesOf } from "./sites.js";
import { toolEnvironments } from "./tool-environments.js";

const USUAL_NAMES: readonly string[] = [".venv", "venv"];

/**
 * The site folders of the project at `root`, or nothing if it has no environment and none is active. `folders` go up from
 * the code's own.
 */
export function sitesAround(disk: Listings, folders: readonly string[], root: string): string[] | undefined {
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

export function holdsKwfix(environment: string): boolean {
  return ownSite().some((site) => pathWithin(environment, site) !== undefined);
}

/** The folder that pip installed kwfix in, if it did. In a container, the project's packages are often there too. */
export function ownSite(): string[] {
  const site = foldersFrom(fileURLToPath(import.meta.url)).find((folder) => SITE_NAMES.includes(basename(folder)));
  return site === undefined ? [] : [site];
}
