import { looksLikePython2 } from "../../python/prefilter/python2-search.js";
import { mayHoldAll, type WordFilter, wordFilterOf } from "../../python/prefilter/word-filter.js";
import { FileProblem } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";

/** What is kept of a file's bytes. */
export interface Digest {
  readonly words: WordFilter;
  readonly looksLikePython2: boolean;
}

/** Tells from their bytes alone which files may hold a word. A project is read once, however many questions follow. */
export class WordIndex {
  private known?: readonly Digest[];

  constructor(
    private readonly paths: readonly string[],
    private readonly read = digestOf,
  ) {}

  /** Those that hold all of these texts, and a few that do not, in the order given to the constructor. */
  filesHolding(texts: readonly string[]): string[] {
    if (texts.length === 0) return [...this.paths];
    const mayHold = mayHoldAll(texts);
    return this.filesWhere(({ words }) => mayHold(words));
  }

  filesLikePython2(): string[] {
    return this.filesWhere((digest) => digest.looksLikePython2);
  }

  private filesWhere(test: (digest: Digest) => boolean): string[] {
    const digests = (this.known ??= this.paths.map(this.read));
    return this.paths.filter((_, index) => test(digests[index] as Digest));
  }
}

export function digestOf(path: string): Digest {
  const bytes = bytesOf(path);
  return { words: wordFilterOf(bytes), looksLikePython2: looksLikePython2(bytes) };
}

/** The file's own examination reports why it cannot be read. */
export function bytesOf(path: string): Buffer {
  try {
    return readTransient(path);
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    return Buffer.alloc(0);
  }
}
