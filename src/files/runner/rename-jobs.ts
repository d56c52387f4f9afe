import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { groupBy } from "../../util/collections.js";
import type { FoundFile } from "../discovery/discover.js";
import { pathWithin } from "../disk/paths.js";
import { DiskHost, type Extent } from "../program/host.js";
import type { RunIdentity } from "./workspace.js";

/** A file that uses these reserved words as names that other files may see. */
export interface WaitingFile extends FoundFile {
  /** As for any file that is examined: absent if it is not known. */
  readonly size?: number;
  /** Stands in for the file on disk, as for stdin. */
  readonly content?: Uint8Array;
  readonly words: readonly string[];
}

export interface RenameJob {
  readonly run: RunIdentity;
  readonly files: readonly WaitingFile[];
  readonly extents: readonly Extent[];
  /** The run's arguments. Absent for stdin. */
  readonly paths?: readonly string[];
}

/** One job for each project, such that no two reach one file. `named` has the real paths of the run's arguments. */
export function renameJobs(
  common: Omit<RenameJob, "files" | "extents">,
  files: readonly WaitingFile[],
  named: ReadonlySet<string>,
): RenameJob[] {
  const { run } = common;
  const host = new DiskHost(run.root, run.overrides);
  const placed = files
    .map((file) => ({ file, extent: widened(host.extentOf(file.realPath), file.realPath, named) }))
    .sort((a, b) => a.extent.folder.length - b.extent.folder.length || (a.file.realPath < b.file.realPath ? -1 : 1));
  // A project inside another is part of that one, which the order has put first.
  const byFolder = new Map<string, Extent>();
  const outermost = (extent: Extent): Extent => {
    for (let at = extent.folder, below = ""; at !== below; below = at, at = dirname(at)) {
      const other = byFolder.get(at);
      if (other && (other.hasSubfolders || (at === extent.folder && !extent.hasSubfolders))) return other;
    }
    byFolder.set(extent.folder, extent);
    return extent;
  };
  const members = placed.map(({ file, extent }) => ({ file, extent: outermost(extent) }));
  // Without roots, nothing tells `main.py` and the package beside it apart.
  return [...groupBy(members, ({ extent }) => extent.isRoot && extent).values()].map((all) => ({
    ...common,
    files: all.map(({ file }) => file),
    extents: [...new Set(all.map(({ extent }) => extent))],
  }));
}

/** The packages of one repository call each other, so a folder that was named counts as one project. */
export function widened(extent: Extent, path: string, named: ReadonlySet<string>): Extent {
  let widest = extent;
  for (let at = dirname(path); ; at = dirname(at)) {
    if (named.has(at) && pathWithin(at, extent.folder) !== undefined)
      widest = { ...extent, folder: at, hasSubfolders: true };
    if (dirname(at) === at || existsSync(join(at, ".git"))) return widest;
  }
}
