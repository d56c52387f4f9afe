import * as b from "./bytes.js";
import { KeySearch } from "./keys/key-search.js";
import { LogicalLines } from "./logical-lines.js";
import { scan } from "./scan.js";
import { countTemplates } from "./template-search.js";
import { UnpackingCall } from "./unpacking-call.js";
import { WordSearch } from "./word-search.js";

const AFTER_LOCALS = b.byteSet("() \t\f\r\n\\");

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
  /** Where each `locals()` and `vars()` starts. */
  private readonly localsCalls: readonly number[];
  private readonly lines: LogicalLines;
  private readonly search: WordSearch;

  constructor(source: Uint8Array) {
    const bytes = Buffer.isBuffer(source) ? source : Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    const found = scan(bytes);
    this.bytes = bytes;
    this.localsCalls = found.localsCalls;
    this.lines = new LogicalLines(bytes, found.lines);
    this.search = new WordSearch(bytes, this.lines);
    this.hasOddKeyword = found.hasOddKeyword;
    this.hasOddAttribute = found.hasOddAttribute;
    this.hasReservedName = found.hasReservedName || found.hasOddKeyword || found.hasOddAttribute;
    this.unpackingCalls = found.unpackingSites.map((site) => new UnpackingCall(bytes, site));
    this.templates = countTemplates(bytes, found.localsCalls, this.unpackingCalls);
    this.isOpaque =
      found.isOpaque ||
      (found.hasStrayCloser && bytes.includes("**")) ||
      this.unpackingCalls.some((call) => call.isOpaque);
  }

  mentions(text: string): boolean {
    return this.search.includes(text);
  }

  /** Whether there is a `locals()` or a `vars()`. */
  get hasLocalsCall(): boolean {
    return this.localsCalls.length > 0;
  }

  /** Whether there may be a `locals()[name]` or a `vars()[name]`. */
  get mayIndexLocals(): boolean {
    const { bytes } = this;
    return this.localsCalls.some((start) => {
      const next = b.byteAt(bytes, b.skip(bytes, b.skip(bytes, start, b.WORD), AFTER_LOCALS));
      return next === b.OPEN_SQUARE || next === b.HASH;
    });
  }

  /** Whether `locals()` or `vars()` may be in the arguments of a call of one of these names: `log.info(text, locals())`. */
  mayPassLocalsTo(callees: readonly string[]): boolean {
    return this.localsCalls.some((start) => {
      const before = this.bytes.subarray(this.lines.at(start).start, start);
      return callees.some((callee) => before.includes(callee));
    });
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
