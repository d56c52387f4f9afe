// Where a parameter may be given twice: by a key of a `**` mapping and by the call, or by a decorator and by its caller.
import { remembered } from "../../util/collections.js";
import { countPositional, itemsOf } from "../lexical/item-lists.js";
import { matchAt } from "../text/patterns.js";
import type { Definition } from "./definitions.js";
import { KeySearch } from "./keys/key-search.js";
import type { TextTest } from "./keys/question.js";
import { findText, findWord } from "./scan.js";
import type { ScannedSource } from "./scanned-source.js";
import type { UnpackingCall } from "./unpacking-call.js";

// Each `**` call looks at all the callers of its function, or all the definitions of its callee. Past this many, parsing is cheaper.
const MAX_NAMESAKES = 300;

const CALL = /(?<!\bdef[\s\\]+)\w+[\s\\]*\(/y;
// The `c` of `@a.b.c` or `@a.b.c(...)`.
const DECORATOR = /@(?:\w+\.)*(\w+)(?![\w.[])/y;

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
    const oneFills = (functions: readonly Definition[], mayBeBound: boolean): boolean =>
      functions.length > MAX_NAMESAKES ||
      functions.some((it) => this.fills(it, mayBeBound || it.parent?.keyword === "class" ? count + 1 : count, key));
    if (oneFills(source.definitionsOf("def", callee), call.isMethod)) return true;
    const isClass = ["cls", "__class__"].includes(callee) || source.definitionsOf("class", callee).length > 0;
    if (isClass && oneFills(source.definitionsOf("def", "__init__"), true)) return true;
    // After `draw = plot`, any function may be the callee.
    if (callee !== "" && !this.aliases.mayName(callee, calleeStart, ["callee"])) return false;
    const functions = source.definitions.filter(({ keyword }) => keyword === "def");
    return oneFills(functions, true);
  }

  /** Whether so many positional arguments, with any `self`, fill this parameter, or any. */
  private fills(definition: Definition, count: number, key: string | undefined): boolean {
    if (key === undefined) return true;
    const isInHeader = findWord(key, this.source.lineAt(definition.start)).length > 0;
    return isInHeader && this.source.signatureOf(definition)?.positional.slice(0, count).includes(key) === true;
  }

  /** `def small(**kwargs): model(limit=1, **kwargs)`, and `small(limit=2)`. */
  private mayGetFromCaller(call: UnpackingCall): boolean {
    const around = this.source.functionAt(call.site.open);
    if (!around) return false;
    const { name, parent } = around;
    const callers = (name === "__init__" && parent ? [name, parent.name] : [name])
      .flatMap((it) => this.callersOf(it))
      .filter((at) => at < around.start || at >= around.end);
    if (callers.length > MAX_NAMESAKES) return true;
    const signature = callers.length > 0 ? this.source.signatureOf(around) : undefined;
    if (!signature?.takesAnyKeyword) return false;
    const mapping = call.namedMapping?.text;
    const isPopped = (key: string): boolean =>
      mapping !== undefined && ['"', "'"].some((quote) => findText(`${mapping}.pop(${quote}${key}${quote}`, around));
    const goesOn = (key: string): boolean => !signature.keywords.has(key) && !isPopped(key);
    return callers.some((at) => this.keywordsAt(at).some((key) => goesOn(key) && this.mayGiveToo(call, key)));
  }

  private callersOf(name: string): readonly number[] {
    return remembered(this.callers, name, () => this.source.offsetsOf(name).filter((at) => this.mayPassKeyword(at)));
  }

  /** Whether a function calls, in a function inside it, its own first parameter with a keyword: `handler(*args, key=1)`. */
  private get mayHaveSupplyingWrapper(): boolean {
    const { source } = this;
    if (!source.mentions("@")) return false;
    const decorators = source.definitions.flatMap((it) => it.decorators);
    if (decorators.length === 0) return false;
    const hasWrapper = source.definitions.some((wrapper) => {
      const outer = wrapper.parent && source.functionAt(wrapper.parent.start);
      const parameters = (outer && source.signatureOf(outer)?.positional) ?? [];
      // The first may be `self`.
      return parameters.slice(0, 2).some((name) => this.maySupply(wrapper, name));
    });
    return hasWrapper && decorators.some((at) => this.mayBeOwnDecorator(at));
  }

  private mayBeOwnDecorator(at: number): boolean {
    const name = matchAt(DECORATOR, this.source.text, at)?.[1];
    return !name || this.source.definitionsOf("def", name).length > 0 || this.aliases.mayName(name, at, ["callee"]);
  }

  private maySupply(wrapper: Definition, wrapped: string): boolean {
    return findWord(wrapped, wrapper).some((at) => {
      const call = this.calls.find(({ calleeStart }) => calleeStart === at);
      return (call && this.mayUnpack(call, () => true)) || (this.mayPassKeyword(at) && this.keywordsAt(at).length > 0);
    });
  }

  /** Whether the text shows a call of the name at this offset, with a `=` later in its line. */
  private mayPassKeyword(at: number): boolean {
    return this.source.has(CALL, at) && findText("=", { start: at, end: this.source.lineAt(at).end });
  }

  /** For the offset of a callee's name. */
  private keywordsAt(callee: number): string[] {
    const open = this.source.wordAt(callee)?.next;
    return open?.text === "(" ? itemsOf(open).flatMap(({ equals, first }) => (equals ? first.text : [])) : [];
  }
}
