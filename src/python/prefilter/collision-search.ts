// Where a parameter may be given twice: by a key of a `**` mapping and by the call, or by a decorator and by its caller.
import { remembered } from "../../util/collections.js";
import { countPositional, itemsOf } from "../lexical/item-lists.js";
import { contains, type Span } from "../text/span.js";
import * as b from "./bytes.js";
import { KeySearch } from "./keys/key-search.js";
import type { TextTest } from "./keys/question.js";
import { findText, findWord } from "./scan.js";
import type { ScannedSource } from "./scanned-source.js";
import type { UnpackingCall } from "./unpacking-call.js";

// Each `**` call looks at all the callers of its function, or all the definitions of its callee. Past this many, parsing is cheaper.
const MAX_NAMESAKES = 300;

export class CollisionSearch {
  /** Whether a key would collide in the call at hand. */
  private collides: TextTest = () => false;
  private readonly keys: KeySearch;
  private readonly aliases: KeySearch;
  private readonly callers = new Map<string, readonly number[]>();

  constructor(
    private readonly source: ScannedSource,
    private readonly calls: readonly UnpackingCall[],
  ) {
    this.keys = new KeySearch(source, { isThorough: true, wantsText: (key) => this.collides(key) });
    this.aliases = new KeySearch(source, { isThorough: true, wantsText: () => false });
  }

  get isPossible(): boolean {
    const mayCollide = (call: UnpackingCall): boolean =>
      this.mayUnpack(call, (key) => this.mayGiveToo(call, key)) || this.mayGetFromCaller(call);
    return this.calls.some((call) => !call.hasOneArgument && mayCollide(call)) || this.mayHaveSupplyingWrapper;
  }

  private mayUnpack(call: UnpackingCall, collides: TextTest): boolean {
    this.collides = collides;
    return this.keys.mayUnpack(call);
  }

  /** Whether the call may give this parameter, or any, by a keyword, by position, or through a second mapping. */
  private mayGiveToo(call: UnpackingCall, key: string | undefined): boolean {
    const { items, mappings, callee, calleeStart } = call;
    if (mappings.length !== 1 || items.some(({ equals, first }) => equals && first.text === (key ?? first.text)))
      return true;
    const count = countPositional(items);
    if (count === 0) return false;
    const { source } = this;
    // One more, for `self`.
    const filledAt = (at: number): readonly string[] => source.signatureAt(at)?.positional.slice(0, count + 1) ?? [];
    const fills = (at: number): boolean =>
      key === undefined || (findWord(key, source.lines.at(at)).length > 0 && filledAt(at).includes(key));
    const isClass = ["cls", "__class__"].includes(callee) || source.offsetsAfter("class", callee).length > 0;
    const oneFills = (names: readonly number[]): boolean => names.length > MAX_NAMESAKES || names.some(fills);
    if (oneFills(source.offsetsAfter("def", callee)) || (isClass && oneFills(source.offsetsAfter("def", "__init__"))))
      return true;
    // After `draw = plot`, any function may be the callee.
    if (callee !== "" && !this.aliases.mayName(callee, calleeStart, ["callee"])) return false;
    return oneFills(source.offsetsOf("def").map((at) => b.skip(source.bytes, at + "def".length, b.BLANKS)));
  }

  /** `def small(**kwargs): model(limit=1, **kwargs)`, and `small(limit=2)`. */
  private mayGetFromCaller(call: UnpackingCall): boolean {
    const { lines } = this.source;
    const around = lines.functionAt(call.site.open);
    if (!around) return false;
    const name = lines.nameOf(around);
    const owner = name.text === "__init__" ? lines.classAround(around) : undefined;
    const callers = [name, ...(owner ? [lines.nameOf(owner)] : [])]
      .flatMap(({ text }) => this.callersOf(text))
      .filter((at) => at < around.start || at >= around.end);
    if (callers.length > MAX_NAMESAKES) return true;
    const signature = callers.length > 0 ? this.source.signatureAt(name.start) : undefined;
    if (!signature?.takesAnyKeyword) return false;
    const mapping = call.namedMapping?.text;
    const isPopped = (key: string): boolean =>
      mapping !== undefined && ['"', "'"].some((quote) => findText(`${mapping}.pop(${quote}${key}${quote}`, around));
    const goesOn = (key: string): boolean => !signature.keywords.has(key) && !isPopped(key);
    return callers.some((at) => this.keywordsAt(at).some((key) => goesOn(key) && this.mayGiveToo(call, key)));
  }

  private callersOf(name: string): readonly number[] {
    return remembered(this.callers, name, () =>
      this.source.offsetsOf(name).filter((at) => this.mayPassKeyword(name, at)),
    );
  }

  /** Whether a function calls, in a function inside it, its own first parameter with a keyword: `handler(*args, key=1)`. */
  private get mayHaveSupplyingWrapper(): boolean {
    const { source } = this;
    const decorators = source.lines.decoratorNames();
    if (decorators.length === 0) return false;
    const hasWrapper = source.lines.functionsWithInnerOnes().some((outer) => {
      const parameters = source.signatureAt(source.lines.nameOf(outer).start)?.positional ?? [];
      // The first may be `self`.
      return parameters.slice(0, 2).some((name) => this.maySupply(name, outer));
    });
    return hasWrapper && decorators.some(({ text, start }) => this.mayBeOwnFunction(text, start));
  }

  private mayBeOwnFunction(name: string, use: number): boolean {
    return (
      name === "" || this.source.offsetsAfter("def", name).length > 0 || this.aliases.mayName(name, use, ["callee"])
    );
  }

  private maySupply(wrapped: string, decorator: Span): boolean {
    const unpacking = this.calls.filter(
      ({ callee, site }) => callee === wrapped && contains(decorator, { start: site.open, end: site.close }),
    );
    if (unpacking.some((call) => this.mayUnpack(call, () => true))) return true;
    return findWord(wrapped, decorator).some(
      (at) => this.mayPassKeyword(wrapped, at) && this.keywordsAt(at).length > 0,
    );
  }

  /** Whether the bytes show a call of the name at this offset, with a `=` later in its line. */
  private mayPassKeyword(name: string, at: number): boolean {
    const { bytes, lines } = this.source;
    if (b.byteAt(bytes, b.skip(bytes, at + name.length, b.BLANKS)) !== b.OPEN_PAREN) return false;
    const isDefinition = b.isWordAt(bytes, b.skipBack(bytes, at, b.BLANKS) - "def".length, "def");
    return !isDefinition && findText("=", { start: at, end: lines.at(at).end });
  }

  /** For the offset of a callee's name. */
  private keywordsAt(callee: number): string[] {
    const open = this.source.wordAt(callee)?.token.next;
    return open?.text === "(" ? itemsOf(open).flatMap(({ equals, first }) => (equals ? first.text : [])) : [];
  }
}
