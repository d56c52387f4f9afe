/** That of black and ruff, where a project sets none. */
export const FORMATTERS_LIMIT = 88;

const USUAL_LIMITS: readonly number[] = [79, FORMATTERS_LIMIT, 100, 120];

/** The project's `line-length`, or else the first usual limit that the file keeps to. */
export function lineLimitOf(source: string, lineLength: number | undefined): number {
  if (lineLength !== undefined) return lineLength;
  const lengths = source.split(/\r\n|[\r\n]/).map(({ length }) => length);
  // One line in a hundred may be a long URL.
  const isKept = (limit: number): boolean => lengths.filter((it) => it > limit).length <= lengths.length / 100;
  return USUAL_LIMITS.find(isKept) ?? Math.max(...USUAL_LIMITS);
}
