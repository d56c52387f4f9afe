import { SPACE } from "../../python/text/characters.js";
import { FileProblem } from "../disk/errors.js";
import { readTransient } from "../disk/read.js";

const BACKSLASH = 0x5c;
const NO_CONTEXT = 0;
const FNV_BASIS = 0x811c9dc5;
const FNV_PRIME = 0x01000193;
const IS_WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));

/**
 * Which files may hold a word, told from their bytes alone. Only the ASCII parts of a word count. Each file has a
 * Bloom filter, so a project is read once however many questions follow, and takes little memory.
 */
export class WordIndex {
  private known?: readonly Uint8Array[];

  constructor(
    private readonly paths: readonly string[],
    private readonly read = filterOf,
  ) {}

  /** A question without words reads no file. */
  private get filters(): readonly Uint8Array[] {
    return (this.known ??= this.paths.map(this.read));
  }

  /** Those that hold all of these texts, and a few that do not, in the order given to the constructor. */
  filesHolding(texts: readonly string[]): string[] {
    const bits: number[] = [];
    for (const text of texts)
      forEachWord(Buffer.from(text), (hash, inContext) => bits.push(hash, hash >>> 11, inContext));
    return this.paths.filter((_, index) => bits.every((bit) => isMarked(this.filters[index] as Uint8Array, bit)));
  }
}

export function filterOf(path: string): Uint8Array {
  const bytes = bytesOf(path);
  // A bit for each byte leaves few false hits, as source repeats its words.
  const filter = new Uint8Array(2 ** Math.ceil(Math.log2(64 + bytes.length / 8)));
  forEachWord(bytes, (hash, inContext) => {
    mark(filter, hash);
    mark(filter, hash >>> 11);
    mark(filter, inContext);
  });
  return filter;
}

/**
 * Visits the FNV-1a hash of each word. A second hash also rests on the last byte before the word that is no space,
 * so that few files seem to hold `def query` or `"page-size"` because they have those words.
 */
function forEachWord(bytes: Uint8Array, visit: (hash: number, inContext: number) => void): void {
  const { length } = bytes;
  const isWordByte = IS_WORD_BYTE;
  let before = NO_CONTEXT;
  for (let at = 0; at < length; at++) {
    let byte = bytes[at] as number;
    if (byte === SPACE) continue;
    // A notebook has `\nasync` where its code has a line break and a word.
    if (byte === BACKSLASH && at + 1 < length) byte = bytes[++at] as number;
    else if (isWordByte[byte] === 1) {
      let hash = Math.imul(FNV_BASIS ^ byte, FNV_PRIME);
      while (at + 1 < length && isWordByte[bytes[at + 1] as number] === 1) {
        byte = bytes[++at] as number;
        hash = Math.imul(hash ^ byte, FNV_PRIME);
      }
      visit(hash >>> 2, (before === NO_CONTEXT ? hash : Math.imul(hash ^ before, FNV_PRIME)) >>> 2);
    }
    // Any other byte depends on the file's encoding.
    before = byte < 0x80 ? byte : NO_CONTEXT;
  }
}

function mark(filter: Uint8Array, bit: number): void {
  (filter[(bit >>> 3) & (filter.length - 1)] as number) |= 1 << (bit & 7);
}

function isMarked(filter: Uint8Array, bit: number): boolean {
  return ((filter[(bit >>> 3) & (filter.length - 1)] as number) & (1 << (bit & 7))) !== 0;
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
