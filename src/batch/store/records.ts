// What a stored record must have to be read. Later releases may add keys.
import * as v from "valibot";
import { type Entry, STATUSES } from "../entry.js";

const text = v.string();
const count = v.pipe(v.number(), v.safeInteger());
const edits = v.optional(v.array(v.object({ text })));

const ENTRY = v.object({
  repo: text,
  status: v.picklist(STATUSES),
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

/** Files were about to be rewritten in place. A moved file goes by its new path. */
const REWRITE = v.object({
  entry: v.custom<Entry>(isEntry),
  /** In base64. */
  patch: text,
  /** The SHA-256 of each file's new content. */
  hashes: v.record(text, text),
  /** With `--format-command`: each file's earlier content in base64, from which the patch is made. */
  originals: v.optional(v.record(text, text)),
});

const CHECKPOINT = v.object({
  rewrite: v.optional(REWRITE),
  /** A commit passed the `--verify` command with this SHA-256. */
  verified: v.optional(v.object({ commit: text, command: text })),
});

export type Rewrite = v.InferOutput<typeof REWRITE>;

/** Saved before a step that cannot be taken back, so that a resumed run knows what a killed one was doing. */
export type Checkpoint = v.InferOutput<typeof CHECKPOINT>;

export function isEntry(value: unknown): value is Entry {
  return v.is(ENTRY, value);
}

export function isCheckpoint(value: unknown): value is Checkpoint {
  return v.is(CHECKPOINT, value);
}
