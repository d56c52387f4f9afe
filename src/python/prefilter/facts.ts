import { mayFeedNonString } from "./key-flow.js";
import { mayBeNonString } from "./key-looks.js";
import { type DoubtfulLine, scan } from "./scan.js";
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
    const found = scan(bytes);
    this.search = new WordSearch(bytes);
    this.hasOddKeyword = found.hasOddKeyword;
    this.hasOddAttribute = found.hasOddAttribute;
    this.doubtfulLines = found.doubtfulLines;
    this.unpackingCalls = found.unpackingSites.map((site) => new UnpackingCall(bytes, site));
    this.isOpaque = found.isOpaque || this.unpackingCalls.some((call) => call.hasDistantCallee);
  }

  mentions(text: string): boolean {
    return this.search.includes(text);
  }

  /** Whether the file may define the callee with a signature that does not take one of the call's string keys. */
  mayRefuseKey(call: UnpackingCall): boolean {
    if (call.isMethod) return false;
    return this.search.signaturesOf(call.callee).some((signature) => !signature || call.mayBeRefusedBy(signature));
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
