import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { causeOf, FileProblem } from "../disk/errors.js";
import { crashed } from "./channel.js";
import type { Candidate, Examined, Screened, SourceFile } from "./examine.js";
import type { Reviewer } from "./fix-document.js";
import type { RenameJob } from "./rename-jobs.js";
import { emptyTotals, type FileResult } from "./results.js";
import { type WorkerKind, workerNeededFor } from "./size-limits.js";
import { tuneV8For } from "./v8-tuning.js";
import { performItem, type WorkResult } from "./work-item.js";
import { type PendingItem, WorkerHandle } from "./worker-handle.js";
import { Workspaces } from "./workspace.js";

// Each thread has its own parser and heap, and reading files stops scaling about here.
const MAX_DEFAULT_JOBS = 8;

const MILLISECONDS_TO_SCREEN_A_FILE = 0.1;
const MILLISECONDS_TO_PARSE_A_BYTE = 0.0002;
// An empty file costs as much as this many bytes of another.
const OVERHEAD_BYTES_PER_FILE = 1500;
// A worker must start and warm up, and takes a core from V8's compiler. With less to do than this, it only costs time.
const FILES_WORTH_A_WORKER = 4000;
const BYTES_WORTH_A_WORKER = 5 * 2 ** 20;
// How long the main thread works before it takes messages and signals. A worker is given enough to outlast that.
const MILLISECONDS_PER_TURN = 10;
const MILLISECONDS_QUEUED_PER_WORKER = 80;

/**
 * Threads that examine files, for any number of runs at once. The main thread is one of them. Workers start when there
 * is enough to do, or for a large file. An idle pool does not keep the process alive.
 */
export class WorkerPool {
  // Screening comes before parsing, as it tells how much there is to parse.
  private readonly toScreen: PendingItem[] = [];
  private readonly toExamine: PendingItem[] = [];
  private readonly large: PendingItem[] = [];
  private readonly workspaces = new Workspaces();
  private workers: WorkerHandle[] = [];
  // A pool that many runs share sees few files at a time, so these count the finished ones too.
  private filesToScreen = 0;
  private bytesToParse = 0;
  private largeBytes = 0;
  private canStartThreads = true;
  private isMainThreadBroken = false;
  private isWorking = false;

  /** `signal` stops the workers, and rejects all that waits. */
  constructor(
    private readonly threads = Math.min(availableParallelism(), MAX_DEFAULT_JOBS),
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener("abort", () => {
      for (const worker of this.workers) worker.stop(signal.reason);
      for (const queue of [this.toScreen, this.toExamine, this.large]) {
        for (const pending of queue.splice(0)) pending.reject(signal.reason);
      }
    });
  }

  async screen(files: readonly SourceFile[]): Promise<Screened> {
    const item = { kind: "screen", files } as const;
    this.filesToScreen += files.length;
    try {
      const milliseconds = files.length * MILLISECONDS_TO_SCREEN_A_FILE;
      const screened = await this.submit<Screened>({ item, milliseconds });
      // The files that it did not reach will come again.
      this.filesToScreen -= files.length - screened.totals.files - screened.candidates.length;
      return screened;
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      // One of the files ended a worker. To learn which, each is examined by itself.
      return { totals: emptyTotals(), generated: [], hinted: [], candidates: files.map((_, index) => ({ index })) };
    }
  }

  /** A crash is the outcome's error. */
  async examine(file: Candidate, reviewer?: Reviewer): Promise<Examined> {
    const { size } = file;
    const needs = size === undefined ? "subprocess" : workerNeededFor(size);
    const bytes = OVERHEAD_BYTES_PER_FILE + (size ?? 0);
    const milliseconds = bytes * MILLISECONDS_TO_PARSE_A_BYTE;
    if (needs) this.largeBytes += bytes;
    else this.bytesToParse += bytes;
    try {
      return await this.submit<Examined>({ item: { kind: "examine", file }, milliseconds, needs, reviewer });
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      return { totals: emptyTotals(1), outcome: { findings: [], error: { message: error.message } } };
    }
  }

  /** Always on a worker, since it may parse much of a project. A crash is the error of each file that waited. */
  async rename(job: RenameJob, reviewer?: Reviewer): Promise<FileResult[]> {
    const size = job.files.reduce((sum, file) => sum + (file.size ?? Infinity), 0);
    const work = {
      milliseconds: size * MILLISECONDS_TO_PARSE_A_BYTE,
      needs: workerNeededFor(size) ?? "thread",
      reviewer,
    };
    try {
      return await this.submit<FileResult[]>({ item: { kind: "rename", job }, ...work });
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      const outcome = { findings: [], error: { message: error.message } };
      return job.files.map(({ path, realPath }) => ({ path, realPath, ...outcome }));
    }
  }

  private submit<Result extends WorkResult>(work: Omit<PendingItem, "resolve" | "reject">): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.signal?.throwIfAborted();
      this.enqueue({ ...work, resolve: (result) => resolve(result as Result), reject });
      // At once, so that they start up while the caller goes on with its walk.
      this.startWorthwhileThreads();
      void this.work();
    });
  }

  private enqueue(pending: PendingItem): void {
    if (this.signal?.aborted) pending.reject(this.signal.reason);
    else if (pending.needs) this.large.push(pending);
    else if (this.isMainThreadBroken) this.large.push({ ...pending, needs: "thread" });
    else (pending.item.kind === "screen" ? this.toScreen : this.toExamine).push(pending);
  }

  private get nextQueue(): PendingItem[] {
    return this.toScreen.length > 0 ? this.toScreen : this.toExamine;
  }

  private get busyWorkers(): number {
    return this.workers.filter(({ items }) => items.length > 0).length;
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    let deliveries: (() => void)[] = [];
    do {
      // A signal that came during the last turn must be handled before a file is written. Two turns of the event loop
      // have a poll between them, wherever in the loop the first began.
      await nextTurn();
      await nextTurn();
      for (const deliver of deliveries) deliver();
      if (this.isLeftToOneWorker) this.large.push(...this.toExamine.splice(0));
      this.dealLargeItems();
      this.supplyWorkers();
      deliveries = await this.takeTurn();
    } while (deliveries.length > 0 || this.canDealLargeItem || this.canWorkOnMainThread);
    this.isWorking = false;
  }

  /** Works on the main thread. Each function that it returns hands over one result. */
  private async takeTurn(): Promise<(() => void)[]> {
    const deliveries: (() => void)[] = [];
    const deadline = Date.now() + MILLISECONDS_PER_TURN;
    while (this.canWorkOnMainThread && (deliveries.length === 0 || Date.now() < deadline)) {
      const pending = this.nextQueue.shift() as PendingItem;
      if (pending.item.kind === "examine" && this.workers.every(({ isReady }) => isReady)) tuneV8For("one thread");
      try {
        const result = await performItem(this.workspaces, pending.item, pending.reviewer);
        deliveries.push(() => pending.resolve(result));
      } catch (error) {
        deliveries.push(() => pending.reject(new FileProblem(crashed(causeOf(error)))));
        // The parser's memory may be damaged, so workers do the rest.
        this.isMainThreadBroken = true;
        for (const other of [...this.toScreen.splice(0), ...this.toExamine.splice(0)]) this.enqueue(other);
      }
    }
    return deliveries;
  }

  /**
   * Each thread parses the callees and has its code compiled for itself. With no core to spare for V8's compiler and
   * collector, a short run is better left whole to the thread that its large files need anyway.
   */
  private get isLeftToOneWorker(): boolean {
    const isShort = this.bytesToParse + this.largeBytes < 2 * BYTES_WORTH_A_WORKER;
    return this.threads <= 2 && this.largeBytes > 0 && isShort && this.canStartThreads;
  }

  private get canWorkOnMainThread(): boolean {
    return this.nextQueue.length > 0 && this.busyWorkers < this.threads;
  }

  private get canDealLargeItem(): boolean {
    // While the main thread has work of its own, it keeps its place among the threads, unless it is the only one.
    const places = this.nextQueue.length > 0 ? Math.max(1, this.threads - 1) : this.threads;
    return this.large.length > 0 && this.busyWorkers < (this.isLeftToOneWorker ? 1 : places);
  }

  /** Gives each free place among the threads a large item. */
  private dealLargeItems(): void {
    while (this.canDealLargeItem) {
      const pending = this.large.shift() as PendingItem;
      const kind = pending.needs ?? "thread";
      const idle = this.workers.find((worker) => worker.kind === kind && worker.items.length === 0 && !worker.hasEnded);
      (idle ?? this.startWorker(kind)).give(pending);
    }
    // With its next file at hand, the one worker never waits for the main thread.
    const only = this.workers.find(({ kind, items }) => kind === "thread" && items.length > 0);
    if (!only || !this.isLeftToOneWorker) return;
    const canTake = (next?: PendingItem): boolean => next !== undefined && next.needs !== "subprocess";
    while (only.queuedMilliseconds < MILLISECONDS_QUEUED_PER_WORKER && canTake(this.large[0])) {
      only.give(this.large.shift() as PendingItem);
    }
  }

  /** Returns the workers that help with small items. One that started for a large file is as cold as a new one. */
  private startWorthwhileThreads(): WorkerHandle[] {
    const worth = this.filesToScreen / FILES_WORTH_A_WORKER + this.bytesToParse / BYTES_WORTH_A_WORKER;
    const wanted = Math.min(this.threads - 1, Math.floor(worth));
    const threads = this.workers.filter(({ kind }) => kind === "thread");
    while (this.canStartThreads && threads.length < wanted) threads.push(this.startWorker("thread"));
    return threads.slice(0, wanted);
  }

  /** Keeps the helpers supplied, so that none waits for the end of the main thread's turn. */
  private supplyWorkers(): void {
    if (this.nextQueue.length === 0) return;
    for (const worker of this.startWorthwhileThreads()) {
      if (!worker.isReady || worker.hasEnded) continue;
      tuneV8For("many threads");
      if (worker.items.length === 0 && this.busyWorkers >= this.threads - 1) continue;
      while (worker.queuedMilliseconds < MILLISECONDS_QUEUED_PER_WORKER) {
        // One examination can take long, so it must not wait for the end of the run.
        const queue = [this.large, this.toExamine].find((it) => it.length > 0) ?? this.toScreen;
        // A thread must run out of work before a process can take its place.
        if (queue[0]?.needs === "subprocess" || !this.hasMoreToDoThan(worker)) break;
        // From the far end, so that two threads do not both read one project and parse its modules.
        worker.give((queue === this.toExamine ? queue.pop() : queue.shift()) as PendingItem);
      }
    }
  }

  /** Whether what the main thread would keep, after it gave up one item, outlasts what the worker has. */
  private hasMoreToDoThan(worker: WorkerHandle): boolean {
    let lead = worker.queuedMilliseconds + (this.nextQueue[0]?.milliseconds ?? 0);
    return [this.toScreen, this.toExamine].some((queue) =>
      queue.some(({ milliseconds }) => (lead -= milliseconds) < 0),
    );
  }

  private startWorker(kind: WorkerKind): WorkerHandle {
    const worker = new WorkerHandle(kind, this.threads, (unstarted) => {
      if (worker.hasEnded) {
        this.workers = this.workers.filter((other) => other !== worker);
        if (kind === "thread" && !worker.isReady) this.canStartThreads = false;
      }
      for (const pending of unstarted) this.enqueue(pending);
      void this.work();
    });
    this.workers.push(worker);
    return worker;
  }
}
