// A rename is one fix, with a finding for each place that it changes.
import type { FileFinding, FileResult } from "../files/runner/results.js";
import { addTo, groupBy } from "../util/collections.js";
import { counted } from "./terminal.js";

/** Keeps of each rename its doubts and one other finding, to whose message it adds how far the rename reaches. */
export function withRenamesOnce<File extends FileResult>(files: readonly File[]): File[] {
  const pathsOfPlaces = new Map<string, string[]>();
  for (const { path, findings } of files)
    for (const { group } of findings) if (group) addTo(pathsOfPlaces, group, path);
  const movedFiles = groupBy(files, ({ movedTo }) => movedTo?.group);

  const shown = (finding: FileFinding): FileFinding | [] => {
    const { group, isDoubt, message } = finding;
    if (!group || isDoubt) return finding;
    const [paths, moved] = [pathsOfPlaces.get(group), movedFiles.get(group)];
    if (!paths) return [];
    pathsOfPlaces.delete(group);
    const places = `${counted(paths.length, "place")} in ${counted(new Set(paths).size, "file")}`;
    return {
      ...finding,
      message: `${message} (${places}${moved ? `, and moves ${counted(moved.length, "file")}` : ""})`,
    };
  };
  return files.map((file) => ({ ...file, findings: file.findings.flatMap(shown) }));
}
