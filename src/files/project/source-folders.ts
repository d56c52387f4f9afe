// Where the settings of build tools, pytest and uv say that a project's own packages are.
import { dirname, join, resolve } from "node:path";
import { pathWithin } from "../disk/paths.js";
import { parseIni, stringsIn, valueAt } from "../documents/data.js";
import { type Listings, readMetadata } from "./listings.js";
import ignore from "ignore";

/** The keys of `[tool]` that name a folder of packages. setuptools' are read with the project's metadata. */
const FOLDER_KEYS = ["pdm.build.package-dir", "uv.build-backend.module-root", "maturin.python-source"];

/** The section of each INI file that may configure pytest. */
const PYTEST_SECTIONS = { "pytest.ini": "pytest", "tox.ini": "pytest", "setup.cfg": "tool:pytest" };

/** The folders from which the project at `root` is built. */
export function builtFolders(disk: Listings, root: string): string[] {
  const tool = toolTable(disk, root);
  const hatch = [valueAt(disk.toml(root, "hatch.toml"), "build"), valueAt(tool, "hatch", "build")];
  const builds = hatch.flatMap((build) => [valueAt(build, "targets", "wheel"), build]);
  const folders = [
    ...itemsOf(valueAt(tool, "poetry", "packages")).map((it) => valueAt(it, "from")),
    ...builds.flatMap((it) => stringsIn(valueAt(it, "packages")).map((path) => dirname(path))),
    ...builds.flatMap((it) => itemsOf(valueAt(it, "sources"))),
    ...FOLDER_KEYS.map((key) => valueAt(tool, ...key.split("."))),
  ];
  return stringsIn(folders).map((it) => resolve(root, it));
}

/** The `pythonpath` of the first of these folders that has one. */
export function pytestFolders(disk: Listings, folders: readonly string[]): string[] {
  const found = folders.map((folder) => disk.once(`pythonpath ${folder}`, () => pythonpathIn(disk, folder)));
  return found.find((it) => it.length > 0) ?? [];
}

function pythonpathIn(disk: Listings, folder: string): string[] {
  const table = valueAt(toolTable(disk, folder), "pytest");
  const tables = [valueAt(disk.toml(folder, "pytest.toml"), "pytest"), table, valueAt(table, "ini_options")];
  const value = [
    ...tables.map((it) => valueAt(it, "pythonpath")),
    ...Object.entries(PYTEST_SECTIONS).map(([name, section]) =>
      readMetadata(join(folder, name), parseIni)?.get(section)?.get("pythonpath"),
    ),
  ].find(Boolean);
  // pytest splits a string as a shell does.
  const words = (text: string): string[] => [...text.matchAll(/(["'])(.*?)\1|\S+/g)].map((it) => it[2] ?? it[0]);
  const paths = typeof value === "string" ? words(value) : stringsIn(value);
  return paths.map((it) => resolve(folder, it));
}

/** The roots of the uv workspace that the project at `root` is a part of. Its settings are in one of `folders`. */
export function workspaceMembers(disk: Listings, root: string | undefined, folders: readonly string[]): string[] {
  for (const folder of folders) {
    const workspace = valueAt(toolTable(disk, folder), "uv", "workspace");
    if (workspace === undefined) continue;
    const listed = (key: string): string[] =>
      stringsIn(valueAt(workspace, key)).flatMap((it) => glob(disk, folder, it));
    const excluded = listed("exclude");
    const members = [folder, ...listed("members").filter((it) => !excluded.includes(it))];
    // A workspace's root need not be a project, and then `root` is that of the repository, or absent.
    const isPart = root === undefined || members.includes(root) || pathWithin(root, folder) !== undefined;
    return isPart ? members.filter((it) => disk.entriesOf(it).has("pyproject.toml")) : [];
  }
  return [];
}

function glob(disk: Listings, base: string, pattern: string): string[] {
  const step = (folder: string, part: string): string[] => {
    if (!/[*?[]/.test(part)) return [join(folder, part)];
    const matcher = ignore({ ignoreCase: false, allowRelativePaths: true }).add(part);
    return [...disk.entriesOf(folder)].filter((it) => matcher.ignores(it)).map((it) => join(folder, it));
  };
  return pattern.split("/").reduce((found, part) => found.flatMap((folder) => step(folder, part)), [base]);
}

function toolTable(disk: Listings, folder: string): unknown {
  return valueAt(disk.toml(folder, "pyproject.toml"), "tool");
}

function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
