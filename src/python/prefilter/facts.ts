import { mayFeedNonString } from "./key-flow.js";
import { mayBeNonString } from "./key-looks.js";
import { type DoubtfulLine, Scan } from "./scan.js";
import { UnpackingCall } from "./unpacking-call.js";
import { WordSearch } from "./word-search.js";

/** What can be told of a source without parsing it. Each fact may be wrongly true, but never wrongly false. */
export class Facts {
  readonly hasOddKeyword: boolean;
  readonly hasOddAttribute: boolean;
  readonly unpackingCalls: readonly UnpackingCall[];
  /** The other facts cannot be trusted, so anything may be in the source. */
  readonly isOpaque: boolean;
  private readonly doubtfulLines: readonly DoubtfulLine[];
  private readonly search: WordSearch;

  constructor(source: Uint8Array) {
    const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    const scan = new Scan(bytes);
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
    const { search, unpackingCalls: calls } = this;
    return (
      calls.some(({ literalKeys, site }) => literalKeys.some((key) => mayBeNonString(key, search, site.open))) ||
      mayFeedNonString(search, this.doubtfulLines, calls)
    );
  }
}
