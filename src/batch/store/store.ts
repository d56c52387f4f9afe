import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import path from "node:path";
import { causeOf } from "../../files/disk/errors.js";
import { tryLock, unlock } from "../../files/disk/lock.js";
import { BatchError } from "../batch-error.js";
import { asFailed, emptyEntry, type Entry } from "../entry.js";
import { makeTemporaryFolder } from "../temporary.js";
import { type Listed, type Manifest, parseManifest } from "./manifest.js";
import { type Checkpoint, isCheckpoint, isEntry } from "./records.js";

const MANIFEST = "run.json";
export const REPORT_JSON = "report.json";
export const REPORT_MARKDOWN = "report.md";
const UNFINISHED = "not finished; run again with --resume";

/** An `--out` folder. Results live there and not in memory, and each file appears whole or not at all. */
export class Store {
  constructor(readonly folder: string) {}

  readManifest(): Manifest | undefined {
    const value = this.readJson(MANIFEST);
    if (value instanceof SyntaxError) throw new BatchError(`${this.at(MANIFEST)}: cannot read it: ${value.message}`);
    return value === undefined ? undefined : parseManifest(value, this.at(MANIFEST));
  }

  writeManifest(manifest: Manifest): void {
    // Until this run writes its own, the reports of the last one would mislead.
    this.remove(REPORT_JSON, REPORT_MARKDOWN);
    this.write(MANIFEST, [`${JSON.stringify(manifest, null, 2)}\n`]);
  }

  readResult(listed: Listed): Entry | undefined {
    return this.readRecord(resultFile(listed), isEntry);
  }

  isFinished(listed: Listed): boolean {
    const result = this.readResult(listed);
    return result !== undefined && result.status !== "failed";
  }

  /** One at a time. A repository without a result has failed. */
  *entries(repositories: readonly Listed[]): Generator<Entry> {
    for (const listed of repositories) yield this.readResult(listed) ?? asFailed(emptyEntry(listed.repo), UNFINISHED);
  }

  readPatch(listed: Listed): Buffer | undefined {
    if (!this.readResult(listed)?.patch) return undefined;
    const file = this.at(patchFile(listed));
    try {
      return readFileSync(file);
    } catch (error) {
      throw new BatchError(`${file}: cannot read it: ${causeOf(error)}`);
    }
  }

  /** Fails if its result is damaged or its patch is lost. */
  requireWhole(listed: Listed): void {
    const file = this.at(resultFile(listed));
    if (existsSync(file) && !this.readResult(listed)) {
      throw new BatchError(`${file}: the record is damaged; run that shard again with --resume`);
    }
    this.readPatch(listed);
  }

  /** Whether a resumed run passes over it. File errors get another try, unless that would replace a patch. */
  isSettled(listed: Listed): boolean {
    const result = this.readResult(listed);
    if (result === undefined || result.status === "failed") return false;
    return result.patch ? existsSync(this.at(patchFile(listed))) : result.errors.length === 0;
  }

  /** The result goes last, as it is what marks the repository as finished. */
  writeResult(listed: Listed, entry: Entry, patch?: Buffer): void {
    if (patch) this.write(patchFile(listed), [patch]);
    this.write(resultFile(listed), [`${JSON.stringify({ ...entry, patch: patch ? patchFile(listed) : null })}\n`]);
  }

  /** Removes the patch and the checkpoint, where the result that was just written has no use for them. */
  removeLeftovers(listed: Listed, entry: Entry, patch?: Buffer): void {
    if (!patch) this.remove(patchFile(listed));
    if (entry.status !== "failed") this.remove(checkpointFile(listed));
  }

  readCheckpoint(listed: Listed): Checkpoint | undefined {
    return this.readRecord(checkpointFile(listed), isCheckpoint);
  }

  writeCheckpoint(listed: Listed, checkpoint: Checkpoint): void {
    this.write(checkpointFile(listed), [`${JSON.stringify(checkpoint)}\n`]);
  }

  forget(listed: Listed): void {
    this.remove(resultFile(listed), patchFile(listed), checkpointFile(listed));
  }

  write(name: string, parts: Iterable<string | Buffer>): void {
    const file = this.at(name);
    try {
      // With a relative path in a working directory that is gone, Node would try for ever.
      mkdirSync(path.resolve(path.dirname(file)), { recursive: true });
      const descriptor = openSync(`${file}.tmp`, "w");
      try {
        for (const part of parts) writeFileSync(descriptor, part);
      } finally {
        closeSync(descriptor);
      }
      renameSync(`${file}.tmp`, file);
    } catch (error) {
      throw error instanceof BatchError ? error : new BatchError(`${file}: cannot write it: ${causeOf(error)}`);
    }
  }

  /** A damaged record counts as none, so that its work is done again. */
  private readRecord<T>(name: string, isValid: (value: unknown) => value is T): T | undefined {
    const value = this.readJson(name);
    return !(value instanceof SyntaxError) && isValid(value) ? value : undefined;
  }

  /** Nothing for a file that is missing, and the SyntaxError for one that is damaged. */
  private readJson(name: string): unknown {
    try {
      return this.has(name) ? JSON.parse(readFileSync(this.at(name), "utf8")) : undefined;
    } catch (error) {
      if (error instanceof SyntaxError) return error;
      throw new BatchError(`${this.at(name)}: cannot read it: ${causeOf(error)}`);
    }
  }

  private remove(...names: string[]): void {
    for (const name of names) if (this.has(name)) rmSync(this.at(name), { force: true });
  }

  /** Most records that are asked for are missing, and an error for each would be slow. */
  private has(name: string): boolean {
    return statSync(this.at(name), { throwIfNoEntry: false }) !== undefined;
  }

  private at(name: string): string {
    return path.join(this.folder, name);
  }
}

function resultFile({ id }: Listed): string {
  return `results/${id}.json`;
}

function checkpointFile({ id }: Listed): string {
  return `checkpoints/${id}.json`;
}

function patchFile({ name }: Listed): string {
  return `patches/${name}.patch`;
}

/** Calls `use` with the `--out` folder, locked against other runs, or with a temporary one if there is none. */
export async function withStore<T>(out: string | undefined, use: (store: Store) => Promise<T>): Promise<T> {
  const folder = out ?? makeTemporaryFolder("kwfix-batch-");
  const lock = path.join(folder, "run.lock");
  const isOurs = await mkdir(path.resolve(folder), { recursive: true })
    .then(() => tryLock(lock))
    .catch((error: unknown) => {
      throw new BatchError(`${folder}: cannot use it as the output folder: ${causeOf(error)}`);
    });
  if (!isOurs) {
    throw new BatchError(`${folder}: another run is writing here; give each its own --out, or delete ${lock}`);
  }
  try {
    return await use(new Store(folder));
  } finally {
    if (out === undefined) await rm(folder, { recursive: true, force: true });
    else unlock(lock);
  }
}
