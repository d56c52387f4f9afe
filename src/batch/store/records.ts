// What a stored record must have to be read. Later releases may add keys.
import * as v from "valibot";
import type { Entry } from "../entry.js";

const text = v.string();
const count = v.pipe(v.number(), v.safeInteger());
const edits = v.optional(v.array(v.object({ text })));

/** Raise this when an earlier release would misread the folder, and keep reading every earlier format. */
export const FORMAT = 1;

// Folders are downloaded from CI, and a name must not lead out of them.
const fileName = v.pipe(text, v.regex(/^[^/\\]+$/));

const LISTED = v.object({
  id: fileName,
  /** The name of its patch file. */
  name: fileName,
  repo: text,
  /** Its place in the whole list, which lets a merge restore the order. */
  position: v.number(),
});

/** `run.json`, which is written before any repository is touched. */
export const MANIFEST = v.object({
  format: v.literal(FORMAT),
  /** What decides a repository's result. Results are combined only if theirs are equal. */
  settings: v.object({
    action: v.picklist(["preview", "write", "branch"]),
    /** By long flag name. Flags that were not given are absent. */
    flags: v.record(text, v.unknown()),
  }),
  /** Which parts of the list the folder covers. All of it is 1 of 1. */
  shards: v.object({ count, indexes: v.array(v.number()) }),
  repositories: v.array(LISTED),
});

const READABLE_ENTRY = v.object({
  repo: text,
  status: v.picklist(["changed", "unchanged", "failed"]),
  reason: v.nullable(text),
  patch: v.nullable(text),
  branch: v.optional(v.object({ name: text, commit: text })),
  summary: v.object({ files: count, changed: count, fixed: count, left: count, errors: count }),
  targets: v.optional(v.array(v.object({ version: v.nullable(text), source: v.nullable(text) }))),
  skippedGenerated: v.optional(v.array(text)),
  unmatchedRenames: v.optional(v.array(text)),
  findings: v.array(v.object({ path: text, message: text, rule: text, edits, fileEdits: edits })),
  moves: v.optional(v.array(v.object({ path: text, to: text, group: text }))),
  errors: v.array(v.object({ path: text, message: text })),
});

export const ENTRY = v.custom<Entry>((value) => v.is(READABLE_ENTRY, value));

/** Files were about to be rewritten in place. A moved file goes by its new path. */
const REWRITE = v.object({
  entry: ENTRY,
  /** In base64. */
  patch: text,
  /** The SHA-256 of each file's new content. */
  hashes: v.record(text, text),
  /** With `--format-command`: each file's earlier content in base64, from which the patch is made. */
  originals: v.optional(v.record(text, text)),
});

/** Saved before a step that cannot be taken back, so that a resumed run knows what a killed one was doing. */
export const CHECKPOINT = v.object({
  rewrite: v.optional(REWRITE),
  /** A commit passed the `--verify` command with this SHA-256. */
  verified: v.optional(v.object({ commit: text, command: text })),
});

export type Listed = v.InferOutput<typeof LISTED>;
export type Manifest = v.InferOutput<typeof MANIFEST>;
export type Settings = Manifest["settings"];
export type Action = Settings["action"];
export type Rewrite = v.InferOutput<typeof REWRITE>;
