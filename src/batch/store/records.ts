import { type Entry, STATUSES } from "../entry.js";
import { isObject } from "./manifest.js";

/** Saved before a step that cannot be taken back, so that a resumed run knows what a killed one was doing. */
export interface Checkpoint {
  /** Files were about to be rewritten in place. */
  readonly rewrite?: {
    readonly entry: Entry;
    /** In base64. */
    readonly patch: string;
    /** The SHA-256 of each file's new content. Here and below, a moved file goes by its new path. */
    readonly hashes: Readonly<Record<string, string>>;
    /** With `--format-command`: each file's earlier content in base64, by path, from which the patch is made. */
    readonly originals?: Readonly<Record<string, string>>;
  };
  /** A commit passed the `--verify` command with this SHA-256. */
  readonly verified?: { readonly commit: string; readonly command: string };
}

export function isEntry(value: unknown): value is Entry {
  if (!isObject(value)) return false;
  const { repo, status, reason, patch, branch, summary, findings, errors, targets = [], skippedGenerated = [] } = value;
  const { moves = [], unmatchedRenames = [] } = value;
  return (
    typeof repo === "string" &&
    STATUSES.some((known) => known === status) &&
    [reason, patch].every((text) => text === null || typeof text === "string") &&
    (branch === undefined || hasStrings(branch, "name", "commit")) &&
    Array.isArray(targets) &&
    targets.every(isTarget) &&
    [skippedGenerated, unmatchedRenames].every(
      (list) => Array.isArray(list) && list.every((it) => typeof it === "string"),
    ) &&
    isObject(summary) &&
    [summary.files, summary.changed, summary.fixed, summary.left, summary.errors].every(Number.isSafeInteger) &&
    Array.isArray(findings) &&
    findings.every((finding) => hasStrings(finding, "path", "message", "rule") && hasValidEdits(finding)) &&
    Array.isArray(moves) &&
    moves.every((move) => hasStrings(move, "path", "to", "group")) &&
    Array.isArray(errors) &&
    errors.every((error) => hasStrings(error, "path", "message"))
  );
}

export function isCheckpoint(value: unknown): value is Checkpoint {
  if (!isObject(value)) return false;
  const { rewrite, verified } = value;
  return (
    (verified === undefined || isObject(verified)) &&
    (rewrite === undefined ||
      (isObject(rewrite) &&
        isEntry(rewrite.entry) &&
        typeof rewrite.patch === "string" &&
        isObject(rewrite.hashes) &&
        isOriginals(rewrite.originals)))
  );
}

function isOriginals(value: unknown): boolean {
  return value === undefined || (isObject(value) && Object.values(value).every((text) => typeof text === "string"));
}

function hasValidEdits(finding: unknown): boolean {
  const { edits = [], fileEdits = [] } = isObject(finding) ? finding : {};
  return [edits, fileEdits].every((list) => Array.isArray(list) && list.every((edit) => hasStrings(edit, "text")));
}

function isTarget(value: unknown): boolean {
  return isObject(value) && [value.version, value.source].every((text) => text === null || typeof text === "string");
}

function hasStrings(value: unknown, ...keys: string[]): boolean {
  return isObject(value) && keys.every((key) => typeof value[key] === "string");
}
