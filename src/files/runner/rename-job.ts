// Fixes the files that wait for a rename, and all others that those renames reach, on one thread.
import { dirname, posix, relative } from "node:path";
import { plannedFor } from "../../engine/fixing/planned.js";
import { renamesToApply } from "../../engine/program/decide.js";
import type { Program } from "../../engine/program/program.js";
import type { Rename } from "../../engine/program/renames.js";
import type { Settings } from "../../engine/types.js";
import type { Location } from "../discovery/discover.js";
import { FileProblem } from "../disk/errors.js";
import { withSlashes } from "../disk/paths.js";
import { movesOf, type OpenedFile, RenameReach } from "../program/rename-reach.js";
import { askingAbout, combined, fixDocument, type Part, type Reviewer } from "./fix-document.js";
import type { RenameJob } from "./rename-jobs.js";
import { type FileResult, hasSomethingToReport } from "./results.js";
import type { Workspace } from "./workspace.js";

export async function performRenames(workspace: Workspace, job: RenameJob, reviewer?: Reviewer): Promise<FileResult[]> {
  const { run, files, extents, paths } = job;
  const given = paths ? workspace.filesAt(paths) : new Map(files.map((file) => [file.realPath, file]));
  const words = [...new Set(files.flatMap((file) => file.words))].sort();
  const settingsOf = (word: string): Settings =>
    files.find((it) => it.words.includes(word))?.fileSettings.settings ?? {};
  const withSettings = new Map(words.map((word) => [word, settingsOf(word)]));
  const program = await workspace.program();
  const reach = await RenameReach.firstLook(workspace.host, { words, extents, given, files, isOnDisk: !!paths });

  for (;;) {
    const renames = await reach.planInFull(() => program.planRenames(reach, withSettings));
    const applied = await renamesToApply(renames, reviewer && askingIn(reach, reviewer));
    const moves = movesOf(applied);
    const changed = new Set([...applied.flatMap(pathsOf), ...moves.keys()]);
    const after = program.after(applied);
    const results: FileResult[] = [];
    for (const path of new Set([...files.map(({ realPath }) => realPath), ...renames.flatMap(pathsOf), ...changed])) {
      // It stays so for a file that only moves with its folder, such as a package's data.
      let result: FileResult = { path: withSlashes(relative(run.root, path)), realPath: path, findings: [] };
      try {
        const opened = await reach.reopen(path);
        if (opened) result = await fixFile(after, opened, renames, applied, reviewer);
      } catch (error) {
        if (!(error instanceof FileProblem)) throw error;
        result = { ...result, error: { message: error.message } };
      }
      const move = moves.get(path);
      if (move) result = moved(result, move.to, move.group);
      results.push(changed.has(path) ? { ...result, isRenamed: true } : result);
    }

    // All or nothing: plan again, with the file that failed as an obstacle.
    const failed = results.find(
      ({ error, realPath }) => error && changed.has(realPath) && !reach.failures.has(realPath),
    );
    if (!failed) return results.filter((result) => result.movedTo || hasSomethingToReport(result));
    reach.failures.set(failed.realPath, `cannot be fixed (${failed.error?.message})`);
  }
}

async function fixFile(
  program: Program,
  { path, realPath, bytes, parts }: OpenedFile,
  renames: readonly Rename[],
  applied: readonly Rename[],
  reviewer?: Reviewer,
): Promise<FileResult> {
  const outcomes = [];
  for (const part of parts) {
    outcomes.push(await fixDocument(program, part, bytes, reviewer, plannedFor(part.source, renames, applied)));
  }
  return { path, realPath, ...combined(outcomes, bytes) };
}

function askingIn(reach: RenameReach, reviewer: Reviewer): Parameters<typeof renamesToApply>[1] {
  return async (proposal, source) => {
    const { bytes, parts } = (await reach.reopen(source.path)) as OpenedFile;
    return askingAbout(parts.find((it) => it.source === source) as Part, bytes, reviewer)(proposal);
  };
}

function pathsOf({ diagnostics }: Rename): string[] {
  return [...diagnostics.keys()].map(({ path }) => path);
}

function moved(result: FileResult, to: string, group: string): FileResult {
  const way = withSlashes(relative(dirname(result.realPath), to));
  const target: Location = { path: posix.join(posix.dirname(result.path), way), realPath: to };
  return { ...result, change: result.change ?? { edits: [] }, movedTo: { ...target, group } };
}
