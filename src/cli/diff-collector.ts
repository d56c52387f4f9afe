import { realpathSync } from "node:fs";
import { checkoutRootOf, pathFromRoot } from "../batch/git/checkout.js";
import type { FileResult, RunResult } from "../files/runner/results.js";
import { movesLast, unifiedDiff } from "../report/diff.js";
import type { Colors } from "../report/terminal.js";
import type { FixFlagValues } from "./flags.js";
import { colorsFor, printDiffs } from "./output.js";

/** Keeps each change as a diff, if one is wanted, so that the files' contents need not stay in memory. */
export class DiffCollector {
  private readonly diffs = new Map<string, Buffer>();
  private readonly root = realpathSync.native(".");
  private readonly colors: Colors;

  constructor(private readonly flags: FixFlagValues) {
    this.colors = colorsFor(process.stdout, flags.color);
  }

  take({ change, ...result }: FileResult): FileResult {
    if (change && this.flags.diff) {
      const { movedTo } = result;
      // In a subfolder of a checkout, `git apply` reads a move from the top, and a plain diff from that subfolder.
      const root = (movedTo && checkoutRootOf(this.root)) ?? this.root;
      const diff = unifiedDiff(pathFromRoot(root, result), change, movedTo && pathFromRoot(root, movedTo));
      this.diffs.set(result.realPath, diff);
    }
    return result;
  }

  print({ files }: RunResult): Promise<void> {
    const diffs = movesLast(files).flatMap((file) => this.diffs.get(file.realPath) ?? []);
    return printDiffs(diffs, this.colors);
  }
}
