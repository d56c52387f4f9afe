import { causeOf, FileProblem } from "../disk/errors.js";
import { type Channel, crashed, type FromWorker, startSubprocess, startThread } from "./channel.js";
import type { Reviewer } from "./fix-document.js";
import type { WorkerKind } from "./size-limits.js";
import { tuneV8For } from "./v8-tuning.js";
import type { WorkItem, WorkResult } from "./work-item.js";

/** A work item that someone waits for. */
export interface PendingItem {
  readonly item: WorkItem;
  /** A rough guess at the time that it takes. */
  readonly milliseconds: number;
  /** Set if the item is too large for the main thread. */
  readonly needs?: WorkerKind;
  readonly reviewer?: Reviewer;
  readonly resolve: (result: WorkResult) => void;
  /** Given a FileProblem if the item ended its worker. */
  readonly reject: (error: unknown) => void;
}

/** The main thread's side of one worker. */
export class WorkerHandle {
  /** In order: the worker is at the first. */
  readonly items: PendingItem[] = [];
  isReady = false;
  hasEnded = false;
  private readonly channel?: Channel;
  private proposalText = "";

  /** `onChange` is called when the worker is ready, finishes an item or ends, with the items that it left unstarted. */
  constructor(
    readonly kind: WorkerKind,
    threads: number,
    private readonly onChange: (unstarted: PendingItem[]) => void,
  ) {
    const listener = { onMessage: this.receive.bind(this), onEnd: this.end.bind(this) };
    try {
      this.channel = kind === "thread" ? startThread(listener, threads) : startSubprocess(listener);
      this.channel.setBusy(false);
    } catch (error) {
      setImmediate(() => this.end(crashed(causeOf(error))));
    }
  }

  get queuedMilliseconds(): number {
    return this.items.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  }

  give(pending: PendingItem): void {
    this.items.push(pending);
    this.channel?.setBusy(true);
    if (this.isReady) this.send(pending);
  }

  /** Ends the worker, and rejects its items with `reason`. */
  stop(reason: unknown): void {
    this.hasEnded = true;
    this.channel?.stop();
    for (const pending of this.items.splice(0)) pending.reject(reason);
  }

  private send({ item, reviewer }: PendingItem): void {
    this.channel?.send({ kind: "item", item, isReviewed: reviewer !== undefined });
  }

  private receive(message: FromWorker): void {
    if (message.kind === "proposal") {
      this.proposalText = message.text ?? this.proposalText;
      this.items[0]?.reviewer?.(message.finding, this.proposalText, message.edits, message.realPath).then(
        (decision) => this.channel?.send({ kind: "answer", decision }),
        (error: unknown) => this.stop(error),
      );
      return;
    }
    if (!this.isReady) {
      // No sooner, or the worker would start without its code caches.
      if (this.items.length > 0) tuneV8For("one thread");
      this.isReady = true;
      for (const pending of this.items) this.send(pending);
    }
    if (message.kind === "result") this.items.shift()?.resolve(message.result);
    if (this.items.length === 0) this.channel?.setBusy(false);
    this.onChange([]);
  }

  private end(cause: string): void {
    this.hasEnded = true;
    this.items.shift()?.reject(new FileProblem(cause));
    this.onChange(this.items.splice(0));
  }
}
