import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { inCatalogOrder, type Overrides, settingsOf } from "../config/options.js";
import type { FileSettings } from "../config/policy.js";
import { onlyItem } from "../../util/collections.js";
import { Discovery, type FoundFile } from "../discovery/discover.js";
import { markedFolders } from "../disk/journal.js";
import type { Candidate } from "./examine.js";
import type { Reviewer } from "./fix-document.js";
import { type HintedFile, hintedRules } from "./hints.js";
import { PendingRenames } from "./pending-renames.js";
import type { WorkerPool } from "./pool.js";
import { renameJobs, type WaitingFile } from "./rename-jobs.js";
import {
  addTotals,
  asResult,
  byPath,
  emptyTotals,
  type FileResult,
  hasSomethingToReport,
  isEdited,
  type RunResult,
  withoutFixes,
} from "./results.js";
import { type Target, targetsOf } from "./targets.js";
import { type RunIdentity, startRun, WALKS } from "./workspace.js";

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
const MAX_FILES_IN_FLIGHT = FILES_PER_CHUNK * CHUNKS_IN_FLIGHT;

/**
 * Examines the files under `paths`, and writes no fix. What cannot be read or configured is a result with an error. A
 * rename that is pending, and that this run cannot finish, is all that it reports.
 */
export async function runFiles(request: RunRequest): Promise<RunResult> {
  const { paths, overrides, writes } = request;
  const root = realpathSync.native(request.root);
  const pending = new PendingRenames(root, paths, overrides);
  pending.finish(pending.foldersAbove, writes);
  let result: RunResult | undefined;
  while (!result && pending.failures.length === 0) {
    const run = new Run({ ...request, root });
    await run.examineAll();
    const { renameFolders } = run;
    pending.finish(renameFolders, writes);
    // Finishing a rename changes files that were examined, so the run starts again.
    const isOutdated = writes && renameFolders.length > 0;
    if (!isOutdated && pending.failures.length === 0) result = await run.conclude();
  }
  const finishedRename = pending.finished.length > 0 ? pending.finished : undefined;
  return { ...(result ?? emptyRun(pending.failures, overrides)), finishedRename };
}

/** A run that examined no file. */
export function emptyRun(failures: readonly FileResult[], overrides: Overrides): RunResult {
  return { files: failures, totals: emptyTotals(), rules: settingsOf({}, overrides).rules };
}

/** One pass over the files. */
class Run {
  private readonly discovery: Discovery;
  private readonly run: RunIdentity;
  private readonly totals = emptyTotals();
  private readonly allFileSettings = new Set<FileSettings>();
  private readonly reported: FoundFile[] = [];
  private readonly generated: string[] = [];
  private readonly hinted: HintedFile[] = [];
  /** The files that wait for a rename, each with its time of modification. */
  private readonly waiting = new Map<WaitingFile, number | undefined>();
  private unsettled: { results: FileResult[]; review: Review }[] = [];
  private advice: Pick<RunResult, "hints" | "unmatched"> = {};
  private first: FoundFile | undefined;
  private found = 0;

  constructor(private readonly request: RunRequest) {
    this.discovery = new Discovery(request.root, request.overrides);
    this.run = startRun(request.root, request.overrides);
  }

  async examineAll(): Promise<void> {
    const { paths, pool } = this.request;
    // Each lane takes the next chunk when its last is done.
    const chunks = inChunks(this.discovery.files(paths));
    const firstChunks: FoundFile[][] = [];
    const lane = async (): Promise<void> => {
      for (const files of chunks) {
        if (this.found < MAX_FILES_IN_FLIGHT) firstChunks.push(files);
        this.found += files.length;
        this.first ??= files[0];
        this.showProgress();
        await this.screen(files);
      }
    };
    const lanes = Array.from({ length: CHUNKS_IN_FLIGHT }, lane);
    // If the lanes have room left, the walk has ended before any file is examined.
    if (this.found < MAX_FILES_IN_FLIGHT) this.keepWalk(firstChunks.flat());
    await Promise.all(lanes);
    const { run, hinted } = this;
    const hints = hintedRules(hinted, async (file) => (await pool.examine({ run, ...file })).outcome);
    await this.planRenames();
    this.advice = { hints, unmatched: await this.unmatchedTargets() };
  }

  private keepWalk(files: readonly FoundFile[]): void {
    const { named, links } = this.discovery;
    const folder = this.request.overrides.pathsNarrowWalk ? undefined : onlyItem([...named.keys()]);
    if (folder !== undefined) WALKS.set(this.run, { folder, files, links });
  }

  /** Those with a rename of another run, which may have begun since this one did. */
  get renameFolders(): string[] {
    const toWrite = this.request.writes ? this.unsettled : [];
    const changed = toWrite.flatMap(({ results }) => results.filter(({ change }) => change));
    return [...this.discovery.renameFolders, ...markedFolders(changed.map(({ realPath }) => dirname(realPath)))];
  }

  async conclude(): Promise<RunResult> {
    const { root, overrides } = this.request;
    const { totals, allFileSettings, reported, first } = this;
    const results = await this.settle();
    const rules = new Set([...allFileSettings].flatMap(({ settings }) => settings.rules ?? []));
    let targets: Target[] | undefined;
    return {
      ...this.advice,
      files: [...results, ...[...this.discovery.failures.values()].map(asResult)].sort(byPath),
      totals,
      generated: this.generated.sort(),
      rules: first ? inCatalogOrder(rules) : settingsOf({}, overrides).rules,
      targets: () => (targets ??= targetsOf(reported.length > 0 || !first ? reported : [first], root)),
    };
  }

  private async screen(files: readonly FoundFile[]): Promise<void> {
    const at = (index: number): FoundFile => files[index] as FoundFile;
    for (const file of files) this.allFileSettings.add(file.fileSettings);
    const sources = files.map(({ realPath, fileSettings }) => ({ realPath, fileSettings }));
    const { totals, generated, hinted, candidates } = await this.request.pool.screen(sources);
    for (const index of generated) this.generated.push(at(index).path);
    for (const { index, hints } of hinted) this.hinted.push({ ...at(index), hints });
    addTotals(this.totals, totals);
    this.showProgress();
    const notReached = files.slice(totals.files + candidates.length);
    await Promise.all([
      notReached.length > 0 && this.screen(notReached),
      ...candidates.map((candidate) => this.examine(at(candidate.index), candidate)),
    ]);
  }

  private async examine(file: FoundFile, { size, screening }: Pick<Candidate, "size" | "screening">): Promise<void> {
    const { pool } = this.request;
    const { path, realPath, fileSettings } = file;
    const candidate = { run: this.run, realPath, fileSettings, size };
    const { outcome, totals } = await pool.examine({ ...candidate, screening });
    if (outcome.wordsToRename) {
      this.waiting.set({ ...file, size, words: outcome.wordsToRename }, modifiedAt(realPath));
      this.reported.push(file);
    } else if (hasSomethingToReport(outcome)) {
      const review: Review = async (reviewer) =>
        this.keepingOriginals([{ path, realPath, ...(await pool.examine(candidate, reviewer)).outcome }]);
      this.unsettled.push({ results: [{ path, realPath, ...outcome }], review });
      this.reported.push(file);
    }
    if (totals.generatedFiles > 0) this.generated.push(path);
    this.hinted.push({ realPath, fileSettings, hints: totals.hints });
    addTotals(this.totals, totals);
    this.showProgress();
  }

  private async planRenames(): Promise<void> {
    const { paths, pool } = this.request;
    const jobs = renameJobs({ run: this.run, paths }, [...this.waiting.keys()], new Set(this.discovery.named.keys()));
    const renamed = await Promise.all(
      jobs.map(async (job) => {
        const review: Review = async (reviewer) => this.keepingOriginals(await pool.rename(job, reviewer));
        return { results: await pool.rename(job), review };
      }),
    );
    // A file that a rename reaches was examined again.
    const again = new Set(renamed.flatMap(({ results }) => results.map(({ realPath }) => realPath)));
    const others = this.unsettled.filter(({ results }) => !results.some(({ realPath }) => again.has(realPath)));
    this.unsettled = [...renamed, ...others];
  }

  /** `mail.send:timeout=deadline` has a target, which may be mistyped. `async=background` has none. */
  private async unmatchedTargets(): Promise<RunResult["unmatched"]> {
    const { run, first } = this;
    if (!first || !Object.keys(first.fileSettings.settings.renames ?? {}).some((it) => /[.:]/.test(it))) return;
    const examined = this.unsettled.flatMap(({ results }) => results);
    return (await import("./unmatched.js")).unmatchedRenames(run, first, examined);
  }

  private async settle(): Promise<FileResult[]> {
    // If another run has made a rename meanwhile, this one saw some files before it and some after.
    const [stale] = [...this.waiting].find(([{ realPath }, time]) => modifiedAt(realPath) !== time) ?? [];
    if (stale) {
      const message = "changed while a rename was planned, perhaps by another run of kwfix, so this one writes nothing";
      return [asResult({ path: stale.path, realPath: stale.realPath, error: { message } })];
    }
    const { settle } = this.request;
    const all: FileResult[][] = [];
    // The renames come first. If one is not made, another run may be making it, so nothing more is written.
    let hasRenameFailed = false;
    for (const { results, review } of this.unsettled.splice(0)) {
      // A signal must be handled before the next file is written.
      if (settle && results.some(({ change }) => change)) await nextTurn();
      const wanted: FileResult[] = hasRenameFailed ? results.map(withoutFixes) : results;
      const settled = settle?.(wanted, review) ?? wanted;
      hasRenameFailed ||= settled.some(({ isRenamed, error }, index) => isRenamed && error && wanted[index]?.change);
      all.push(settled);
    }
    return all.flat();
  }

  /** A review writes each file before the next, which must still be judged against the sources as they were. */
  private keepingOriginals(results: FileResult[]): FileResult[] {
    const edited = results.filter(isEdited);
    for (const { realPath } of edited) this.run.originals.set(realPath, readFileSync(realPath));
    return results;
  }

  private showProgress(): void {
    this.request.onProgress?.({ done: this.totals.files, found: this.found });
  }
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
