import type { Program } from "../../engine/program/program.js";
import { loadGrammar } from "../../python/syntax/grammar.js";
import { remembered } from "../../util/collections.js";
import type { Overrides } from "../config/options.js";
import { Discovery, type FoundFile } from "../discovery/discover.js";
import { asBuffer } from "../documents/bytes.js";
import { codeOf, DiskHost, type Walk } from "../program/host.js";
import { heapLimit } from "./size-limits.js";

/** One run, as plain data from which any thread can make its own `Workspace`. */
export interface RunIdentity {
  readonly id: number;
  /** A real path. */
  readonly root: string;
  readonly overrides: Overrides;
  /** What the files held that a review has since written, by real path. */
  readonly originals: Map<string, Uint8Array>;
}

// A batch has a few repositories under way at once.
const MAX_WORKSPACES = 4;
// Leaves most of the heap to the file that is being examined.
const HEAP_BYTES_PER_KEPT_CHARACTER = 250;

/** The walk of a run over one folder, so that a search need not walk again. To send it to a worker would cost more. */
export const WALKS = new WeakMap<RunIdentity, Walk>();

let runs = 0;

export function startRun(root: string, overrides: Overrides): RunIdentity {
  return { id: runs++, root, overrides, originals: new Map() };
}

/** What one thread knows in one run. */
export class Workspace {
  readonly host: DiskHost;
  originals: RunIdentity["originals"] = new Map();
  private known: Program | undefined;
  private given: ReadonlyMap<string, FoundFile> | undefined;

  constructor(private readonly run: RunIdentity) {
    this.host = new DiskHost(run.root, run.overrides, WALKS.get(run));
  }

  /** The files of the run, whose arguments are `paths`, by real path. One walk serves the renames of all projects. */
  filesAt(paths: readonly string[]): ReadonlyMap<string, FoundFile> {
    const { root, overrides } = this.run;
    return (this.given ??= new Map(Array.from(new Discovery(root, overrides).files(paths), (it) => [it.realPath, it])));
  }

  /** The engine and the parser are loaded at first need: most files, and many runs, never have one. */
  async program(): Promise<Program> {
    const { MAX_PARSED_LENGTH, Program } = await import("../../engine/program/program.js");
    const grammar = await loadGrammar();
    this.known ??= new Program(this.host, grammar, {
      maxParsedLength: Math.min(MAX_PARSED_LENGTH, heapLimit() / HEAP_BYTES_PER_KEPT_CHARACTER),
    });
    for (const [path, bytes] of this.originals) {
      if (!this.known.isOpen(path)) this.known.open(path, codeOf(path, asBuffer(bytes), grammar) ?? "");
    }
    return this.known;
  }
}

/** Those of the runs that a thread has worked for last. */
export class Workspaces {
  private readonly byRun = new Map<number, Workspace>();

  of(run: RunIdentity): Workspace {
    const workspace = remembered(this.byRun, run.id, () => new Workspace(run));
    if (this.byRun.size > MAX_WORKSPACES) this.byRun.delete(this.byRun.keys().next().value as number);
    workspace.originals = run.originals;
    return workspace;
  }
}
