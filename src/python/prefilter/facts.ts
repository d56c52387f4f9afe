import { countFillings } from "./filling-search.js";
import { KeySearch } from "./keys/key-search.js";
import { LogicalLines } from "./logical-lines.js";
import { scan } from "./scan.js";
import { UnpackingCall } from "./unpacking-call.js";
import { WordSearch } from "./word-search.js";

/**
 * What can be told of a source without parsing it. Each fact may be wrongly true, but never wrongly false. Ask
 * before the next source is scanned.
 */
export class Facts {
  readonly hasOddKeyword: boolean;
  readonly hasOddAttribute: boolean;
  /** Whether a reserved word may be bound as a name, or `async`, `await` or `nonlocal` be used as one. */
  readonly hasReservedName: boolean;
  readonly unpackingCalls: readonly UnpackingCall[];
  /** How many templates may be filled from `locals()` or `vars()`. */
  readonly templates: number;
  /** The other facts cannot be trusted, so anything may be in the source. */
  readonly isOpaque: boolean;
  private readonly bytes: Buffer;
  private readonly lines: LogicalLines;
  private readonly search: WordSearch;

  constructor(source: Uint8Array) {
    const bytes = Buffer.isBuffer(source) ? source : Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    const found = scan(bytes);
    this.bytes = bytes;
    this.lines = new LogicalLines(bytes, found.lines);
    this.search = new WordSearch(bytes, this.lines);
    this.hasOddKeyword = found.hasOddKeyword;
    this.hasOddAttribute = found.hasOddAttribute;
    this.hasReservedName = found.hasReservedName || found.hasOddKeyword || found.hasOddAttribute;
    this.unpackingCalls = found.unpackingSites.map((site) => new UnpackingCall(bytes, site));
    this.templates = countFillings(bytes, found, this.unpackingCalls);
    this.isOpaque =
      found.isOpaque ||
      (found.hasStrayCloser && bytes.includes("**")) ||
      this.unpackingCalls.some((call) => call.isOpaque);
  }

  mentions(text: string): boolean {
    return this.search.includes(text);
  }

  /** Whether the file may define the callee with a signature that does not take one of the call's string keys. */
  mayRefuseKey(call: UnpackingCall): boolean {
    if (call.isMethod) return false;
    return this.search.signaturesOf(call.callee).some((signature) => !signature || call.mayBeRefusedBy(signature));
  }

  /** The calls to whose `**` the key search finds that a key which is no string may get. */
  get callsWithSuspectKeys(): UnpackingCall[] {
    const search = new KeySearch(this.bytes, this.lines, this.search);
    return this.unpackingCalls.filter((call) => search.mayUnpackNonString(call));
  }

  /** Whether a key that is no string may reach a `**`. */
  get mayUnpackNonString(): boolean {
    if (this.unpackingCalls.length === 0) return false;
    const search = new KeySearch(this.bytes, this.lines, this.search);
    return this.unpackingCalls.some((call) => search.mayUnpackNonString(call));
  }
}
