import { type Stats, statSync } from "node:fs";

// Some file systems tell the time no closer.
const CLOCK_STEP_MS = 2000;

/** It changes with the file. Nothing for one that is gone, or so new that a second write could leave it as it is. */
export function stampOf(path: string): string | undefined {
  const stats = statsOf(path);
  return stats && stats.ctimeMs < Date.now() - CLOCK_STEP_MS
    ? [stats.ino, stats.size, stats.ctimeMs].join()
    : undefined;
}

export function mayBeWrittenSince(path: string, time: number): boolean {
  return (statsOf(path)?.ctimeMs ?? 0) >= time - CLOCK_STEP_MS;
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
