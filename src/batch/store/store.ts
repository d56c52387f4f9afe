// An `--out` folder. Results live there and not in memory.
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import * as v from "valibot";
import { tryLock, unlock } from "../../files/disk/lock.js";
import { valueAt } from "../../files/documents/data.js";
import { asFailed, emptyEntry, type Entry } from "../entry.js";
import { explained } from "../errors.js";
import { makeTemporaryFolder } from "../temporary.js";
import { CHECKPOINT, ENTRY, FORMAT, type Listed, MANIFEST, type Manifest } from "./records.js";

const JSON_TEXT = v.pipe(v.string(), v.parseJson());

/** Unlike other errors, it ends the whole run: if results cannot be stored, no more repositories may be changed. */
export class StoreError extends Error {}

/** Calls `use` with the `--out` folder, locked against other runs, or with a temporary one if there is none. */
export async function withOutFolder<T>(out: string | undefined, use: (folder: string) => Promise<T>): Promise<T> {
  const folder = out ?? makeTemporaryFolder("kwfix-batch-");
  const lock = path.join(folder, "run.lock");
  const isOurs = explained(`${folder}: cannot use it as the output folder`, () => {
    makeFolder(folder);
    return tryLock(lock);
  });
  if (!isOurs) throw new Error(`${folder}: another run is writing here; give each its own --out, or delete ${lock}`);
  try {
    return await use(folder);
  } finally {
    if (out === undefined) rmSync(folder, { recursive: true, force: true });
    else unlock(lock);
  }
}

/** A run, as its folder records it. */
export class Store {
  /** In the order of the manifest. */
  readonly slots: readonly Slot[];

  constructor(
    readonly folder: string,
    readonly manifest: Manifest,
  ) {
    this.slots = manifest.repositories.map((listed) => new Slot(folder, listed));
  }

  /** The run that is stored in `folder`, if any. */
  static open(folder: string): Store | undefined {
    const file = new StoredFile(folder, "run.json");
    if (!file.exists()) return undefined;
    const value = explained(`${file.path}: cannot read it`, (): unknown => JSON.parse(readFileSync(file.path, "utf8")));
    if (v.is(MANIFEST, value)) return new Store(folder, value);
    const format = valueAt(value, "format");
    const isLater = typeof format === "number" && format > FORMAT;
    const upgrade = `is from a later kwfix, and this one reads up to format ${FORMAT}; upgrade kwfix`;
    throw new Error(`${file.path}: ${isLater ? `format ${format} ${upgrade}` : "not the record of a kwfix batch run"}`);
  }

  /** Writes the manifest. Until the run writes its own reports, those of the last one would mislead. */
  begin(toForget: readonly Slot[]): this {
    const ofSlots = toForget.flatMap(({ result, patch, checkpoint }) => [result, patch, checkpoint]);
    for (const file of [...ofSlots, this.file("report.json"), this.file("report.md")]) file.remove();
    this.file("run.json").write([`${JSON.stringify(this.manifest, null, 2)}\n`]);
    return this;
  }

  file(name: "run.json" | "report.json" | "report.md"): StoredFile {
    return new StoredFile(this.folder, name);
  }

  /** One at a time. A repository without a result has failed. */
  *entries(): Generator<Entry> {
    const unfinished = "not finished; run again with --resume";
    for (const { result, listed } of this.slots) yield result.read() ?? asFailed(emptyEntry(listed.repo), unfinished);
  }
}

/** The files of one repository. */
export class Slot {
  readonly result: StoredRecord<typeof ENTRY>;
  readonly checkpoint: StoredRecord<typeof CHECKPOINT>;
  readonly patch: StoredFile;

  constructor(
    folder: string,
    readonly listed: Listed,
  ) {
    this.result = new StoredRecord(folder, `results/${listed.id}.json`, ENTRY);
    this.checkpoint = new StoredRecord(folder, `checkpoints/${listed.id}.json`, CHECKPOINT);
    this.patch = new StoredFile(folder, `patches/${listed.name}.patch`);
  }

  isFinished(): boolean {
    const result = this.result.read();
    return result !== undefined && result.status !== "failed";
  }

  /** Whether a resumed run passes over it. File errors get another try, unless that would replace a patch. */
  isSettled(): boolean {
    const result = this.result.read();
    if (result === undefined || result.status === "failed") return false;
    return result.patch ? this.patch.exists() : result.errors.length === 0;
  }

  /** The result goes last, as it is what marks the repository as finished. */
  finish(entry: Entry, patch: Buffer | undefined): void {
    if (patch) this.patch.write([patch]);
    this.result.save({ ...entry, patch: patch ? this.patch.name : null });
  }
}

/** It appears whole or not at all. */
class StoredFile {
  readonly path: string;

  constructor(
    folder: string,
    readonly name: string,
  ) {
    this.path = path.join(folder, name);
  }

  /** Most files that are asked for are missing, and an error for each would be slow. */
  exists(): boolean {
    return statSync(this.path, { throwIfNoEntry: false }) !== undefined;
  }

  bytes(): Buffer {
    return this.trying("read", () => readFileSync(this.path));
  }

  write(parts: Iterable<string | Buffer>): void {
    const copy = `${this.path}.tmp`;
    this.trying("write", () => {
      makeFolder(path.dirname(copy));
      let count = 0;
      for (const part of parts) writeFileSync(copy, part, { flag: count++ === 0 ? "w" : "a" });
      renameSync(copy, this.path);
    });
  }

  remove(): void {
    if (this.exists()) rmSync(this.path, { force: true });
  }

  protected trying<T>(verb: string, action: () => T): T {
    return explained(`${this.path}: cannot ${verb} it`, action, StoreError);
  }
}

class StoredRecord<Schema extends v.GenericSchema> extends StoredFile {
  constructor(
    folder: string,
    name: string,
    private readonly schema: Schema,
  ) {
    super(folder, name);
  }

  /** A damaged record counts as none, so that its work is done again. */
  read(): v.InferInput<Schema> | undefined {
    if (!this.trying("read", () => this.exists())) return undefined;
    const json = v.safeParse(JSON_TEXT, this.bytes().toString());
    return json.success && v.is(this.schema, json.output) ? json.output : undefined;
  }

  save(value: v.InferInput<Schema>): void {
    this.write([`${JSON.stringify(value)}\n`]);
  }
}

function makeFolder(folder: string): void {
  // With a relative path in a working directory that is gone, Node would try for ever.
  mkdirSync(path.resolve(folder), { recursive: true });
}
