import { existsSync } from "node:fs";
import path from "node:path";
import { RepositoryError } from "../errors.js";
import type { Git } from "./git.js";

const MOST_FILES_NAMED = 5;

/** The root of the git checkout that holds `folder`, which is a real path. */
export function checkoutRootOf(folder: string): string | undefined {
  if (existsSync(path.join(folder, ".git"))) return folder;
  const parent = path.dirname(folder);
  return parent === folder ? undefined : checkoutRootOf(parent);
}

export function isBareRepository(folder: string): boolean {
  return ["HEAD", "objects", "refs"].every((name) => existsSync(path.join(folder, name)));
}

/** Fails if one of `files`, given from the checkout's root, is staged, modified or untracked. */
export async function requireCommitted(checkout: Git, files: readonly string[]): Promise<void> {
  const status = await checkout.run(
    ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all", "--ignore-submodules=all"],
    // Otherwise `status` rewrites the index.
    { options: ["--no-optional-locks"] },
  );
  const uncommitted = new Set(status.split("\0").map((entry) => entry.slice("XY ".length)));
  const blocked = files.filter((file) => uncommitted.has(file));
  if (blocked.length === 0) return;

  const more = blocked.length > MOST_FILES_NAMED ? ` and ${blocked.length - MOST_FILES_NAMED} more` : "";
  const named = blocked.slice(0, MOST_FILES_NAMED).join(", ");
  throw new RepositoryError(`uncommitted changes in ${named}${more}; commit or stash them`);
}
