import { realpathSync } from "node:fs";
import { checkoutRootOf, pathFromRoot } from "../batch/git/checkout.js";
import { readBefore } from "../files/disk/delta.js";
import { toFileError } from "../files/disk/errors.js";
import { type FileResult, type RunResult, withError } from "../files/runner/results.js";
import { movesLast, unifiedDiff } from "../report/diff.js";
import type { Colors } from "../report/terminal.js";
import type { FixFlagValues } from "./flags.js";
import { colorsFor, printDiffs } from "./output.js";

/** Keeps each change as a diff, if one is wanted. */
export class DiffCollector {
  private readonly diffs = new Map<string, Buffer>();
  private readonly root = realpathSync.native(".");
  private readonly colors: Colors;

  constructor(private readonly flags: FixFlagValues) {
    this.colors = colorsFor(process.stdout, flags.color);
  }

  /** `content` stands in for the file on disk, as for stdin. */
  take({ change, ...result }: FileResult, content?: Uint8Array): FileResult {
    if (!change || !this.flags.diff) return result;
    const { realPath, movedTo } = result;
    let before: Uint8Array;
    try {
      before = content ?? readBefore(realPath, change);
    } catch (error) {
      return withError(result, toFileError(error, "cannot read"));
    }
    // In a subfolder of a checkout, `git apply` reads a move from the top, and a plain diff from that subfolder.
    const root = (movedTo && checkoutRootOf(this.root)) ?? this.root;
    const newPath = movedTo && pathFromRoot(root, movedTo);
    this.diffs.set(realPath, unifiedDiff(pathFromRoot(root, result), { ...change, before }, newPath));
    return result;
  }

  print({ files }: RunResult): Promise<void> {
    const diffs = movesLast(files).flatMap((file) => this.diffs.get(file.realPath) ?? []);
    return printDiffs(diffs, this.colors);
  }
}
