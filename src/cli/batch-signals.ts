import { constants } from "node:os";

const SIGNALS = ["SIGHUP", "SIGINT", "SIGTERM"] as const;

/** The first signal asks the run to stop its commands and clean up. A second one exits at once. */
export class Interruption {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  /** Set once a signal has come. */
  exitStatus: number | undefined;

  listen(): void {
    for (const name of SIGNALS) {
      process.on(name, () => {
        if (this.exitStatus !== undefined) process.exit(this.exitStatus);
        this.exitStatus = 128 + constants.signals[name];
        this.controller.abort();
      });
    }
  }
}
