import { mayHoldAll, type WordFilter, wordFilterOf } from "../../python/prefilter/word-filter.js";
import { remembered } from "../../util/collections.js";
import { FileProblem } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";
import { wideEncoding } from "../documents/bytes.js";

/** Tells from their bytes alone which files may hold a word. A project is read once, however many questions follow. */
export class WordIndex {
  private known?: readonly WordFilter[];
  /** An editor asks the same at each keystroke. */
  private readonly answers = new Map<string, readonly string[]>();

  constructor(
    private readonly paths: readonly string[],
    private readonly read = filterOf,
  ) {}

  /** Those that hold all the texts of one of these lists, and a few that do not, in the order given to the constructor. */
  filesHolding(...lists: readonly (readonly string[])[]): readonly string[] {
    if (lists.some((texts) => texts.length === 0)) return this.paths;
    return remembered(this.answers, JSON.stringify(lists), () => {
      const filters = (this.known ??= this.paths.map(this.read));
      const tests = lists.map(mayHoldAll);
      return this.paths.filter((_, index) => tests.some((mayHold) => mayHold(filters[index] as WordFilter)));
    });
  }
}

export function filterOf(path: string): WordFilter {
  return wordFilterOf(searchableBytesOf(path));
}

/** A schema or a template may be saved in UTF-16. Without the zero bytes, its ASCII words are as in UTF-8. */
export function searchableBytesOf(path: string): Buffer {
  const bytes = bytesOf(path);
  return wideEncoding(bytes) ? Buffer.from(bytes.filter((byte) => byte !== 0)) : bytes;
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
