import type { Entry } from "../batch/entry.js";
import { shownStatus } from "../batch/report/report.js";
import { painted } from "../batch/report/text-report.js";
import type { Observer } from "../batch/run-batch.js";
import { CLEAR_LINE, type Colors, counted, visible } from "../report/terminal.js";
import { isCapableTerminal, print } from "./output.js";

/** On a terminal, one line that names what is under way. In a CI log, a line for each repository as it ends. */
export class BatchProgress implements Observer {
  private readonly underWay = new Set<string>();
  private done = 0;
  private failed = 0;

  constructor(
    private readonly total: number,
    finishedEarlier: number,
    private readonly colors: Colors,
  ) {
    if (finishedEarlier === 0) return;
    show(`Resuming: ${counted(finishedEarlier, "repository", "repositories")} finished, ${total} to do.\n`);
  }

  onStart(repo: string): void {
    this.underWay.add(repo);
    if (isCapableTerminal(process.stderr)) this.redraw();
  }

  onFinish(entry: Entry): void {
    this.underWay.delete(entry.repo);
    this.done++;
    if (entry.status === "failed") this.failed++;
    if (isCapableTerminal(process.stderr)) this.redraw();
    else show(`${this.counter()} ${painted(shownStatus(entry), this.colors)} ${visible(entry.repo)}\n`);
  }

  end(): void {
    if (this.total > 0) show(isCapableTerminal(process.stderr) ? CLEAR_LINE : "\n");
  }

  private redraw(): void {
    const failures = this.failed > 0 ? ` ${this.failed} failed;` : "";
    // The oldest comes first, so a repository that hangs stays in view.
    const line = visible(`${this.counter()}${failures} working on ${[...this.underWay].join(", ")}`);
    show(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  private counter(): string {
    return `[${String(this.done).padStart(String(this.total).length)}/${this.total}]`;
  }
}

/** Progress that cannot be shown is no reason to stop the work. */
function show(text: string): void {
  print(process.stderr, text).catch(() => undefined);
}
