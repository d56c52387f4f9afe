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
export function startAnew(folder: string, manifest: Manifest): Store {
  const store = new Store(folder, manifest);
  return store.begin([...(Store.open(folder)?.slots ?? []), ...store.slots]);
}

export function resume(folder: string, fresh: Manifest): Store {
  const earlier = Store.open(folder);
  if (!earlier) return startAnew(folder, fresh);
  const difference = differenceBetween(earlier.manifest.settings, fresh.settings);
  if (difference) {
    const advice = "repeat its flags, or drop --resume";
    throw new Error(`${folder}: cannot resume, as that run and this one differ in ${difference}; ${advice}`);
  }

  const names = new Map(earlier.manifest.repositories.map(({ id, name }) => [id, name]));
  const added = fresh.repositories.filter(({ id }) => !names.has(id));
  for (const { id, name } of withDistinctNames(added, earlier.manifest.repositories)) names.set(id, name);
  const wanted = new Map(fresh.repositories.map((it) => [it.id, { ...it, name: names.get(it.id) ?? it.name }]));

  // Work that was done stays in the report, even if its repository has left the list.
  const unlisted = earlier.slots.filter(({ listed }) => !wanted.has(listed.id));
  const kept = unlisted.filter((slot) => slot.isFinished()).map(({ listed }) => listed);
  const store = new Store(folder, { ...fresh, repositories: [...wanted.values(), ...kept] });
  return store.begin(unlisted.filter((slot) => !slot.isFinished()));
}

/** Fills `target` from the folders of shards. They are read through before anything is written. */
export function mergeInto(target: string, folders: readonly string[]): Store {
  const parts = folders.map((folder) => openShard(folder, target));
  if (!parts[0]) throw new Error("--merge needs the --out folders of the shards");
  const { settings, shards } = parts[0].manifest;

  const sources = new Map<string, Slot>();
  for (const { folder, manifest, slots } of parts) {
    const isSameSplit = manifest.shards.count === shards.count;
    const difference = isSameSplit ? differenceBetween(settings, manifest.settings) : "the N of --shard";
    if (difference) throw new Error(`cannot merge ${folders[0]} and ${folder}, as they differ in ${difference}`);
    // When a shard was run again, the later folder wins, unless only the earlier one finished the repository.
    for (const slot of slots) {
      if (!sources.get(slot.listed.id)?.isFinished() || slot.isFinished()) sources.set(slot.listed.id, slot);
    }
  }
  const inOrder = [...sources.values()].sort((a, b) => a.listed.position - b.listed.position);
  inOrder.forEach(requireWhole);

  const indexes = [...new Set(parts.flatMap(({ manifest }) => manifest.shards.indexes))].sort((a, b) => a - b);
  const repositories = withDistinctNames(inOrder.map(({ listed }) => listed));
  const store = startAnew(target, { format: FORMAT, settings, shards: { ...shards, indexes }, repositories });
  for (const slot of store.slots) copy(sources.get(slot.listed.id) as Slot, slot);
  return store;
}

/** Such as "shards 2, 5 of 8 are missing". */
export function describeMissingShards({ shards: { count, indexes } }: Manifest): string | undefined {
  const missing = Array.from({ length: count }, (_, index) => index + 1).filter((index) => !indexes.includes(index));
  if (missing.length === 0) return undefined;
  const [noun, verb] = missing.length === 1 ? ["shard", "is"] : ["shards", "are"];
  return `${noun} ${missing.join(", ")} of ${count} ${verb} missing`;
}

function openShard(folder: string, target: string): Store {
  const store = Store.open(folder);
  if (!store) throw new Error(`${folder}: not the --out folder of a batch run, as it has no run.json`);
  if (realpathSync.native(folder) !== realpathSync.native(target)) return store;
  throw new Error(`${folder}: cannot merge a folder into itself; give --out another one`);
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
