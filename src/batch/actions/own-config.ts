import { existsSync } from "node:fs";
import path from "node:path";
import { PYPROJECT, readPyproject } from "../../files/config.js";
import type { Overrides } from "../../files/options.js";
import { RepositoryError } from "../errors.js";
import { checkoutRootOf } from "../git/checkout.js";
import { Git } from "../git/git.js";
import type { Task } from "./task.js";

/**
 * Keeps a `[tool.kwfix]` above the checkout from applying inside it. Otherwise the result would depend on where the
 * repository lies, and a commit made in a temporary work tree could differ from its preview.
 */
export async function withOwnConfigOnly(folder: string, { overrides, limits }: Task): Promise<Overrides> {
  const root = checkoutRootOf(folder);
  if (root === undefined || overrides.isolated || overrides.config !== undefined) return overrides;
  const nearest = nearestConfig(folder);
  if (nearest === undefined || nearest.startsWith(root + path.sep)) return overrides;

  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", `*/${PYPROJECT}`];
  const nested = (await new Git(folder, limits).run(args)).split("\0").filter(Boolean);
  if (!nested.some((file) => hasTable(path.join(folder, file)))) return { ...overrides, isolated: true };
  throw new RepositoryError(
    `${nearest} would configure part of it; add a [tool.kwfix] table, even an empty one, at the repository's root`,
  );
}

function nearestConfig(folder: string): string | undefined {
  const file = path.join(folder, PYPROJECT);
  if (hasTable(file)) return file;
  return path.dirname(folder) === folder ? undefined : nearestConfig(path.dirname(folder));
}

function hasTable(file: string): boolean {
  try {
    return existsSync(file) && readPyproject(file) !== undefined;
  } catch {
    // A broken table is still a table. If it applies, the run reports what is wrong with it.
    return true;
  }
}
