import { isOverBudget, type Lazy, overBudget, type Values } from "./values.js";
import { union } from "./union.js";

// How many queries may wait on the call stack. Each takes some ten frames.
const MAX_DEPTH = 150;
const CHANGES_BEFORE_WIDENING = 3;
/** The evaluator's budget: how often one query may be computed. */
const MAX_RUNS = 100;

const OVER_BUDGET = [overBudget("depends on itself in too many ways")];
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
 * The run of the rules over one source, for one version of Python. Imported modules outlive it, and so do their answers,
 * with two exceptions: one that asked for the version, and one that rests on a cycle, since what a cycle settles on can
 * depend on the query at which it was entered. So no finding depends on which files came before.
 */
export const examination = {
  id: 0,
  /** Code during which this count does not change gives an answer that is final. */
  dependencies: 0,

  begin(): void {
    this.id++;
  },

  /** Makes every answer that is being worked out last for this examination only. */
  recordDependency(): void {
    this.dependencies++;
  },
};

/** Keeps something that is worked out from queries, for as long as those are kept. */
export class Derived<T> {
  private kept: { readonly value: T; readonly onlyFor?: number } | undefined = undefined;

  constructor(private readonly compute: () => T) {}

  read(): T {
    if (this.kept?.onlyFor === examination.id) examination.recordDependency();
    else if (!this.kept || this.kept.onlyFor !== undefined) {
      const before = examination.dependencies;
      const value = this.compute();
      this.kept = { value, onlyFor: examination.dependencies === before ? undefined : examination.id };
    }
    return this.kept.value;
  }
}

/**
 * One answer of the evaluator, computed when it is first read, and then kept.
 *
 * Definitions can refer to each other, as `cmd = cmd + " -v"` does in a loop. A query that is read while it runs gives
 * what it has so far, which starts empty, and its readers run again until nothing grows.
 */
export class Query implements Lazy {
  private values: Values = [];
  /** `settled` rests on a cycle that is solved, and `final` on none. */
  private state: "stale" | "running" | "provisional" | "settled" | "final" = "stale";
  private examinationId = examination.id;
  private readers: Set<Query> | undefined = undefined;
  private hasReadUnfinished = false;
  private isOverBudget = false;
  private hasReadOverBudget = false;
  private mustRunAgain = false;
  private runs = 0;
  private changes = 0;

  constructor(private compute: () => Values) {}

  read(): Values {
    const reader = running.at(-1);
    if (this.state !== "final") this.bringUpToDate(reader);
    if (reader && this.isOverBudget) reader.hasReadOverBudget = true;
    return this.values;
  }

  private bringUpToDate(reader: Query | undefined): void {
    if (this.examinationId !== examination.id) this.reset();
    if (this.state === "stale" && !reader) this.solve();
    else if (this.state === "stale") {
      running.push(this);
      this.state = "running";
      if (running.length - suspended > MAX_DEPTH) throw TOO_DEEP;
      this.run();
    }
    if (this.state !== "final") examination.recordDependency();
    if (reader && (this.state === "running" || this.state === "provisional")) {
      (this.readers ??= new Set()).add(reader);
      reader.hasReadUnfinished = true;
    }
  }

  private reset(): void {
    this.values = [];
    this.state = "stale";
    this.examinationId = examination.id;
    this.isOverBudget = this.hasReadOverBudget = false;
    this.runs = this.changes = 0;
  }

  /** A chain of thousands of variables would overflow the stack, so it unwinds and goes on from the innermost query. */
  private solve(): void {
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
        else if (query.state === "provisional") query.state = "settled";
        query.readers = undefined;
      }
    }
  }

  /** For the innermost running query. */
  private run(): void {
    const before = examination.dependencies;
    this.state = "running";
    do {
      this.mustRunAgain = this.hasReadUnfinished = false;
      const computed = this.runs < MAX_RUNS ? this.compute() : OVER_BUDGET;
      this.runs++;
      const values = union(
        this.values,
        this.hasReadOverBudget ? markOverBudget(computed) : computed,
        this.changes >= CHANGES_BEFORE_WIDENING,
      );
      if (values !== this.values) {
        this.values = values;
        this.isOverBudget = values.some(isOverBudget);
        this.changes++;
        this.outdateReaders();
      }
    } while (this.mustRunAgain);
    running.pop();
    const isFinal = examination.dependencies === before && this.runs === 1;
    this.state = this.hasReadUnfinished ? "provisional" : isFinal ? "final" : "settled";
    if (this.state === "provisional") provisional.push(this);
    if (this.state === "final") this.compute = NEVER_AGAIN;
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

/** If `x` is over budget, so is what is not known of `x.name` and of `x()`. */
function markOverBudget(values: Values): Values {
  return values.map((it) => (it.kind === "unknown" || it.kind === "str" ? { ...it, isOverBudget: true } : it));
}
