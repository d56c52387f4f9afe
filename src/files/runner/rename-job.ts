// Fixes the files that use a reserved word as a name, and all others that their renames reach, on one thread.
import { dirname, posix, relative } from "node:path";
import { plannedFor } from "../../engine/fixing/planned.js";
import { renamesToApply } from "../../engine/program/decide.js";
import type { Program } from "../../engine/program/program.js";
import type { Rename } from "../../engine/program/renames.js";
import type { Settings } from "../../engine/types.js";
import { RESERVED_WORDS } from "../../python/language/words.js";
import type { Location } from "../discovery/discover.js";
import { FileProblem } from "../disk/errors.js";
import { withSlashes } from "../disk/paths.js";
import { movesOf, type OpenedFile, openFile, RenameReach } from "../program/rename-reach.js";
import { askingAbout, combined, fixDocument, type Part, type Reviewer } from "./fix-document.js";
import type { RenameJob } from "./rename-jobs.js";
import { type FileResult, hasSomethingToReport } from "./results.js";
import type { Workspace } from "./workspace.js";

export async function performRenames(workspace: Workspace, job: RenameJob, reviewer?: Reviewer): Promise<FileResult[]> {
  const { run, files, extents, paths } = job;
  const given = paths ? workspace.filesAt(paths) : new Map(files.map((file) => [file.realPath, file]));
  const words = [...new Set(files.flatMap((file) => file.words))].sort();
  const program = await workspace.program();
  const request = { words, extents, given, files, isOnDisk: paths !== undefined };
  const plan = (scope: RenameReach): Rename[] => {
    const planner = program.renamePlanner(scope);
    const settingsOf = (word: string): Settings =>
      files.find((it) => it.words.includes(word))?.fileSettings.settings ?? {};
    return words.flatMap((word) => planner.plan(word, settingsOf(word)));
  };
  const reach = await RenameReach.firstLook(workspace.host, request);
  if (words.some((word) => !RESERVED_WORDS.has(word)) || plan(reach).some(({ places }) => places.size > 0))
    await reach.complete();

  for (;;) {
    const renames = plan(reach);
    const applied = await renamesToApply(
      renames,
      reviewer &&
        (async (proposal, source) => {
          const { bytes, parts } = await reach.reopen(source.path);
          const part = parts.find((it) => it.source === source) as Part;
          return askingAbout(part, bytes, reviewer)(proposal);
        }),
    );
    const moves = movesOf(applied);
    const reported = renames.flatMap(({ diagnostics, notes }) => [...diagnostics.keys(), ...notes.keys()]);
    const touched = new Set([
      ...files.map(({ realPath }) => realPath),
      ...reported.map(({ path }) => path),
      ...moves.keys(),
    ]);

    const after = program.after(applied);
    const changed = new Set([
      ...moves.keys(),
      ...applied.flatMap(({ diagnostics }) => [...diagnostics.keys()].map(({ path }) => path)),
    ]);
    const results: FileResult[] = [];
    for (const path of touched) {
      const file = given.get(path);
      let result = unexamined(run.root, path);
      try {
        const opened = reach.opened.has(path)
          ? await reach.reopen(path)
          : file && (await openFile(workspace.host, file));
        if (opened) result = await fixFile(after, opened, renames, applied, reviewer);
      } catch (error) {
        if (!(error instanceof FileProblem)) throw error;
        result = { ...result, error: { message: error.message } };
      }
      const move = moves.get(path);
      results.push({
        ...(move ? moved(result, move.to, move.group) : result),
        ...(changed.has(path) && { isRenamed: true }),
      });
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

/** A file that only moves with its folder, such as a package's data. */
function unexamined(root: string, realPath: string): FileResult {
  return { path: withSlashes(relative(root, realPath)), realPath, findings: [] };
}

function moved(result: FileResult, to: string, group: string): FileResult {
  const way = withSlashes(relative(dirname(result.realPath), to));
  const target: Location = { path: posix.join(posix.dirname(result.path), way), realPath: to };
  return { ...result, change: result.change ?? { edits: [] }, movedTo: { ...target, group } };
}
