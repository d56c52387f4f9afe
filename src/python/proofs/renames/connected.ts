import { groupBy } from "../../../util/collections.js";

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
