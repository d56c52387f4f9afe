import { fileURLToPath } from "node:url";
import type { Decision, TextEdit } from "../../engine/types.js";
import { causeOf, errorCode } from "../disk/errors.js";
import type { FileFinding } from "./results.js";
import type { WorkItem, WorkResult } from "./work-item.js";

export type ToWorker =
  | { readonly kind: "item"; readonly item: WorkItem; readonly isReviewed: boolean }
  | { readonly kind: "answer"; readonly decision: Decision };

/** A worker does its items in the order in which they came. */
export type FromWorker =
  | { readonly kind: "ready" }
  | { readonly kind: "result"; readonly result: WorkResult }
  | {
      readonly kind: "proposal";
      readonly realPath: string;
      readonly finding: FileFinding;
      /** Absent if it is that of the last proposal. */
      readonly text?: string;
      readonly edits: readonly TextEdit[];
    };

/** The way to one worker. */
export interface Channel {
  send(message: ToWorker): void;
  /** Whether the worker keeps this process alive. */
  setBusy(isBusy: boolean): void;
  stop(): void;
}

export interface ChannelListener {
  readonly onMessage: (message: FromWorker) => void;
  /** Comes after the worker's last message, and may come twice. */
  readonly onEnd: (cause: string) => void;
}

// The threads share this room for new objects. V8 would give each 48 MB.
const YOUNG_GENERATION_MEGABYTES = 48;
const MIN_YOUNG_GENERATION_MEGABYTES = 6;
const OUT_OF_MEMORY =
  "ran out of memory; exclude the file, or give Node more with NODE_OPTIONS=--max-old-space-size=MB";

// Relative to the bundle.
const workerFile = (): string => fileURLToPath(new URL("../bin/worker.js", import.meta.url));

export function startThread({ onMessage, onEnd }: ChannelListener, threads: number): Channel {
  // Asked for only now, which saves a small run the time to load it.
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const share = Math.floor(YOUNG_GENERATION_MEGABYTES / threads);
  const resourceLimits = { maxYoungGenerationSizeMb: Math.max(share, MIN_YOUNG_GENERATION_MEGABYTES) };
  const worker = new Worker(workerFile(), { resourceLimits });
  let cause: string | undefined;
  worker.on("message", onMessage);
  // The error can overtake messages, so it waits for the exit.
  worker.on("error", (error) => {
    cause = errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY" ? OUT_OF_MEMORY : crashed(causeOf(error));
  });
  worker.on("exit", (status) => onEnd(cause ?? crashed(`exit status ${status}`)));
  return {
    send: (message) => worker.postMessage(message),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

/** When one large allocation overflows the heap of a thread, V8 aborts the whole process. A subprocess dies alone. */
export function startSubprocess({ onMessage, onEnd }: ChannelListener): Channel {
  const { fork } = process.getBuiltinModule("node:child_process");
  const child = fork(workerFile(), { serialization: "advanced", stdio: ["ignore", "ignore", "pipe", "ipc"] });
  const stderr = child.stderr as import("node:net").Socket | undefined;
  const stop = (): void => void child.kill("SIGKILL");
  let printed = "";
  process.once("exit", stop);
  stderr?.on("data", (data: Buffer) => (printed += data.toString()));
  child.on("message", onMessage);
  child.on("error", (error) => onEnd(crashed(causeOf(error))));
  child.on("close", (status, signal) => {
    process.off("exit", stop);
    onEnd(printed.includes("out of memory") ? OUT_OF_MEMORY : crashed(signal ?? `exit status ${status}`));
  });
  return {
    // A send fails only if the child has ended, and "close" then tells why.
    send: (message) => child.connected && child.send(message, () => undefined),
    setBusy: (isBusy) => {
      for (const handle of [child, child.channel, stderr]) handle?.[isBusy ? "ref" : "unref"]();
    },
    stop,
  };
}

export function crashed(cause: string): string {
  return `the analysis crashed: ${cause}`;
}
