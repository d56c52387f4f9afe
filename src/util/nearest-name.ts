export interface Nearest {
  readonly name: string;
  /** How many edits lead to it. */
  readonly distance: number;
  /** Whether at most half of it is spelled differently. */
  readonly isClose: boolean;
}

/** The known name that the fewest edits lead to. Of several, the first. */
export function nearestName(name: string, known: readonly string[]): Nearest | undefined {
  const [nearest] = known
    .map((candidate) => ({ candidate, distance: editDistance(name, candidate) }))
    .sort((a, b) => a.distance - b.distance);
  if (!nearest) return undefined;
  const { candidate, distance } = nearest;
  return { name: candidate, distance, isClose: distance <= Math.max(name.length, candidate.length) / 2 };
}

/** Two neighbours that are swapped count as one edit. */
export function editDistance(a: string, b: string): number {
  let before: number[] = [];
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? (before[j - 1] ?? 0) + 1 : Infinity;
      next.push(Math.min((row[j] ?? 0) + Number(a[i] !== b[j]), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1, swapped));
    }
    [before, row] = [row, next];
  }
  return row[b.length] ?? 0;
}
