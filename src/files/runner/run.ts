import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { RuleName } from "../../engine/types.js";
import { Discovery, type FoundFile } from "../discovery/discover.js";
import type { FileSettings } from "../config/policy.js";
import { inCatalogOrder, type Overrides, settingsOf } from "../config/options.js";
import { markedFolders } from "../disk/journal.js";
import type { Reviewer } from "./fix-document.js";
import { type HintedFile, hintsWorthGiving } from "./hints.js";
import type { WorkerPool } from "./pool.js";
import {
  addTotals,
  asResult,
  byPath,
  emptyTotals,
  type FileResult,
  hasSomethingToReport,
  type RunResult,
  type Totals,
  withoutFixes,
} from "./results.js";
import { PendingRenames } from "./pending-renames.js";
import { targetsOf } from "./targets.js";
import { renameJobs, type WaitingFile } from "./rename-jobs.js";
import type { Candidate } from "./examine.js";
import { startRun } from "./workspace.js";

export interface Progress {
  readonly done: number;
  /** Grows while folders are still being read. */
  readonly found: number;
}

/** Examines the same files again, with someone deciding on each fix. */
export type Review = (reviewer: Reviewer) => Promise<FileResult[]>;

export interface RunRequest {
  /** The folder that stands for the working directory: paths, flags and the report are relative to it. */
  readonly root: string;
  readonly paths: readonly string[];
  readonly overrides: Overrides;
  readonly pool: WorkerPool;
  /** Whether the caller will write the results. A rename that a kill interrupted is then finished first. */
  readonly writes?: boolean;
  /**
   * Gets the results that belong together: one file's, or all that a project's renames reach. Returns what the run
   * keeps, which is a chance to write. It is called once every file is examined, so that none is judged by another's fix.
   */
  readonly settle?: (results: FileResult[], review: Review) => FileResult[];
  /** First called when the first chunk of files is found, before any is examined. */
  readonly onProgress?: (progress: Progress) => void;
}

// Together they bound how many paths are in memory, however large the tree.
const FILES_PER_CHUNK = 512;
const CHUNKS_IN_FLIGHT = 16;

/**
 * Examines the files under `paths`, and writes no fix. What cannot be read or configured is a result with an error. A
 * rename that is pending, and that this run cannot finish, is all that it reports.
 */
export async function runFiles(request: RunRequest): Promise<RunResult> {
  const { paths, overrides, writes } = request;
  const root = realpathSync.native(request.root);
  const pending = new PendingRenames(root, paths, overrides);
  const mayGoOn = (folders: readonly string[]): boolean => {
    pending.finish(folders, writes);
    return pending.failures.length === 0 && (!writes || folders.length === 0);
  };
  let result: RunResult | undefined;
  pending.finish(pending.foldersAbove, writes);
  while (!result && pending.failures.length === 0) result = await examineFiles({ ...request, root }, mayGoOn);
  return {
    ...(result ?? { files: pending.failures, totals: emptyTotals(), rules: settingsOf({}, overrides).rules }),
    finishedRename: pending.finished.length > 0 ? pending.finished : undefined,
  };
}

/** `mayGoOn` gets the folders in which a rename turned up. If it says no, nothing is settled. */
async function examineFiles(
  { root, paths, overrides, pool, settle, onProgress }: RunRequest,
  mayGoOn: (folders: readonly string[]) => boolean,
): Promise<RunResult | undefined> {
  const discovery = new Discovery(root, overrides);
  const run = startRun(root, overrides);
  let unsettled: { results: FileResult[]; review: Review }[] = [];
  const waiting: WaitingFile[] = [];
  const waitingSince = new Map<string, number | undefined>();
  const totals = emptyTotals();
  const allFileSettings = new Set<FileSettings>();
  const reported: FoundFile[] = [];
  const generated: string[] = [];
  const hinted: HintedFile[] = [];
  let first: FoundFile | undefined;
  let found = 0;

  const noteOriginals = (results: FileResult[]): FileResult[] => {
    for (const { realPath, change } of results) if (change?.hash) run.originals.set(realPath, readFileSync(realPath));
    return results;
  };
  const count = (done: Totals): void => {
    addTotals(totals, done);
    onProgress?.({ done: totals.files, found });
  };
  const examine = async (
    { path, realPath, fileSettings }: FoundFile,
    { size, hints }: Partial<Candidate>,
  ): Promise<void> => {
    const examined = await pool.examine({ run, realPath, fileSettings, size, hints });
    const words = examined.outcome.wordsToRename;
    if (words) {
      waitingSince.set(realPath, modifiedAt(realPath));
      waiting.push({ path, realPath, fileSettings, size, words });
      reported.push({ path, realPath, fileSettings });
    } else if (hasSomethingToReport(examined.outcome)) {
      const review: Review = async (reviewer) => {
        const { outcome } = await pool.examine({ run, realPath, fileSettings, size }, reviewer);
        return noteOriginals([{ path, realPath, ...outcome }]);
      };
      reported.push({ path, realPath, fileSettings });
      unsettled.push({ results: [{ path, realPath, ...examined.outcome }], review });
    }
    if (examined.totals.generatedFiles > 0) generated.push(path);
    hinted.push({ realPath, fileSettings, hints: examined.totals.hints });
    count(examined.totals);
  };
  const screen = async (files: readonly FoundFile[]): Promise<void> => {
    for (const file of files) allFileSettings.add(file.fileSettings);
    const screened = await pool.screen(files.map(({ realPath, fileSettings }) => ({ realPath, fileSettings })));
    for (const index of screened.generated) generated.push((files[index] as FoundFile).path);
    for (const { index, hints } of screened.hinted) hinted.push({ ...(files[index] as FoundFile), hints });
    count(screened.totals);
    const rest = files.slice(screened.totals.files + screened.candidates.length);
    await Promise.all([
      rest.length > 0 && screen(rest),
      ...screened.candidates.map((candidate) => examine(files[candidate.index] as FoundFile, candidate)),
    ]);
  };

  // Each lane takes the next chunk when its last is done.
  const chunks = inChunks(discovery.files(paths));
  const lane = async (): Promise<void> => {
    for (const files of chunks) {
      found += files.length;
      onProgress?.({ done: totals.files, found });
      first ??= files[0];
      await screen(files);
    }
  };
  await Promise.all(Array.from({ length: CHUNKS_IN_FLIGHT }, lane));

  const hints = await hintsWorthGiving(hinted, async (file) => (await pool.examine({ run, ...file })).outcome);
  const jobs = renameJobs({ run, paths }, waiting, new Set(discovery.named.keys()));
  const renamed = await Promise.all(
    jobs.map(async (job) => {
      const review: Review = async (reviewer) => noteOriginals(await pool.rename(job, reviewer));
      return { results: await pool.rename(job), review };
    }),
  );
  // A file that a rename reaches was examined again.
  const again = new Set(renamed.flatMap(({ results }) => results.map(({ realPath }) => realPath)));
  unsettled = [...renamed, ...unsettled.filter(({ results }) => !results.some(({ realPath }) => again.has(realPath)))];

  const hasTargets = Object.keys(first?.fileSettings.settings.renames ?? {}).some((it) => /[.:]/.test(it));
  const examined = hasTargets ? unsettled.flatMap(({ results }) => results) : [];
  const unmatched =
    first && hasTargets ? await (await import("./unmatched.js")).unmatchedRenames(run, first, examined) : undefined;

  // Another run may have begun a rename since this one started.
  const changed = unsettled.flatMap(({ results }) => results.filter(({ change }) => change));
  const marked = markedFolders(changed.map(({ realPath }) => dirname(realPath)));
  if (!mayGoOn([...discovery.renameFolders, ...marked])) return undefined;

  const results: FileResult[] = [];
  // Or it has made one, and what this run saw is a mix of both states.
  const stale = waiting.find(({ realPath }) => modifiedAt(realPath) !== waitingSince.get(realPath));
  if (stale) {
    const message = "changed while a rename was planned, perhaps by another run of kwfix, so this one writes nothing";
    results.push(asResult({ path: stale.path, realPath: stale.realPath, error: { message } }));
    unsettled = [];
  }
  // The renames come first. If one is not made, another run may be making it.
  let hasRenameFailed = false;
  for (const next of unsettled.splice(0)) {
    // A signal must be handled before the next file is written.
    if (settle && next.results.some(({ change }) => change)) await nextTurn();
    const wanted: FileResult[] = hasRenameFailed ? next.results.map(withoutFixes) : next.results;
    const settled = settle?.(wanted, next.review) ?? wanted;
    hasRenameFailed ||= settled.some(({ isRenamed, error }, index) => isRenamed && error && wanted[index]?.change);
    for (const result of settled) results.push(result);
  }

  const rules = new Set<RuleName>([...allFileSettings].flatMap(({ settings }) => settings.rules ?? []));
  return {
    files: [...results, ...[...discovery.failures.values()].map(asResult)].sort(byPath),
    totals,
    hints,
    generated: generated.sort(),
    unmatched,
    rules: allFileSettings.size > 0 ? inCatalogOrder(rules) : settingsOf({}, overrides).rules,
    targets: () => targetsOf(reported.length > 0 || !first ? reported : [first], root),
  };
}

function modifiedAt(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs;
}

function* inChunks<T>(items: Iterable<T>): Generator<T[]> {
  let chunk: T[] = [];
  for (const item of items) {
    if (chunk.push(item) < FILES_PER_CHUNK) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}
