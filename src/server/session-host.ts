import { statSync } from "node:fs";
import { filterOf, WordIndex } from "../files/discovery/word-index.js";
import { DiskHost } from "../files/program/host.js";

// Some file systems tell the time no closer. A second write within it would leave the stamp as it was.
const CLOCK_STEP_MS = 2000;

/** Outlasts many saves. So it keeps the word index, and reads again only the files that have changed. */
export class SessionHost extends DiskHost {
  private readonly filters = new Map<string, { readonly stamp?: string; readonly filter: Uint8Array }>();

  override indexOf(paths: readonly string[]): WordIndex {
    return new WordIndex(paths, (path) => {
      const [stamp, kept] = [stampOf(path), this.filters.get(path)];
      const filter = stamp !== undefined && stamp === kept?.stamp ? kept.filter : filterOf(path);
      this.filters.set(path, { stamp, filter });
      return filter;
    });
  }
}

/** It changes with the file. Nothing for one that is gone, or too new to tell. */
function stampOf(path: string): string | undefined {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    return Date.now() - ctimeMs > CLOCK_STEP_MS ? [ino, size, ctimeMs].join() : undefined;
  } catch {
    return undefined;
  }
}
