import { itemsOf } from "../lexical/item-lists.js";
import { following } from "../lexical/token.js";
import { NAMESPACE_BUILTINS } from "../language/builtins.js";
import { isAscii } from "../language/words.js";
import type { NameUse } from "../semantics/evaluator/modules.js";
import { CollisionSearch } from "./collision-search.js";
import { mayComputeKey } from "./keys/computed-keys.js";
import { KeySearch } from "./keys/key-search.js";
import { unpacksOwnKeywords } from "./keys/own-keywords.js";
import { mayStoreOddName } from "./namespace-search.js";
import { findWord, scan } from "./scan.js";
import { ScannedSource } from "./scanned-source.js";
import { countTemplates } from "./template-search.js";
import { UnpackingCall } from "./unpacking-call.js";
import { mayGiveObject, mayReferTo, mayStoreAttribute, mayUseCallable } from "./word-search.js";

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
  /** Where each `locals()` and `vars()` starts. */
  private readonly localsCalls: readonly number[];
  private readonly hasExecCall: boolean;
  private readonly bytes: Buffer;
  private readonly lineStarts: Int32Array;
  private scanned: ScannedSource | undefined = undefined;

  constructor(source: Uint8Array) {
    const bytes = Buffer.isBuffer(source) ? source : Buffer.from(source.buffer, source.byteOffset, source.byteLength);
    const found = scan(bytes);
    this.localsCalls = found.localsCalls;
    this.bytes = bytes;
    this.lineStarts = found.lines;
    this.hasOddKeyword = found.hasOddKeyword;
    this.hasOddAttribute = found.hasOddAttribute;
    this.hasReservedName = found.hasReservedName || found.hasOddKeyword || found.hasOddAttribute;
    this.hasExecCall = found.hasExecCall;
    this.unpackingCalls = found.unpackingSites.map((site) => new UnpackingCall(bytes, site));
    this.templates = countTemplates(bytes, found.localsCalls, this.unpackingCalls);
    this.isOpaque =
      found.isOpaque ||
      (found.hasStrayCloser && bytes.includes("**")) ||
      this.unpackingCalls.some((call) => call.isOpaque);
  }

  /** Whether the source may have this whole word in its code. */
  mentions(word: string): boolean {
    const { source } = this;
    return source.offsetsOf(word).some((at) => source.wordAt(at)) || source.hasGivenUp;
  }

  /** Whether a reserved word may stand for a name that another file defines, although `hasReservedName` is false. */
  mayReferTo(word: string): boolean {
    return mayReferTo(this.source, word);
  }

  /** Whether the code may use a name of the project in this way. */
  mayUse({ name, as }: NameUse): boolean {
    if (this.isOpaque) return true;
    if (as === "stored attribute") return mayStoreAttribute(this.source, name);
    if (as === "given an object") return mayGiveObject(this.source, name);
    return mayUseCallable(this.source, name, as === "global callable");
  }

  /** Whether the source has this text anywhere, also in a string. Its encoding may spell other letters in other ways. */
  holds(text: string): boolean {
    return !isAscii(text) || this.bytes.includes(text);
  }

  /** Whether there is a `locals()` or a `vars()`. */
  get hasLocalsCall(): boolean {
    return this.localsCalls.length > 0;
  }

  /** Whether `locals()` or `vars()` may be in the arguments of a call of one of these names: `log.info(text, locals())`. */
  mayPassLocalsTo(callees: readonly string[]): boolean {
    return this.localsCalls.some((start) => {
      const word = this.source.wordAt(start)?.token;
      // `locals().get` is no argument itself.
      const after = word && following(word.next);
      const isLookedInto = after?.text === "." && after.next.text === "get";
      let open = isLookedInto ? undefined : word?.parent;
      while (open && !callees.includes(open.previous.text)) open = open.parent;
      return open !== undefined || this.source.hasGivenUp;
    });
  }

  /** Whether a function may call `exec` in its own scope, and then `eval`, `locals` or `vars`. */
  get mayReadAfterExec(): boolean {
    if (!this.hasExecCall) return false;
    const { source } = this;
    const isReadAfter = (at: number): boolean => {
      const { token, base = 0 } = source.wordAt(at) ?? {};
      if (token?.next.text !== "(" || token.previous.text === ".") return false;
      const namespace = itemsOf(token.next).slice(1).at(-1);
      if (namespace && ![...NAMESPACE_BUILTINS, "("].includes(namespace.first.text)) return false;
      const [start, end] = [base + token.next.partner.end, source.lines.functionAt(at)?.end ?? this.bytes.length];
      return ["eval", ...NAMESPACE_BUILTINS].some((word) => findWord(word, { start, end }).length > 0);
    };
    return source.offsetsOf("exec").some(isReadAfter) || source.hasGivenUp;
  }

  /** Whether the file may define the callee with a signature that does not take one of the call's string keys. */
  mayRefuseKey(call: UnpackingCall): boolean {
    if (call.isMethod) return false;
    return this.source.signaturesOf(call.callee).some((it) => call.mayBeRefusedBy(it)) || this.source.hasGivenUp;
  }

  /** Whether the call's only mapping is the `**kwargs` of its function, and certainly still has only strings as keys. */
  unpacksOwnKeywords(call: UnpackingCall): boolean {
    return unpacksOwnKeywords(this.source, call);
  }

  /** Whether a key that is no string may get to a `**` by way of names, literals and builtins. */
  get mayUnpackNonString(): boolean {
    return this.callsWithSuspectKeys.length > 0;
  }

  /** The calls for which `mayUnpackNonString` holds. */
  get callsWithSuspectKeys(): UnpackingCall[] {
    if (this.unpackingCalls.length === 0) return [];
    const search = new KeySearch(this.source);
    return this.unpackingCalls.filter((call) => search.mayUnpack(call));
  }

  /** Whether a `**` may compute a key, or get one that is no string in any way: also from a function, or from YAML. */
  get mayUnpackUnprovenKey(): boolean {
    const search = new KeySearch(this.source, { isThorough: true });
    return this.unpackingCalls.some((call) => mayComputeKey(search, call) || search.mayUnpack(call));
  }

  /** Whether a parameter may be given twice, once through `**` or by a decorator. */
  get mayRepeatParameter(): boolean {
    return new CollisionSearch(this.source, this.unpackingCalls).isPossible || this.source.hasGivenUp;
  }

  /** Whether a name that is no string may be put into a namespace, or a slot may be no identifier. */
  get mayStoreOddName(): boolean {
    return mayStoreOddName(this.source) || this.source.hasGivenUp;
  }

  /** Most files never need it. */
  private get source(): ScannedSource {
    return (this.scanned ??= new ScannedSource(this.bytes, this.lineStarts));
  }
}
