import { type Lazy, unknown, type Values } from "./values.js";
import { union } from "./union.js";

// How many queries may wait on the call stack. Each takes some ten frames.
const MAX_DEPTH = 150;
const CHANGES_BEFORE_WIDENING = 3;
/** The evaluator's budget: how often one query may be computed. */
const MAX_RUNS = 100;

const OVER_BUDGET = [unknown("depends on itself in too many ways")];
/** Takes the place of a final query's closure, so that it can be collected. */
const NEVER_AGAIN = (): Values => OVER_BUDGET;
const TOO_DEEP = new RangeError("The evaluator's stack is full.");

/** The queries that are being computed, outermost first. One question runs at a time, through any number of files. */
const running: Query[] = [];
/** How many of them have left the call stack, and will start again. */
let suspended = 0;
/** The queries that were computed from a running one, and may have to be computed again. */
const provisional: Query[] = [];

/**
 * One answer of the evaluator, computed when it is first read, and then kept.
 *
 * Definitions can refer to each other, as `cmd = cmd + " -v"` does in a loop. A query that is read while it runs gives
 * what it has so far, which starts empty, and its readers run again until nothing grows.
 */
export class Query implements Lazy {
  private values: Values = [];
  private state: "stale" | "running" | "provisional" | "final" = "stale";
  private readers: Set<Query> | undefined = undefined;
  private hasReadUnfinished = false;
  private mustRunAgain = false;
  private runs = 0;
  private changes = 0;

  constructor(private compute: () => Values) {}

  read(): Values {
    if (this.state === "final") return this.values;
    const reader = running.at(-1);
    if (!reader) return this.solve();
    if (this.state === "stale") {
      running.push(this);
      this.state = "running";
      if (running.length - suspended > MAX_DEPTH) throw TOO_DEEP;
      this.run();
    }
    if ((this.state as string) !== "final") {
      (this.readers ??= new Set()).add(reader);
      reader.hasReadUnfinished = true;
    }
    return this.values;
  }

  /** A chain of thousands of variables would overflow the stack, so it unwinds and goes on from the innermost query. */
  private solve(): Values {
    running.push(this);
    try {
      for (let query = running.at(-1); query; query = running.at(-1)) {
        suspended = running.length - 1;
        try {
          query.run();
        } catch (error) {
          if (error !== TOO_DEEP) throw error;
        }
      }
    } finally {
      // After an error, no unfinished query can be trusted.
      const hasFailed = running.length > 0;
      for (const query of [...running.splice(0), ...provisional.splice(0)]) {
        if (hasFailed) query.state = "stale";
        else if (query.state === "provisional") query.state = "final";
        query.readers = undefined;
      }
    }
    return this.values;
  }

  /** For the innermost running query. */
  private run(): void {
    this.state = "running";
    do {
      this.mustRunAgain = this.hasReadUnfinished = false;
      const computed = this.runs < MAX_RUNS ? this.compute() : OVER_BUDGET;
      this.runs++;
      const values = union(this.values, computed, this.changes >= CHANGES_BEFORE_WIDENING);
      if (values !== this.values) {
        this.values = values;
        this.changes++;
        this.outdateReaders();
      }
    } while (this.mustRunAgain);
    running.pop();
    this.state = this.hasReadUnfinished ? "provisional" : "final";
    if (this.hasReadUnfinished) provisional.push(this);
    else this.compute = NEVER_AGAIN;
  }

  private outdateReaders(): void {
    if (!this.readers) return;
    const outdated: Query[] = [this];
    for (const query of outdated) {
      for (const reader of query.readers ?? []) {
        if (reader.state === "running") reader.mustRunAgain = true;
        if (reader.state !== "provisional") continue;
        reader.state = "stale";
        outdated.push(reader);
      }
      query.readers = undefined;
    }
  }
}
