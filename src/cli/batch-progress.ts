import type { Entry } from "../batch/entry.js";
import { paintedStatus } from "../batch/report/text-table.js";
import type { Observer } from "../batch/run-batch.js";
import { CLEAR_LINE, type Colors, counted, visible } from "../report/terminal.js";
import { isCapableTerminal, print } from "./output.js";

/** On a terminal, one line that names what is under way. In a CI log, a line for each repository as it ends. */
export class BatchProgress implements Observer {
  private readonly isTerminal: boolean;
  private readonly underWay = new Set<string>();
  private total = 0;
  private done = 0;
  private failed = 0;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly colors: Colors,
  ) {
    this.isTerminal = isCapableTerminal(stream);
  }

  onPlan(pending: number, finishedEarlier: number): void {
    this.total = pending;
    if (finishedEarlier === 0) return;
    this.show(`Resuming: ${counted(finishedEarlier, "repository", "repositories")} finished, ${pending} to do.\n`);
  }

  onStart(repo: string): void {
    this.underWay.add(repo);
    if (this.isTerminal) this.redraw();
  }

  onFinish(entry: Entry): void {
    const { repo, status } = entry;
    this.underWay.delete(repo);
    this.done++;
    if (status === "failed") this.failed++;
    if (this.isTerminal) this.redraw();
    else this.show(`${this.counter()} ${paintedStatus(entry, this.colors)} ${visible(repo)}\n`);
  }

  end(): void {
    if (this.total > 0) this.show(this.isTerminal ? CLEAR_LINE : "\n");
  }

  private redraw(): void {
    const failures = this.failed > 0 ? ` ${this.failed} failed;` : "";
    // The oldest comes first, so a repository that hangs stays in view.
    const line = visible(`${this.counter()}${failures} working on ${[...this.underWay].join(", ")}`);
    this.show(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }

  private counter(): string {
    return `[${String(this.done).padStart(String(this.total).length)}/${this.total}]`;
  }

  /** Progress that cannot be shown is no reason to stop the work. */
  private show(text: string): void {
    print(this.stream, text).catch(() => undefined);
  }
}
