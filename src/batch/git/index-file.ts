// What git tracks. Files go by their path from the root of the checkout.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { firstFew } from "../../report/terminal.js";
import type { Git } from "./git.js";

const SHA1_DIGITS = 40;

export interface IndexEntry {
  readonly mode: string;
  readonly blob: string;
  /** Set for a file that a sparse checkout leaves out. */
  readonly skipWorktree: boolean;
}

export type Index = ReadonlyMap<string, IndexEntry>;

export interface FileToStage extends IndexEntry {
  readonly name: string;
  readonly newName: string;
  /** How git is to store its new content. Absent if it only moves. */
  readonly storage?: "verbatim" | "converted";
}

export async function readIndex(git: Git): Promise<Index> {
  const records = await git.records(["ls-files", "-z", "-t", "--stage"]);
  return new Map(
    records.map((record) => {
      const tab = record.indexOf("\t");
      const [tag, mode = "", blob = ""] = record.slice(0, tab).split(" ");
      return [record.slice(tab + 1), { mode, blob, skipWorktree: tag === "S" }];
    }),
  );
}

/** Whether git stores just these bytes, with no line ends converted and no filter applied. */
export function storesVerbatim({ blob }: IndexEntry, bytes: Uint8Array): boolean {
  const hash = createHash(blob.length === SHA1_DIGITS ? "sha1" : "sha256");
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest("hex") === blob;
}

/** Stages tracked files, and returns the tree that results. */
export async function stage(git: Git, files: readonly FileToStage[]): Promise<string> {
  const stored = (storage: string): string[] => files.filter((it) => it.storage === storage).map((it) => it.newName);
  const newBlobs = new Map([
    ...(await blobsOf(git, stored("verbatim"), ["-w", "--no-filters"])),
    ...(await blobsOf(git, stored("converted"), ["-w"])),
  ]);
  const entries = files.map(({ name, newName, mode, blob }) => {
    // Mode 0 removes an entry.
    const removal = name === newName ? "" : `0 ${blob}\t${name}\0`;
    return `${removal}${mode} ${newBlobs.get(newName) ?? blob}\t${newName}\0`;
  });
  await git.run(["update-index", "-z", "--index-info"], { input: entries.join("") });
  return git.run(["write-tree"]);
}

/**
 * Fails if one of `files` is staged, edited or untracked. It compares content, because `git status` overlooks what it
 * was told to, and lists files that nobody edited if their attributes have changed.
 */
export async function requireCommitted(checkout: Git, files: readonly string[]): Promise<void> {
  const index = await readIndex(checkout);
  // What the repository itself ignores is rewritten only on request. The global list is unknown to discovery.
  const options = ["-c", "core.excludesFile=/dev/null"];
  const areTracked = files.every((file) => index.has(file));
  const uncommitted = new Set([
    ...(await checkout.records(["diff", "--cached", "--name-only", "-z", "--no-renames"])),
    ...(await editedAmong(checkout, files, index)),
    ...(areTracked ? [] : await checkout.records(["ls-files", "-z", "--others", "--exclude-standard"], { options })),
  ]);
  const blocked = files.filter((file) => uncommitted.has(file));
  if (blocked.length > 0) throw new Error(`uncommitted changes in ${firstFew(blocked)}; commit or stash them`);
}

async function editedAmong(checkout: Git, files: readonly string[], index: Index): Promise<string[]> {
  const at = (file: string): string => path.join(checkout.folder, file);
  const edited: string[] = [];
  const differing: string[] = [];
  for (const file of files) {
    const entry = index.get(file);
    if (!entry) continue;
    if (existsSync(at(file)) && statSync(at(file)).isFile()) {
      if (!storesVerbatim(entry, readFileSync(at(file)))) differing.push(file);
    } else if (!entry.skipWorktree) {
      edited.push(file);
    }
  }

  // The difference may be one that git makes, when it adds a file or when it checks one out.
  for (const [file, blobIfAdded] of await blobsOf(checkout, differing)) {
    if (blobIfAdded === index.get(file)?.blob) continue;
    // A file in a merge conflict has no such version.
    const checkedOut = await checkout.attempt(["cat-file", "--filters", `:0:${file}`]);
    if (checkedOut.status !== 0 || !checkedOut.stdout.equals(readFileSync(at(file)))) edited.push(file);
  }
  return edited;
}

/** The id of each file as a blob. */
async function blobsOf(git: Git, files: readonly string[], flags: string[] = []): Promise<Map<string, string>> {
  if (files.length === 0) return new Map();
  // This command has no -z, but reads names that are quoted as in C.
  const input = files.map((file) => `"${file.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"\n`).join("");
  const blobs = (await git.run(["hash-object", ...flags, "--stdin-paths"], { input })).split("\n");
  return new Map(files.map((file, at) => [file, blobs[at] as string]));
}
