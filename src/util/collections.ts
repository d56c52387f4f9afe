interface Table<Key, T> {
  has(key: Key): boolean;
  get(key: Key): T | undefined;
  set(key: Key, value: T): unknown;
}

/** What `compute` gave for this key the first time. For what rests on the evaluator, use `PythonFile.derived`. */
export function remembered<Key, T>(values: Table<Key, T>, key: Key, compute: () => T): T {
  const known = values.get(key);
  if (known !== undefined || values.has(key)) return known as T;
  const value = compute();
  values.set(key, value);
  return value;
}

/** A function that gives what `compute` gave the first time. */
export function once<T>(compute: () => T): () => T {
  let known: { readonly value: T } | undefined;
  return () => (known ??= { value: compute() }).value;
}

/** Adds `value` to the list that `lists` has for `key`. */
export function addTo<Key, T>(lists: Table<Key, T[]>, key: Key, value: T): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** As `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Key, T>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** `start`, and all that `next` leads to from there: each once, and the nearest first. */
export function reachable<T>(start: T, next: (item: T) => Iterable<T>): T[] {
  const found = new Set([start]);
  for (const item of found) for (const other of next(item)) found.add(other);
  return [...found];
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** For a table whose keys are lists of words, as in `{ "list List": ..., "set Set": ... }`. */
export function byEachWord<T>(table: Readonly<Record<string, T>>): ReadonlyMap<string, T> {
  return new Map(Object.entries(table).flatMap(([words, value]) => words.split(" ").map((word) => [word, value])));
}

/** The item, if there is just one. */
export function onlyItem<T>(items: readonly T[] | undefined): T | undefined {
  return items?.length === 1 ? items[0] : undefined;
}

const NOTHING: readonly never[] = [];

/**
 * A list that grew by `push` has room for 17 items. Without this copy, the syntax of a file with 30,000 fixes does not
 * fit in a heap of 160 MB.
 */
export function compact<T>(items: readonly T[]): readonly T[] {
  return items.length === 0 ? NOTHING : items.slice();
}

/** Parts the items so that two which share a key, also by way of others, are together. Each part keeps their order. */
export function connected<T>(items: readonly T[], keysOf: (item: T) => Iterable<unknown>): T[][] {
  const parents = items.map((_, index) => index);
  const rootOf = (index: number): number => {
    let at = index;
    while (parents[at] !== at) at = parents[at] = parents[parents[at] as number] as number;
    return at;
  };
  const holders = new Map<unknown, number>();
  for (const [index, item] of items.entries()) {
    for (const key of keysOf(item)) {
      parents[rootOf(index)] = rootOf(holders.get(key) ?? index);
      holders.set(key, index);
    }
  }
  const parts = groupBy(items.keys(), rootOf);
  return [...parts.values()].map((indexes) => indexes.map((index) => items[index] as T));
}
