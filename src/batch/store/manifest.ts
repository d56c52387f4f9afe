import { isDeepStrictEqual } from "node:util";
import { BatchError } from "../batch-error.js";

/** Raise this when an earlier release would misread the folder, and keep reading every earlier format. */
export const FORMAT = 1;

export type Action = "preview" | "write" | "branch";

/** What decides a repository's result. Results are combined only if theirs are equal. */
export interface RunSettings {
  readonly action: Action;
  /** By long flag name. Flags that were not given are absent. */
  readonly flags: Readonly<Record<string, unknown>>;
}

export interface Listed {
  readonly id: string;
  /** The name of its patch file. */
  readonly name: string;
  readonly repo: string;
  /** Its place in the whole list, which lets a merge restore the order. */
  readonly position: number;
}

/** The contents of `run.json`, which is written before any repository is touched. */
export interface Manifest {
  readonly format: typeof FORMAT;
  readonly settings: RunSettings;
  /** Which parts of the list the folder covers. All of it is 1 of 1. */
  readonly shards: { readonly count: number; readonly indexes: readonly number[] };
  readonly repositories: readonly Listed[];
}

export function parseManifest(value: unknown, file: string): Manifest {
  if (isObject(value) && typeof value.format === "number" && value.format > FORMAT) {
    throw new BatchError(
      `${file}: format ${value.format} is from a later kwfix, and this one reads up to format ${FORMAT}; upgrade kwfix`,
    );
  }
  if (!isManifest(value)) throw new BatchError(`${file}: not the record of a kwfix batch run`);
  return value;
}

/** Names the first difference, such as "--branch". */
export function differenceBetween(a: RunSettings, b: RunSettings): string | undefined {
  if (a.action !== b.action) return `action (${a.action} and ${b.action})`;
  const flag = Object.keys({ ...a.flags, ...b.flags }).find((key) => !isDeepStrictEqual(a.flags[key], b.flags[key]));
  return flag && `--${flag}`;
}

function isManifest(value: unknown): value is Manifest {
  if (!isObject(value)) return false;
  const { format, settings, shards, repositories } = value;
  return (
    format === FORMAT &&
    isObject(settings) &&
    ["preview", "write", "branch"].includes(String(settings.action)) &&
    isObject(settings.flags) &&
    isObject(shards) &&
    Number.isSafeInteger(shards.count) &&
    Array.isArray(shards.indexes) &&
    Array.isArray(repositories) &&
    repositories.every(isListed)
  );
}

function isListed(value: unknown): value is Listed {
  return (
    isObject(value) &&
    isFileName(value.id) &&
    isFileName(value.name) &&
    typeof value.repo === "string" &&
    typeof value.position === "number"
  );
}

// Folders are downloaded from CI, and a name must not lead out of them.
function isFileName(value: unknown): boolean {
  return typeof value === "string" && value !== "" && !value.includes("/") && !value.includes("\\");
}

/** Adds the id to each name that is shared or `taken`. Case is ignored, as some file systems do. */
export function withDistinctNames<T extends Listed>(items: readonly T[], taken: readonly string[] = []): T[] {
  const uses = new Map<string, number>();
  for (const name of [...taken, ...items.map((item) => item.name)]) {
    uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
  }
  return items.map((item) =>
    uses.get(item.name.toLowerCase()) === 1 ? item : { ...item, name: `${item.name}-${item.id}` },
  );
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
