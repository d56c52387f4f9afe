import type { Token } from "../lexical/token.js";
import * as b from "./bytes.js";
import { ownKeysOf, tokensOf } from "./excerpt.js";
import { mayBeNonString } from "./key-looks.js";
import { type DoubtfulLine, Scan } from "./scan.js";
import { UnpackingCall } from "./unpacking-call.js";
import { WordSearch } from "./word-search.js";

const AFTER_NO_VARIABLE = b.byteSet(".([='\"");

/** What can be told of a source without parsing it. Each fact may be wrongly true, but never wrongly false. */
export class Facts {
  readonly hasOddKeyword: boolean;
  readonly hasOddAttribute: boolean;
  readonly unpackingCalls: readonly UnpackingCall[];
  /** The other facts cannot be trusted, so anything may be in the source. */
  readonly isOpaque: boolean;
  private readonly bytes: Buffer;
  private readonly doubtfulLines: readonly DoubtfulLine[];
  private readonly search: WordSearch;

  constructor(source: Uint8Array) {
    const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    const scan = new Scan(bytes);
    this.bytes = bytes;
    this.search = new WordSearch(bytes);
    this.hasOddKeyword = scan.hasOddKeyword;
    this.hasOddAttribute = scan.hasOddAttribute;
    this.doubtfulLines = scan.doubtfulLines;
    this.unpackingCalls = scan.unpackingSites.map((site) => new UnpackingCall(bytes, site));
    this.isOpaque = scan.isOpaque || this.unpackingCalls.some((call) => call.hasDistantCallee);
  }

  mentions(text: string): boolean {
    return this.search.includes(text);
  }

  mayDefineFunction(name: string): boolean {
    return this.search.mayDefine("def", name);
  }

  /** Whether a call unpacks a literal with a non-string key, or a variable that some statement gives one. */
  get mayUnpackNonString(): boolean {
    const isSuspect = (key: Token): boolean => mayBeNonString(key, this.search);
    if (this.unpackingCalls.some((call) => call.literalKeys.some(isSuspect))) return true;
    if (this.unpackingCalls.length === 0 || this.doubtfulLines.length === 0) return false;

    const { bytes } = this;
    const names = this.unpackedNames();
    const isUnpacked = (start: number, end: number): boolean => names.has(b.hashOf(bytes, start, end));
    return this.doubtfulLines.some(({ start, end, headEnd }) => {
      if (!b.someName(bytes, start, headEnd, isUnpacked)) return false;
      return tokensOf(bytes, start, end)?.some((token) => keysAt(token).some(isSuspect)) ?? true;
    });
  }

  private unpackedNames(): Set<number> {
    const { bytes } = this;
    const hashes = new Set<number>();
    for (const { site } of this.unpackingCalls) {
      b.someName(bytes, site.firstStars, site.close, (start, end) => {
        if (AFTER_NO_VARIABLE[b.byteAt(bytes, end)] === 0) hashes.add(b.hashOf(bytes, start, end));
        return false;
      });
    }
    return hashes;
  }
}

/** The keys of the dict display that `token` opens, or the index that it opens in `d[index] = ...`. */
function keysAt(token: Token): Token[] {
  if (token.text === "{") return ownKeysOf(token);
  return token.text === "[" && !token.parent && token.partner.next.text === "=" ? [token.next] : [];
}
