import { FileProblem } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";

const BACKSLASH = 0x5c;
const IS_WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));

/**
 * Which files may hold a word, told from their bytes alone. Only the ASCII parts of a word count. Each file has a
 * Bloom filter, so a project is read once however many questions follow, and takes little memory.
 */
export class WordIndex {
  private readonly filters: readonly Uint8Array[];

  constructor(private readonly paths: readonly string[]) {
    this.filters = paths.map((path) => {
      const bytes = bytesOf(path);
      // A bit for each byte leaves few false hits, as source repeats its words.
      const filter = new Uint8Array(2 ** Math.ceil(Math.log2(64 + bytes.length / 8)));
      forEachWord(bytes, (hash) => {
        mark(filter, hash);
        mark(filter, hash >>> 11);
      });
      return filter;
    });
  }

  /** Those that hold all of these words, and a few that do not, in the order given to the constructor. */
  filesHolding(words: readonly string[]): string[] {
    const bits: number[] = [];
    forEachWord(Buffer.from(words.join(" ")), (hash) => bits.push(hash, hash >>> 11));
    return this.paths.filter((_, index) => bits.every((bit) => isMarked(this.filters[index] as Uint8Array, bit)));
  }
}

/** Visits the FNV-1a hash of each word. */
function forEachWord(bytes: Uint8Array, visit: (hash: number) => void): void {
  for (let at = 0; at < bytes.length; at++) {
    // A notebook has `\nasync` where its code has a line break and a word.
    if (bytes[at] === BACKSLASH) at++;
    else if (IS_WORD_BYTE[bytes[at] as number]) {
      let hash = 0x811c9dc5 | 0;
      for (; at < bytes.length && IS_WORD_BYTE[bytes[at] as number]; at++) {
        hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
      }
      visit(hash);
      at--;
    }
  }
}

function mark(filter: Uint8Array, bit: number): void {
  (filter[(bit >>> 3) & (filter.length - 1)] as number) |= 1 << (bit & 7);
}

function isMarked(filter: Uint8Array, bit: number): boolean {
  return ((filter[(bit >>> 3) & (filter.length - 1)] as number) & (1 << (bit & 7))) !== 0;
}

/** The file's own examination reports why it cannot be read. */
function bytesOf(path: string): Uint8Array {
  try {
    return readTransient(path);
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    return new Uint8Array();
  }
}
