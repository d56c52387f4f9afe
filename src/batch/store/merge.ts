import { realpathSync } from "node:fs";
import { BatchError } from "../batch-error.js";
import { differenceBetween, FORMAT, type Listed, type Manifest, withDistinctNames } from "./manifest.js";
import { Store } from "./store.js";

interface Part {
  readonly store: Store;
  readonly manifest: Manifest;
}

interface Source extends Listed {
  readonly store: Store;
  readonly original: Listed;
}

/** Fills `target` from the folders of shards. They are read through before anything is written. */
export function mergeInto(target: Store, folders: readonly string[]): Manifest {
  const parts = folders.map((folder) => openPart(folder, target));
  const [first] = parts;
  if (!first) throw new BatchError("--merge needs the --out folders of the shards");
  for (const part of parts) requireSameRun(first, part);

  const sources = withDistinctNames(chooseSources(parts).sort((a, b) => a.position - b.position));
  for (const { store, original } of sources) store.requireWhole(original);
  const indexes = [...new Set(parts.flatMap(({ manifest }) => manifest.shards.indexes))].sort((a, b) => a - b);
  const manifest: Manifest = {
    format: FORMAT,
    settings: first.manifest.settings,
    shards: { count: first.manifest.shards.count, indexes },
    repositories: sources.map(({ id, name, repo, position }) => ({ id, name, repo, position })),
  };

  for (const listed of [...(target.readManifest()?.repositories ?? []), ...sources]) target.forget(listed);
  target.writeManifest(manifest);
  for (const source of sources) {
    const entry = source.store.readResult(source.original);
    const checkpoint = source.store.readCheckpoint(source.original);
    if (checkpoint) target.writeCheckpoint(source, checkpoint);
    if (entry) target.writeResult(source, entry, source.store.readPatch(source.original));
  }
  return manifest;
}

/** Such as "shards 2, 5 of 8 are missing". */
export function describeMissingShards({ shards: { count, indexes } }: Manifest): string | undefined {
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter((index) => !indexes.includes(index));
  if (missing.length === 0) return undefined;
  const [noun, verb] = missing.length === 1 ? ["shard", "is"] : ["shards", "are"];
  return `${noun} ${missing.join(", ")} of ${count} ${verb} missing`;
}

function openPart(folder: string, target: Store): Part {
  const store = new Store(folder);
  const manifest = store.readManifest();
  if (!manifest) throw new BatchError(`${folder}: not the --out folder of a batch run, as it has no run.json`);
  if (realpathSync.native(folder) === realpathSync.native(target.folder)) {
    throw new BatchError(`${folder}: cannot merge a folder into itself; give --out another one`);
  }
  return { store, manifest };
}

function requireSameRun(a: Part, b: Part): void {
  const countsDiffer = a.manifest.shards.count !== b.manifest.shards.count;
  const difference = countsDiffer ? "the N of --shard" : differenceBetween(a.manifest.settings, b.manifest.settings);
  if (difference) {
    throw new BatchError(`cannot merge ${a.store.folder} and ${b.store.folder}, as they differ in ${difference}`);
  }
}

/** When a shard was run again, the later folder wins, unless only the earlier one finished the repository. */
function chooseSources(parts: readonly Part[]): Source[] {
  const chosen = new Map<string, Source>();
  for (const { store, manifest } of parts) {
    for (const listed of manifest.repositories) {
      const earlier = chosen.get(listed.id);
      if (!store.isFinished(listed) && earlier?.store.isFinished(earlier.original)) continue;
      chosen.set(listed.id, { ...listed, store, original: listed });
    }
  }
  return [...chosen.values()];
}
