import { filterOf, WordIndex } from "../files/discovery/word-index.js";
import { DiskHost } from "../files/program/host.js";
import { stampOf } from "./file-times.js";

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
