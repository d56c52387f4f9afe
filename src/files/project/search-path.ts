// The folders of a project that a file imports from. Python gets them from how it is started, which kwfix must infer.
import { existsSync } from "node:fs";
import { basename, delimiter, dirname, join, relative, resolve, sep } from "node:path";
import { tokenize } from "../../python/lexical/tokenizer.js";
import { foldersFrom, pathWithin } from "../disk/paths.js";
import { readSmallFile } from "../disk/read.js";
import { type Listings, readMetadata } from "./listings.js";
import { type Project, projectOf } from "./projects.js";
import { builtFolders, pytestFolders, workspaceMembers } from "./source-folders.js";

export interface SearchPath {
  /** Those that hold top-level modules, in order. */
  readonly folders: readonly string[];
  /** The paths of packages and modules that are not where their dotted names say. A module's has no extension. */
  readonly places?: ReadonlyMap<string, string>;
}

const TEST_FOLDERS: readonly string[] = ["test", "tests"];
const TEST_FILE = /^(test_.*|.*_test|conftest)\.py$/;

/** What one file can import from its own project. */
export class ProjectPaths {
  /** A script's own folder, or the folder above a module's top package. */
  readonly top: string;
  /** The project's root, or what stands in for one. */
  readonly root: string;
  /** The file, if it may be run as a script that imports from beside it, although its folder is a package. */
  readonly script: string | undefined;
  /** What pytest puts before all else, if the file is a test. */
  readonly testPath: readonly string[];
  private readonly project: Project;

  constructor(
    private readonly disk: Listings,
    private readonly file: string,
    private readonly ceiling: string | undefined,
    text?: string,
  ) {
    const project = (this.project = projectOf(disk, dirname(file), ceiling));
    this.top = this.above(dirname(file), (folder) => this.hasInit(folder));
    // Without any metadata, `tests/` beside `src/` is still a project.
    const hasSrc = (folder: string): boolean => disk.entriesOf(folder).has("src");
    this.root = project.root ?? (!hasSrc(this.top) && hasSrc(dirname(this.top)) ? dirname(this.top) : this.top);
    const isInPackage = (): boolean => this.top !== dirname(file) || this.isNamespacePackage(this.top);
    this.script = isScriptWithSiblings(disk, file, text) && isInPackage() ? file : undefined;
    const isTest = TEST_FILE.test(basename(file)) || this.isForTests(dirname(file));
    this.testPath = isTest ? pytestFolders(disk, this.around) : [];
  }

  /** From `top` up to the top of the repository. */
  get around(): readonly string[] {
    return this.disk.once(`around ${this.top}\0${this.ceiling}`, () => {
      const folders = foldersFrom(this.top);
      const end = folders.findIndex((it) => it === this.ceiling || existsSync(join(it, ".git")));
      return end < 0 ? folders : folders.slice(0, end + 1);
    });
  }

  /** False of a loose script, which says nothing of the packages that it needs. */
  get isProject(): boolean {
    return this.project.root !== undefined || this.disk.entriesOf(this.root).has("requirements.txt");
  }

  /** The dotted name of the file's folder. */
  get packageName(): string {
    const isPackage = (folder: string): boolean => folder !== this.project.root && this.isNamespacePackage(folder);
    return relative(this.above(this.top, isPackage), dirname(this.file)).replaceAll(sep, ".");
  }

  /** Where the top-level module `name` is looked for before the standard library. */
  first(name: string): SearchPath {
    const { top, root, project } = this;
    const own = [top, root].filter((folder) => folder === project.root || this.mayImportFrom(folder, name));
    const given = (process.env.PYTHONPATH ?? "")
      .split(delimiter)
      .filter(Boolean)
      .map((it) => resolve(it));
    const folders = [...own, ...this.testPath, ...this.sourcesOf(root, project), ...given];
    return { folders: [...new Set(folders)], places: project.packageDirs };
  }

  /**
   * Where it is looked for if it is nowhere else: beside a script, in the folders on the way to the root, as
   * `backend/tests` imports `backend/app`, in a uv workspace, and where the tests find it. They are guesses, so they
   * hide nothing that is installed.
   */
  last(name: string): SearchPath {
    const { top, script } = this;
    // In `backends/redis.py`, `import redis` means another.
    const isBeside = script !== undefined && name !== basename(script, ".py") && !hasRelativeImport(script);
    const folders = isBeside ? [dirname(script)] : [];
    const isPart = (folder: string): boolean =>
      this.project.root === undefined
        ? TEST_FOLDERS.includes(basename(folder)) || this.isNamespacePackage(folder)
        : Boolean(pathWithin(this.project.root, folder));
    const highest = this.above(top, isPart);
    for (let folder = top; folder !== highest;) {
      folder = dirname(folder);
      folders.push(...[folder, join(folder, "src")].filter((it) => this.mayImportFrom(it, name)));
    }
    // What stands in for a package in the tests is not what other code gets.
    const ofTests = pytestFolders(this.disk, this.around).filter((it) => !this.isForTests(it));
    return { folders: [...folders, ...this.inWorkspace(name), ...ofTests] };
  }

  /** Whether code of that name is in the project's usual places, or in a folder that a change of `sys.path` may add. */
  mayHave(name: string): boolean {
    const { disk, root } = this;
    const children = [...disk.entriesOf(root)].map((it) => join(root, it));
    const hasCode = (path: string): boolean =>
      existsSync(`${path}.py`) || [...disk.entriesOf(path)].some((it) => it.endsWith(".py"));
    const folders = [...this.first(name).folders, ...this.last(name).folders, ...children];
    return folders.some((folder) => hasCode(join(folder, name)) && !this.hasInit(folder));
  }

  private sourcesOf(root: string, { packageDirs }: Project): string[] {
    const built = this.disk.once(`built from ${root}`, () => builtFolders(this.disk, root));
    return [packageDirs?.get("") ?? [], built, join(root, "src")].flat();
  }

  /** Nothing if two members have a package of that name, unless they share it as a namespace. */
  private inWorkspace(name: string): string[] {
    const { disk, project, top } = this;
    const members = disk.once(`members ${top}`, () => workspaceMembers(disk, project.root, this.around));
    const holders = members.flatMap((member) => {
      // A member's `main.py` or `utils.py` is not there to be imported by the others.
      const isFlat = this.hasInit(join(member, name)) || basename(member).replaceAll("-", "_") === name;
      const sources = this.sourcesOf(member, projectOf(disk, member, this.ceiling));
      return [...sources, ...(isFlat ? [member] : [])].filter((it) => this.mayImportFrom(it, name));
    });
    const isWhole = (path: string): boolean =>
      existsSync(`${path}.py`) || (this.hasInit(path) && !extendsPath(disk, join(path, "__init__.py")));
    const folders = [...new Set(holders)];
    return folders.length > 1 && folders.some((it) => isWhole(join(it, name))) ? [] : folders;
  }

  private isForTests(folder: string): boolean {
    const way = relative(this.project.root ?? dirname(this.top), folder);
    return way.split(sep).some((part) => TEST_FOLDERS.includes(part));
  }

  /** Whether the folder has the name, and is no package. Its files are read only if it has the name. */
  private mayImportFrom(folder: string, name: string): boolean {
    const hasName = [...this.disk.entriesOf(folder)].some((entry) => entry === name || entry.startsWith(`${name}.`));
    return hasName && !this.hasInit(folder) && !this.isNamespacePackage(folder);
  }

  /** `from . import models` fails in a script, so its folder is a package, even without an `__init__.py`. */
  private isNamespacePackage(folder: string): boolean {
    return this.disk.once(`relative imports in ${folder}`, () =>
      [...this.disk.entriesOf(folder)].some((name) => name.endsWith(".py") && hasRelativeImport(join(folder, name))),
    );
  }

  private hasInit(folder: string): boolean {
    const entries = this.disk.entriesOf(folder);
    return entries.has("__init__.py") || entries.has("__init__.pyi");
  }

  /** The nearest folder at or above `start` that is no part of something larger. */
  private above(start: string, isPart: (folder: string) => boolean): string {
    let folder = start;
    while (folder !== this.ceiling && dirname(folder) !== folder && isPart(folder)) folder = dirname(folder);
    return folder;
  }
}

/** Whether an `__init__.py` makes a namespace of its package, in the way of pkgutil or of pkg_resources. */
export function extendsPath(disk: Listings, init: string): boolean {
  const calls = ["extend_path", "declare_namespace"];
  const reader = (source: string): boolean =>
    calls.some((it) => source.includes(it)) &&
    tokenize(source).all.some(({ text, next }) => calls.includes(text) && next.text === "(");
  return disk.once(`extends ${init}`, () => readMetadata(init, reader) ?? false);
}

/** Whether it seems to be a script with `import utils`, and `utils.py` is beside it. Others share a search path. */
function isScriptWithSiblings(disk: Listings, file: string, text = readSmallFile(file)?.toString("latin1")): boolean {
  if (!text?.startsWith("#!") && !text?.includes("__main__")) return false;
  const siblings = disk.entriesOf(dirname(file));
  const imported = [...text.matchAll(/\bfrom +(\w+)|(?:^|[:;])[ \t]*import +(.*)/gm)];
  return imported
    .flatMap(([, module, list = ""]) => module ?? list.split(/\W+/))
    .some((name) => siblings.has(name) || siblings.has(`${name}.py`));
}

/** An indented one does not count, since a file that also runs as a script has it under `try` or `if`. */
function hasRelativeImport(file: string): boolean {
  const reader = (source: string): boolean =>
    /^from\s*\./m.test(source) &&
    tokenize(source).lines.some(
      ({ first, indent }) => indent === 0 && first.text === "from" && first.next.text.startsWith("."),
    );
  return readMetadata(file, reader) ?? false;
}
