// What a run does about renames that another run began and did not end.
import { existsSync, realpathSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { type Overrides, settingsOf } from "../config/options.js";
import { Discovery } from "../discovery/discover.js";
import { type FileError, toFileError } from "../disk/errors.js";
import { JOURNAL, type Step } from "../disk/journal-file.js";
import { abandonRename, finishRename, markedFolders, requireNoRename } from "../disk/journal.js";
import { childPath, pathWithin, withRealFolders, withSlashes } from "../disk/paths.js";
import { asResult, type FileResult } from "./results.js";

export class PendingRenames {
  /** With one of these, the run must write nothing. */
  readonly failures: FileResult[] = [];
  /** The files of the renames that were finished. */
  readonly finished: Step[] = [];
  private readonly given: readonly string[];

  /** `root` is a real path. */
  constructor(
    private readonly root: string,
    private readonly paths: readonly string[],
    private readonly overrides: Overrides,
  ) {
    this.given = paths.map((path) => {
      const typed = resolve(path) === path ? path : childPath(root, path);
      // The rename may have moved a file that the command line names.
      return existsSync(typed) ? realpathSync.native(typed) : withRealFolders(resolve(root, path));
    });
  }

  /** The folders with a rename, at or above a path of the run. A walk finds those below. */
  get foldersAbove(): string[] {
    return markedFolders(this.given);
  }

  /** Finishes the renames in these folders, if the run `writes`, has the rule on, and was given all their files. */
  finish(folders: readonly string[], writes = false): void {
    const isOn = (): boolean => settingsOf({}, this.overrides).rules.includes("reserved-names");
    this.inEach(folders, (folder) => {
      if (!writes) return requireNoRename(folder);
      for (const step of finishRename(folder, isOn() ? this.isGiven : () => false)) this.finished.push(step);
    });
  }

  /** Takes back every rename, and returns whether there was one. */
  abandon(): boolean {
    const walk = new Discovery(this.root, this.overrides);
    Array.from(walk.files(this.paths));
    const folders = [...this.foldersAbove, ...walk.renameFolders];
    if (folders.length === 0) this.failures.push(...[...walk.failures.values()].map(asResult));
    const message = "was changed after the rename began, so it stays as it is; check it for the new name";
    this.inEach(folders, (folder) => {
      for (const path of abandonRename(folder, this.isGiven)) this.fail(path, { message });
    });
    return folders.length > 0;
  }

  private readonly isGiven = (path: string): boolean => this.given.some((it) => pathWithin(it, path) !== undefined);

  private inEach(folders: readonly string[], action: (folder: string) => void): void {
    for (const folder of new Set(folders)) {
      try {
        action(folder);
      } catch (error) {
        this.fail(join(folder, JOURNAL), toFileError(error, "an interrupted rename cannot be ended"));
      }
    }
  }

  private fail(realPath: string, error: FileError): void {
    this.failures.push(asResult({ path: withSlashes(relative(this.root, realPath)), realPath, error }));
  }
}
