import { BatchError } from "../batch-error.js";
import { plainName, type Repository } from "../list/repository.js";
import {
  differenceBetween,
  FORMAT,
  type Listed,
  type Manifest,
  type RunSettings,
  withDistinctNames,
} from "./manifest.js";
import type { Store } from "./store.js";

export interface Plan {
  /** The whole list, before sharding. */
  readonly repositories: readonly Repository[];
  readonly shard: Shard;
  readonly settings: RunSettings;
  readonly resume: boolean;
}

/** Records in the store what the run is about to do. Without `resume`, an earlier run's files are removed. */
export function recordPlan(store: Store, { repositories, shard, settings, resume }: Plan): Manifest {
  // Naming comes before sharding, so that all shards agree.
  const named = withDistinctNames(
    repositories.map((repository, position) => {
      return { id: repository.id, name: plainName(repository), repo: repository.label, position };
    }),
  );
  const wanted = named.filter(({ id }) => isInShard(id, shard));
  const shards = { count: shard.count, indexes: [shard.index] };
  const fresh: Manifest = { format: FORMAT, settings, shards, repositories: wanted };

  const earlier = store.readManifest();
  if (earlier && resume) return continueFrom(store, earlier, fresh);
  for (const listed of [...(earlier?.repositories ?? []), ...wanted]) store.forget(listed);
  store.writeManifest(fresh);
  return fresh;
}

function continueFrom(store: Store, earlier: Manifest, fresh: Manifest): Manifest {
  const difference = differenceBetween(earlier.settings, fresh.settings);
  if (difference) {
    throw new BatchError(
      `${store.folder}: cannot resume, as that run and this one differ in ${difference}; repeat its flags, or drop --resume`,
    );
  }

  const earlierNames = new Map(earlier.repositories.map(({ id, name }) => [id, name]));
  const added = fresh.repositories.filter(({ id }) => !earlierNames.has(id));
  const addedNames = withDistinctNames(added, [...earlierNames.values()]).map(({ id, name }) => [id, name] as const);
  const names = new Map([...earlierNames, ...addedNames]);
  const wanted = fresh.repositories.map((listed): Listed => ({ ...listed, name: names.get(listed.id) ?? listed.name }));

  // Work that was done stays in the report, even if its repository has left the list.
  const wantedIds = new Set(wanted.map(({ id }) => id));
  const unlisted = earlier.repositories.filter(({ id }) => !wantedIds.has(id));
  const kept = new Set(unlisted.filter((listed) => store.isFinished(listed)));
  for (const listed of unlisted) if (!kept.has(listed)) store.forget(listed);

  const manifest = { ...fresh, repositories: [...wanted, ...kept] };
  store.writeManifest(manifest);
  return manifest;
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0, ...extra] = text.split("/").map(Number);
  if (extra.length > 0 || !Number.isSafeInteger(index) || !Number.isSafeInteger(count) || index < 1 || index > count) {
    throw new BatchError(`--shard takes I/N with I from 1 to N, such as 2/8, not "${text}"`);
  }
  return { index, count };
}

/** Depends on the id alone, so a repository stays in its shard when the list is reordered or grows. */
function isInShard(id: string, shard: Shard): boolean {
  return Number.parseInt(id.slice(0, 12), 16) % shard.count === shard.index - 1;
}
