import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { TomlError } from "smol-toml";
import { SourceFault } from "../../python/faults.js";
import type { ProjectPython } from "../../python/releases.js";
import { bomLength } from "../documents/unicode.js";
import { readSmallFile } from "./listings.js";
import type { Metadata } from "./metadata.js";
import { readPyprojectToml } from "./pyproject.js";
import { readSetupCfg } from "./setup-cfg.js";
import { readSetupPy } from "./setup-py.js";
import { readSpecifier } from "./specifiers.js";
import { readToxIni } from "./tox.js";

/** Where a setting was given: a key in a file, or a flag. */
export interface Origin {
  readonly key: string;
  /** Absolute. */
  readonly file?: string;
}

export interface Project {
  /** The folder that has its metadata, or else the top of its repository. */
  readonly root: string;
  readonly python: ProjectPython;
  /** Where `python.oldest` is declared. */
  readonly origin?: Origin;
}

/** In the order in which their declarations count. */
const READERS: Readonly<Record<string, (text: string) => Metadata>> = {
  "pyproject.toml": readPyprojectToml,
  "setup.cfg": readSetupCfg,
  "setup.py": readSetupPy,
  "tox.ini": readToxIni,
};

/** Finds the project of a folder, and reads its metadata once. */
export class Projects {
  private readonly byFolder = new Map<string, Project | undefined>();

  /** The nearest project at or above `folder`. The search ends at the top of a repository, and at `ceiling`. */
  projectOf(folder: string, ceiling?: string): Project | undefined {
    const key = `${ceiling ?? ""}\0${folder}`;
    if (this.byFolder.has(key)) return this.byFolder.get(key);
    let project = projectIn(folder);
    if (!project && (folder === ceiling || existsSync(join(folder, ".git")))) project = { root: folder, python: {} };
    if (!project && dirname(folder) !== folder) project = this.projectOf(dirname(folder), ceiling);
    this.byFolder.set(key, project);
    return project;
  }
}

function projectIn(root: string): Project | undefined {
  let python: ProjectPython = {};
  let definesPackage = false;
  for (const [name, reader] of Object.entries(READERS)) {
    const file = join(root, name);
    const metadata = readMetadata(file, reader);
    if (!metadata) continue;
    for (const { key, specifier } of metadata.requirements) {
      const { oldest, newest = python.newest } = readSpecifier(specifier);
      if (oldest) return { root, python: { oldest, newest }, origin: { key, file } };
      python = { ...python, newest };
    }
    if (metadata.sign) python = { sign: `${metadata.sign} in ${name}`, ...python };
    // A setup.py inside a package is one of its modules, or builds a part of it.
    definesPackage ||= metadata.definesPackage && !(name === "setup.py" && existsSync(join(root, "__init__.py")));
  }
  return definesPackage || python.sign ? { root, python } : undefined;
}

/** Nothing for a file that is missing, broken or not a plain file. */
export function readMetadata<T>(file: string, reader: (text: string) => T): T | undefined {
  const bytes = readSmallFile(file);
  if (!bytes) return undefined;
  try {
    // All that is looked for is ASCII, so a legacy encoding does no harm.
    return reader(bytes.toString("utf8", bomLength(bytes)));
  } catch (error) {
    if (error instanceof TomlError || error instanceof SourceFault) return undefined;
    throw error;
  }
}
