import { ExitStatus } from "./exit-status.js";

const STATUS_BY_SIGNAL = { SIGHUP: 129, SIGINT: ExitStatus.interrupted, SIGTERM: 143 };

/** Files are written synchronously on this thread, so a handler runs between two files and leaves no temporary one. */
export function exitOnSignals(cleanUp?: () => void): void {
  for (const [signal, status] of Object.entries(STATUS_BY_SIGNAL)) {
    process.on(signal, () => {
      cleanUp?.();
      process.exit(status);
    });
  }
}
