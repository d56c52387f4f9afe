import { FileProblem } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";

// A notebook has `\nasync` where its code has a line break and a word.
const WORD = /\\[nt]|\w+/g;
// Listing every word of a project takes about as long as searching it this many times.
const SEARCHES_WORTH_AN_INDEX = 8;

/** Which files hold a word, told from their bytes alone. Only the ASCII parts of a word count. */
export class WordIndex {
  private readonly byWord = new Map<string, string[]>();
  private isComplete = false;

  constructor(private readonly paths: readonly string[]) {}

  /** Those that hold all of these words, in the order given to the constructor. */
  filesHolding(words: readonly string[]): readonly string[] {
    const lists = words.flatMap((word) => word.match(WORD) ?? []).map((part) => this.search(part));
    const [shortest = this.paths, ...others] = lists.sort((a, b) => a.length - b.length);
    const sets = others.map((list) => new Set(list));
    return shortest.filter((path) => sets.every((set) => set.has(path)));
  }

  private search(word: string): readonly string[] {
    if (!this.isComplete && !this.byWord.has(word)) {
      if (this.byWord.size >= SEARCHES_WORTH_AN_INDEX) this.indexAll();
      else
        this.byWord.set(
          word,
          this.paths.filter((path) => holds(bytesOf(path), word)),
        );
    }
    return this.byWord.get(word) ?? [];
  }

  private indexAll(): void {
    this.byWord.clear();
    this.isComplete = true;
    for (const path of this.paths) {
      for (const word of new Set(wordsIn(bytesOf(path)))) {
        const paths = this.byWord.get(word);
        if (paths) paths.push(path);
        // A slice would keep the whole text in memory.
        else this.byWord.set(Buffer.from(word).toString(), [path]);
      }
    }
  }
}

function holds(bytes: Buffer, word: string): boolean {
  return bytes.includes(word) && wordsIn(bytes).includes(word);
}

function wordsIn(bytes: Buffer): readonly string[] {
  return bytes.toString("latin1").match(WORD) ?? [];
}

/** The file's own examination reports why it cannot be read. */
function bytesOf(path: string): Buffer {
  try {
    return readTransient(path);
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    return Buffer.alloc(0);
  }
}
