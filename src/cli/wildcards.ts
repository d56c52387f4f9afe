// Windows leaves `src\*.py` to the program. Node has a `glob` of its own only from version 22.
import { parse, sep } from "node:path";
import { globSync } from "glob/raw";

/** What a POSIX shell would give for `*`, `?` and `**`, but in any case. A path that matches nothing stays as it is. */
export function expandWildcards(path: string): string[] {
  if (!/[*?]/.test(path.slice(parse(path).root.length))) return [path];
  // A bracket is no wildcard here. A last `**` stands for folders, or it would name files that are not Python.
  const pattern = path.replaceAll("[", "[[]").replace(/(?<=^|[\\/])\*\*$/, "**/");
  // The tests only pretend to be on Windows, so the kind of path is told by the separator.
  const platform = sep === "/" ? "linux" : "win32";
  const matches = globSync(pattern, { platform, windowsPathsNoEscape: true, nocase: true, nobrace: true, noext: true });
  return matches.length > 0 ? matches.sort() : [path];
}
