// A rename is one fix, with a finding for each place that it changes.
import type { FileResult } from "../files/runner/results.js";
import { remembered } from "../util/collections.js";
import { counted } from "./terminal.js";

interface Extent {
  places: number;
  readonly paths: Set<string>;
  moves: number;
}

/** Keeps of each rename its doubts and one other finding, to whose message it adds how far the rename reaches. */
export function withRenamesOnce<File extends FileResult>(files: readonly File[]): File[] {
  const extents = new Map<string, Extent>();
  const extentOf = (group: string): Extent =>
    remembered(extents, group, () => ({ places: 0, paths: new Set<string>(), moves: 0 }));
  for (const { path, findings, movedTo } of files) {
    if (movedTo) extentOf(movedTo.group).moves++;
    for (const { group } of findings) {
      if (group === undefined) continue;
      extentOf(group).places++;
      extentOf(group).paths.add(path);
    }
  }

  return files.map((file) => ({
    ...file,
    findings: file.findings.flatMap((finding) => {
      if (finding.group === undefined || finding.isDoubt) return finding;
      const extent = extents.get(finding.group);
      extents.delete(finding.group);
      return extent ? { ...finding, message: `${finding.message} (${describe(extent)})` } : [];
    }),
  }));
}

function describe({ places, paths, moves }: Extent): string {
  const moved = moves > 0 ? `, and moves ${counted(moves, "file")}` : "";
  return `${counted(places, "place")} in ${counted(paths.size, "file")}${moved}`;
}
