import type { Dirent } from "node:fs";
import { readdir } from "node:fs/promises";
import path from "node:path";
import { causeOf } from "../../files/disk/errors.js";
import { ENVIRONMENT_MARKS } from "../../files/project/sites.js";
import { BatchError } from "../batch-error.js";

const NEVER_SEARCHED = new Set([".git", "node_modules"]);

/** The git checkouts in and under `root`, sorted. A checkout below `root` is not searched for more. */
export async function discoverRepositories(root: string): Promise<string[]> {
  const entries = await readdir(root, { withFileTypes: true }).catch((error: unknown) => {
    throw new BatchError(`${root}: cannot search for repositories: ${causeOf(error)}`);
  });
  const rootIsCheckout = entries.some(isGitEntry);
  return [...(rootIsCheckout ? [root] : []), ...(await searchSubfolders(root, entries, rootIsCheckout))];
}

async function searchSubfolders(folder: string, entries: Dirent[], inCheckout: boolean): Promise<string[]> {
  const names = entries.filter((entry) => entry.isDirectory() && !NEVER_SEARCHED.has(entry.name)).map((e) => e.name);
  const found: string[] = [];
  for (const name of names.sort()) found.push(...(await search(path.join(folder, name), inCheckout)));
  return found;
}

async function search(folder: string, inCheckout: boolean): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => undefined);
  // It may hold repositories, so it is listed, and fails in the report without stopping the others.
  if (!entries) return [folder];

  const git = entries.find(isGitEntry);
  const isSubmodule = inCheckout && git?.isFile();
  if (git) return isSubmodule ? [] : [folder];
  // Tools keep clones of their own in .cache, .tox and virtual environments.
  const isForTools =
    path.basename(folder).startsWith(".") || entries.some((entry) => ENVIRONMENT_MARKS.includes(entry.name));
  return isForTools ? [] : searchSubfolders(folder, entries, inCheckout);
}

function isGitEntry(entry: Dirent): boolean {
  return entry.name === ".git";
}
