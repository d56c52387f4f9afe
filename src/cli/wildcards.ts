// Windows leaves `src\*.py` to the program. Node has a `glob` of its own only from version 22.
import { existsSync, readdirSync, type Dirent } from "node:fs";
import { join, parse } from "node:path";

/** What a POSIX shell would give for `*`, `?` and `**`, but in any case. A path that matches nothing stays as it is. */
export function expandWildcards(path: string): string[] {
  const { root } = parse(path);
  const rest = path.slice(root.length);
  if (!/[*?]/.test(rest)) return [path];
  let matches = [root || "."];
  for (const name of rest.split(/[\\/]/)) matches = matches.flatMap((folder) => matchesIn(folder, name));
  return matches.length > 0 ? matches.sort() : [path];
}

function matchesIn(folder: string, pattern: string): string[] {
  // The empty name after a last slash keeps only folders.
  if (!/[*?]/.test(pattern)) return [join(folder, pattern || "/")].filter((path) => existsSync(path));
  const entries = entriesOf(folder).filter(({ name }) => pattern.startsWith(".") || !name.startsWith("."));
  if (pattern === "**") {
    const folders = entries.filter((entry) => entry.isDirectory());
    return [folder, ...folders.flatMap(({ name }) => matchesIn(join(folder, name), pattern))];
  }
  const source = pattern
    .replace(/[$()+.[\]^{|}]/g, "\\$&")
    .replaceAll("?", ".")
    .replace(/\*+/g, ".*");
  const expression = new RegExp(`^${source}$`, "iu");
  return entries.filter(({ name }) => expression.test(name)).map(({ name }) => join(folder, name));
}

/** Like a shell, it finds nothing in a file, or in a folder that cannot be read. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
