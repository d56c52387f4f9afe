import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathWithin } from "../disk/paths.js";
import { DiskHost, type Extent, isWithin } from "../program/host.js";
import type { RenameJob, WaitingFile } from "./work-item.js";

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
  const jobs: { files: WaitingFile[]; extents: Extent[] }[] = [];
  for (const { file, extent } of placed) {
    const covers = (other: Extent): boolean =>
      isWithin(other, extent.folder) && (other.hasSubfolders || !extent.hasSubfolders);
    // Without roots, nothing tells `main.py` and the package beside it apart.
    const job =
      jobs.find(({ extents }) => extents.some(covers)) ??
      jobs.find(({ extents }) => !extent.isRoot && extents.every(({ isRoot }) => !isRoot));
    if (!job) jobs.push({ files: [file], extents: [extent] });
    job?.files.push(file);
    if (job && !job.extents.some(covers)) job.extents.push(extent);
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
