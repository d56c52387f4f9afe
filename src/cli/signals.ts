import { ExitStatus } from "./exit-status.js";

const STATUS_BY_SIGNAL = { SIGHUP: 129, SIGINT: ExitStatus.interrupted, SIGTERM: 143 };

let handler: ((exitStatus: number) => void) | undefined;

/** Takes the place of the handler that an earlier step of the run set. */
function onSignal(handle: (exitStatus: number) => void): void {
  if (!handler) {
    for (const [signal, status] of Object.entries(STATUS_BY_SIGNAL)) process.on(signal, () => handler?.(status));
  }
  handler = handle;
}

/** Files are written synchronously on this thread, so a handler runs between two files and leaves no temporary one. */
export function exitOnSignals(cleanUp?: () => void): void {
  onSignal((status) => {
    cleanUp?.();
    process.exit(status);
  });
}

/** The first signal stops the commands that are running, and leaves time to clean up. A second one exits at once. */
export class Interruption {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  /** Set once a signal has come. */
  exitStatus: number | undefined;

  listen(): void {
    onSignal((status) => {
      if (this.exitStatus !== undefined) process.exit(this.exitStatus);
      this.exitStatus = status;
      this.controller.abort();
    });
  }
}
