import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { ProjectPython } from "../../python/language/releases.js";
import { isSpecifier, readSpecifier } from "../../python/versions/specifiers.js";
import { statsOfLink } from "../disk/read.js";
import { parseIni, parseToml } from "../documents/data.js";
import { formatterTargetIn } from "./formatters.js";
import { type Listings, readMetadata } from "./listings.js";
import { type Metadata, readPyprojectToml, readSetupCfg } from "./metadata.js";
import { signInPins } from "./pins.js";
import { readSetupPy } from "./setup-py.js";
import { signInToxIni, signInToxTable } from "./tox.js";

/** Where a setting was given: a key in a file, or a flag. */
export interface Origin {
  readonly key: string;
  /** Absolute. */
  readonly file?: string;
}

export interface Project {
  /** The folder that has its metadata, or else the top of its repository. Absent for loose files. */
  readonly root?: string;
  /** The absolute folder of each package that `package-dir` names. */
  readonly packageDirs?: ReadonlyMap<string, string>;
  readonly python: ProjectPython;
  /** Where `python.oldest` is declared. */
  readonly origin?: Origin;
  /** Whether only the settings of ruff or black declare it. */
  readonly isFromFormatter?: boolean;
}

/** In the order in which their declarations count. */
const READERS: Readonly<Record<string, (text: string) => Metadata>> = {
  "pyproject.toml": readPyprojectToml,
  "setup.cfg": readSetupCfg,
  "setup.py": readSetupPy,
  "tox.ini": (text) => ({ sign: signInToxIni(parseIni(text)) }),
  "tox.toml": (text) => ({ sign: signInToxTable(parseToml(text)) }),
};

/** The nearest project at or above `folder`. The search ends at the top of a repository, and at `ceiling`. */
export function projectOf(disk: Listings, folder: string, ceiling?: string): Project {
  const around = (): Project => {
    if (folder === ceiling || existsSync(join(folder, ".git"))) return { root: folder, python: {} };
    return dirname(folder) === folder ? { python: {} } : projectOf(disk, dirname(folder), ceiling);
  };
  return disk.once(`project ${folder}\0${ceiling}`, () =>
    withToolSettings(disk, projectIn(disk, folder) ?? around(), folder),
  );
}

function projectIn(disk: Listings, root: string): Project | undefined {
  const files = disk.present(root, READERS).flatMap(([name, reader]) => {
    const file = join(root, name);
    const metadata = readMetadata(file, reader) ?? (isFile(file) ? { hidesRequirement: true } : undefined);
    return metadata ? { name, ...metadata } : [];
  });
  const dirs = files.flatMap(({ packageDirs = [] }) => packageDirs).reverse();
  const layout = { root, packageDirs: new Map(dirs.map(([name, folder]) => [name, resolve(root, folder)])) };
  let python: ProjectPython = {};
  for (const { name, requirements = [], sign } of files) {
    for (const { key, specifier } of requirements) {
      const { oldest, newest = python.newest } = readSpecifier(specifier);
      if (oldest) return { ...layout, python: { oldest, newest }, origin: { key, file: join(root, name) } };
      python = { ...python, newest };
    }
    if (sign) python = { sign: `${sign} in ${name}`, ...python };
  }
  // A setup.py inside a package is one of its modules, or builds a part of it.
  const own = files.filter(({ name }) => !(name === "setup.py" && existsSync(join(root, "__init__.py"))));
  const unread = own.find(
    (it) => it.hidesRequirement || it.requirements?.some(({ specifier }) => !isSpecifier(specifier)),
  );
  if (unread) python = { sign: `a version that cannot be read from ${unread.name}, and may be 2.7,`, ...python };
  return own.some((it) => it.definesPackage) || python.sign ? { ...layout, python } : undefined;
}

/** Also a broken symlink. */
function isFile(path: string): boolean {
  const stats = statsOfLink(path);
  return stats !== undefined && (stats.isFile() || stats.isSymbolicLink());
}

/**
 * Adds what the folder's pins and formatters say, where the project's metadata is silent. They make no folder a root,
 * since a home folder may have a `.python-version` too.
 */
function withToolSettings(disk: Listings, project: Project, folder: string): Project {
  const { root, packageDirs, python, isFromFormatter } = project;
  if (python.oldest && !isFromFormatter) return project;
  const { newest } = python;
  const sign = python.sign ?? signInPins(disk, folder);
  const target = formatterTargetIn(disk, folder);
  // Neither ruff nor today's black can name 2.7, so their 3.x does not say that a project has left it.
  if (sign && (!target || target.oldest[0] === 3)) return { root, packageDirs, python: { newest, sign } };
  if (!target) return project;
  return { ...project, python: { oldest: target.oldest, newest }, origin: target.origin, isFromFormatter: true };
}
