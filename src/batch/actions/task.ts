import type { Overrides } from "../../files/config/options.js";
import type { WorkerPool } from "../../files/runner/pool.js";
import type { Entry } from "../entry.js";
import type { Repository } from "../list/repository.js";
import type { Action } from "../store/records.js";
import type { Slot } from "../store/store.js";
import type { Limits } from "../subprocess.js";

/** What a run does to each repository, and with what. */
export interface Work {
  readonly action: Action;
  /** Present if that is the action. */
  readonly branch?: { readonly name: string; readonly message: string; readonly push?: boolean };
  readonly formatter?: UserCommand;
  readonly verifier?: UserCommand;
  /** Where URLs are cloned. */
  readonly workdir?: string;
  readonly overrides: Overrides;
  readonly jobs: number;
  readonly pool: WorkerPool;
  readonly limits: Limits;
}

/** The shell command of `--verify` or `--format-command`. */
export interface UserCommand {
  readonly command: string;
  /** Shared by all repositories, so that only a few run at once. */
  readonly inTurn: <T>(work: () => Promise<T>) => Promise<T>;
}

/** One repository's share of a run. Each step adds what it learns, which the report keeps if a later step fails. */
export interface Task extends Work {
  readonly repository: Repository;
  readonly slot: Slot;
  entry: Entry;
  patch?: Buffer;
}
