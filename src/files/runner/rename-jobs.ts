import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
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

interface Project {
  readonly files: WaitingFile[];
  readonly extents: Extent[];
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
  const jobs: Project[] = [];
  const byFolder = new Map<string, { job: Project; extent: Extent }>();
  // Without roots, nothing tells `main.py` and the package beside it apart.
  let loose: Project | undefined;
  for (const { file, extent } of placed) {
    let job: Project | undefined;
    for (let at = extent.folder, below = ""; !job && at !== below; below = at, at = dirname(at)) {
      const other = byFolder.get(at);
      if (other?.extent.hasSubfolders || (at === extent.folder && !extent.hasSubfolders)) job = other?.job;
    }
    if (!job) {
      job = extent.isRoot ? { files: [], extents: [] } : (loose ??= { files: [], extents: [] });
      if (job.extents.push(extent) === 1) jobs.push(job);
      byFolder.set(extent.folder, { job, extent });
    }
    job.files.push(file);
  }
  return jobs.map((job) => ({ ...common, ...job }));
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
