// The interpreter that `python` would start in a shell.
import { existsSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { foldersFrom } from "../disk/paths.js";
import { holdsKwfix } from "./environment.js";
import type { Listings } from "./listings.js";
import { readMetadata } from "./metadata.js";
import { isEnvironment, newestFirst, prefixOf, sitesOfPython } from "./sites.js";

const NAMES = process.platform === "win32" ? ["python.exe"] : ["python", "python3"];

/** `takesShared` allows a Python that is no environment, such as the system's. pyenv is asked about `folder`. */
export function sitesOnPath(disk: Listings, folder: string, takesShared: boolean): string[] {
  for (const entry of (process.env.PATH ?? "").split(delimiter).filter(Boolean)) {
    const isPyenv = basename(entry) === "shims" && existsSync(join(entry, "..", "versions"));
    const bin = isPyenv ? pyenvBin(disk, resolve(entry, ".."), folder) : resolve(entry);
    const python = bin && NAMES.map((name) => join(bin, name)).find((it) => existsSync(it));
    if (!python) continue;
    const prefix = prefixOf(dirname(python));
    // uvx puts the environment that it made for kwfix first.
    if (isEnvironment(prefix) && holdsKwfix(prefix)) continue;
    return takesShared || isEnvironment(prefix) ? sitesOfPython(disk, python) : [];
  }
  return [];
}

/** Nothing for the version `system`, which is further along PATH. `3.12` stands for the newest `3.12.x`. */
function pyenvBin(disk: Listings, pyenv: string, folder: string): string | undefined {
  const files = [...foldersFrom(folder).map((it) => join(it, ".python-version")), join(pyenv, "version")];
  const firstIn = (text: string): string | undefined => /^\s*([^\s#]+)/m.exec(text)?.[1];
  const wanted = process.env.PYENV_VERSION?.split(":")[0] || files.map((it) => readMetadata(it, firstIn)).find(Boolean);
  if (wanted === undefined || wanted === "system") return undefined;
  const versions = join(pyenv, "versions");
  const newest = [...disk.entriesOf(versions)].sort(newestFirst).find((it) => it.startsWith(`${wanted}.`));
  return join(versions, newest ?? wanted, "bin");
}
