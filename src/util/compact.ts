const NOTHING: readonly never[] = [];

/** For a list that is kept by the thousand. One that grew by `push` has room for 17 items. */
export function compact<T>(items: readonly T[]): readonly T[] {
  return items.length === 0 ? NOTHING : items.slice();
}
