import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import { valueAt } from "../../files/documents/data.js";
import { BatchError } from "../batch-error.js";

/** Raise this when an earlier release would misread the folder, and keep reading every earlier format. */
export const FORMAT = 1;

// Folders are downloaded from CI, and a name must not lead out of them.
const FILE_NAME = v.pipe(v.string(), v.regex(/^[^/\\]+$/));

const LISTED = v.object({
  id: FILE_NAME,
  /** The name of its patch file. */
  name: FILE_NAME,
  repo: v.string(),
  /** Its place in the whole list, which lets a merge restore the order. */
  position: v.number(),
});

const MANIFEST = v.object({
  format: v.literal(FORMAT),
  /** What decides a repository's result. Results are combined only if theirs are equal. */
  settings: v.object({
    action: v.picklist(["preview", "write", "branch"]),
    /** By long flag name. Flags that were not given are absent. */
    flags: v.record(v.string(), v.unknown()),
  }),
  /** Which parts of the list the folder covers. All of it is 1 of 1. */
  shards: v.object({ count: v.pipe(v.number(), v.safeInteger()), indexes: v.array(v.number()) }),
  repositories: v.array(LISTED),
});

/** The contents of `run.json`, which is written before any repository is touched. */
export type Manifest = v.InferOutput<typeof MANIFEST>;
export type Listed = v.InferOutput<typeof LISTED>;
export type RunSettings = Manifest["settings"];
export type Action = RunSettings["action"];

export function parseManifest(value: unknown, file: string): Manifest {
  const format = valueAt(value, "format");
  if (typeof format === "number" && format > FORMAT) {
    throw new BatchError(
      `${file}: format ${format} is from a later kwfix, and this one reads up to format ${FORMAT}; upgrade kwfix`,
    );
  }
  if (!v.is(MANIFEST, value)) throw new BatchError(`${file}: not the record of a kwfix batch run`);
  return value;
}

/** Names the first difference, such as "--branch". */
export function differenceBetween(a: RunSettings, b: RunSettings): string | undefined {
  if (a.action !== b.action) return `action (${a.action} and ${b.action})`;
  const flag = Object.keys({ ...a.flags, ...b.flags }).find((key) => !isDeepStrictEqual(a.flags[key], b.flags[key]));
  return flag && `--${flag}`;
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
