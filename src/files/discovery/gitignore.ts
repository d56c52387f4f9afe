import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathWithin } from "../disk/paths.js";
import { Patterns } from "../config/patterns.js";

export const GIT = ".git";
const GITIGNORE = ".gitignore";

/** What git ignores in `folder`, given what it ignores in the parent. Later lists win. */
export function ignoresIn(
  folder: string,
  inherited: readonly Patterns[],
  has: (name: string) => boolean,
): readonly Patterns[] {
  // A repository inside another does not inherit its patterns.
  const outer = has(GIT) ? patternsOf(infoExclude(folder), folder) : inherited.map((list) => list.inside(folder));
  return has(GITIGNORE) ? [...outer, ...patternsOf(join(folder, GITIGNORE), folder)] : outer;
}

/** What `folder` inherits: from the root of its repository down or, outside one, from the run's root down. */
export function ignoresAbove(folder: string, root: string): readonly Patterns[] {
  const parents: string[] = [];
  let top = folder;
  while (!existsSync(join(top, GIT)) && dirname(top) !== top) parents.unshift((top = dirname(top)));
  const relevant = existsSync(join(top, GIT)) ? parents : parents.filter((at) => pathWithin(root, at) !== undefined);
  return relevant.reduce<readonly Patterns[]>(
    (inherited, parent) => ignoresIn(parent, inherited, (name) => existsSync(join(parent, name))),
    [],
  );
}

/** In a submodule or a linked work tree, `.git` is a file that points to the real folder. */
function infoExclude(repository: string): string {
  const pointer = readIfPossible(join(repository, GIT))?.replace("gitdir:", "").trim();
  const gitFolder = resolve(repository, pointer ?? GIT);
  return resolve(gitFolder, readIfPossible(join(gitFolder, "commondir"))?.trim() ?? ".", "info", "exclude");
}

function patternsOf(file: string, base: string): Patterns[] {
  const lines = (readIfPossible(file) ?? "")
    .replace(/^\ufeff/, "")
    .split(/\r?\n/)
    .filter((line) => line !== "" && !line.startsWith("#"));
  return lines.length > 0 ? [Patterns.fromLines(base, lines)] : [];
}

/** Like git, go on without a file that cannot be read. A named pipe would block. */
function readIfPossible(file: string): string | undefined {
  try {
    return statSync(file).isFile() ? readFileSync(file, "utf8") : undefined;
  } catch {
    return undefined;
  }
}
