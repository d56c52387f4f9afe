// What a run's manifest lists: a new list, that of a resumed run, or those of shards that are merged.
import { realpathSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../util/collections.js";
import { plainName, type Repository } from "../list/repository.js";
import { FORMAT, type Listed, type Manifest, type Settings } from "./records.js";
import { type Slot, Store } from "./store.js";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

/** `repositories` is the whole list. Naming comes before sharding, so that all shards agree. */
export function manifestOf(repositories: readonly Repository[], settings: Settings, { index, count }: Shard): Manifest {
  const all = repositories.map((it, position) => ({ id: it.id, name: plainName(it), repo: it.label, position }));
  // It depends on the id alone, so a repository stays in its shard when the list is reordered or grows.
  const isInShard = ({ id }: Listed): boolean => Number.parseInt(id.slice(0, 12), 16) % count === index - 1;
  const shards = { count, indexes: [index] };
  return { format: FORMAT, settings, shards, repositories: withDistinctNames(all).filter(isInShard) };
}

/** Removes the files of an earlier run. */
export function startAnew(store: Store, manifest: Manifest): Manifest {
  return store.begin(manifest, [...(store.readManifest()?.repositories ?? []), ...manifest.repositories]);
}

export function resume(store: Store, fresh: Manifest): Manifest {
  const earlier = store.readManifest();
  if (!earlier) return startAnew(store, fresh);
  const difference = differenceBetween(earlier.settings, fresh.settings);
  if (difference) {
    const advice = "repeat its flags, or drop --resume";
    throw new Error(`${store.folder}: cannot resume, as that run and this one differ in ${difference}; ${advice}`);
  }

  const earlierIds = new Set(earlier.repositories.map(({ id }) => id));
  const added = fresh.repositories.filter(({ id }) => !earlierIds.has(id));
  const named = [...earlier.repositories, ...withDistinctNames(added, earlier.repositories)];
  const names = new Map(named.map(({ id, name }) => [id, name]));
  const wanted = new Map(fresh.repositories.map((it) => [it.id, { ...it, name: names.get(it.id) ?? it.name }]));

  // Work that was done stays in the report, even if its repository has left the list.
  const unlisted = earlier.repositories.filter(({ id }) => !wanted.has(id));
  const byIsFinished = groupBy(unlisted, (listed) => store.slotOf(listed).isFinished());
  const repositories = [...wanted.values(), ...(byIsFinished.get(true) ?? [])];
  return store.begin({ ...fresh, repositories }, byIsFinished.get(false) ?? []);
}

/** Fills `target` from the folders of shards. They are read through before anything is written. */
export function mergeInto(target: Store, folders: readonly string[]): Manifest {
  const parts = folders.map((folder) => openShard(new Store(folder), target));
  const [first] = parts;
  if (!first) throw new Error("--merge needs the --out folders of the shards");

  const sources = new Map<string, Slot>();
  for (const { store, settings, shards, repositories } of parts) {
    const difference =
      shards.count === first.shards.count ? differenceBetween(first.settings, settings) : "the N of --shard";
    if (difference) throw new Error(`cannot merge ${folders[0]} and ${store.folder}, as they differ in ${difference}`);
    for (const listed of repositories) {
      // When a shard was run again, the later folder wins, unless only the earlier one finished the repository.
      const slot = store.slotOf(listed);
      if (!sources.get(listed.id)?.isFinished() || slot.isFinished()) sources.set(listed.id, slot);
    }
  }
  const inOrder = [...sources.values()].sort((a, b) => a.listed.position - b.listed.position);
  inOrder.forEach(requireWhole);

  const indexes = [...new Set(parts.flatMap(({ shards }) => shards.indexes))].sort((a, b) => a - b);
  const shards = { count: first.shards.count, indexes };
  const repositories = withDistinctNames(inOrder.map(({ listed }) => listed));
  const manifest = startAnew(target, { format: FORMAT, settings: first.settings, shards, repositories });
  for (const listed of repositories) copy(sources.get(listed.id) as Slot, target.slotOf(listed));
  return manifest;
}

/** Such as "shards 2, 5 of 8 are missing". */
export function describeMissingShards({ shards: { count, indexes } }: Manifest): string | undefined {
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter((index) => !indexes.includes(index));
  if (missing.length === 0) return undefined;
  const [noun, verb] = missing.length === 1 ? ["shard", "is"] : ["shards", "are"];
  return `${noun} ${missing.join(", ")} of ${count} ${verb} missing`;
}

function openShard(store: Store, target: Store): Manifest & { store: Store } {
  const manifest = store.readManifest();
  if (!manifest) throw new Error(`${store.folder}: not the --out folder of a batch run, as it has no run.json`);
  if (realpathSync.native(store.folder) === realpathSync.native(target.folder)) {
    throw new Error(`${store.folder}: cannot merge a folder into itself; give --out another one`);
  }
  return { ...manifest, store };
}

/** Fails if the result is damaged or its patch is lost. */
function requireWhole({ result, patch }: Slot): void {
  const entry = result.read();
  if (entry?.patch) patch.bytes();
  if (entry || !result.exists()) return;
  throw new Error(`${result.path}: the record is damaged; run that shard again with --resume`);
}

function copy(from: Slot, to: Slot): void {
  const [checkpoint, entry] = [from.checkpoint.read(), from.result.read()];
  if (checkpoint) to.checkpoint.save(checkpoint);
  if (entry) to.finish(entry, entry.patch ? from.patch.bytes() : undefined);
}

/** Names the first difference, such as "--branch". */
function differenceBetween(a: Settings, b: Settings): string | undefined {
  if (a.action !== b.action) return `action (${a.action} and ${b.action})`;
  const flag = Object.keys({ ...a.flags, ...b.flags }).find((key) => !isDeepStrictEqual(a.flags[key], b.flags[key]));
  return flag && `--${flag}`;
}

/** Adds the id to each name that is shared, also with one of `others`. Case is ignored, as some file systems do. */
function withDistinctNames(items: readonly Listed[], others: readonly Listed[] = []): Listed[] {
  const byName = groupBy([...others, ...items], ({ name }) => name.toLowerCase());
  const isShared = ({ name }: Listed): boolean => byName.get(name.toLowerCase())?.length !== 1;
  return items.map((item) => (isShared(item) ? { ...item, name: `${item.name}-${item.id}` } : item));
}
