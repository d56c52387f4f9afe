import { onlyItem } from "../../util/collections.js";
import { NAMESPACE_BUILTINS } from "../language/builtins.js";
import { isSinglePositional, type Item, itemsOf } from "../lexical/item-lists.js";
import { refusesKeyword, type Signature } from "../lexical/signature.js";
import { valueOf } from "../lexical/string-literals.js";
import { isKeyword, type Token } from "../lexical/token.js";
import { isAscii, isBareKeyword } from "../language/words.js";
import * as b from "./bytes.js";
import { literalKeysOf, tokensOf } from "./closer-look.js";
import type { UnpackingSite } from "./scan.js";

const CLOSERS = b.BLANKS.map((isBlank, byte) => isBlank | Number(byte === b.CLOSE_PAREN));
const AFTER_ARGUMENT = b.BLANKS.map((isBlank, byte) => isBlank | Number(byte === b.COMMA));

/** What the bytes show of a call that has a `**` argument. Its tokens are read only if a question needs them. */
export class UnpackingCall {
  /** The name before the parenthesis, or empty. */
  readonly callee: string;
  readonly calleeStart: number;
  readonly isMethod: boolean;
  /** The `name` or `a.b` that it unpacks, if that is its last argument and its only mapping. Most calls are such. */
  readonly namedMapping: { readonly start: number; readonly text: string } | undefined;
  /** The callee stands on another line than the parenthesis, where a comment may hide it. */
  private readonly hasDistantCallee: boolean;
  private read: readonly Item[] | undefined = undefined;
  private keys: readonly Token[] | undefined = undefined;

  constructor(
    private readonly bytes: Buffer,
    readonly site: UnpackingSite,
  ) {
    const end = b.skipBack(bytes, site.open, b.SPACES);
    const nameEnd = endOfCallee(bytes, end);
    const start = b.skipBack(bytes, nameEnd, b.WORD);
    this.calleeStart = start;
    this.callee = bytes.toString("latin1", start, nameEnd);
    this.isMethod = b.byteAt(bytes, b.skipBack(bytes, start, b.SPACES) - 1) === b.DOT;
    this.namedMapping = namedMappingOf(bytes, site);
    this.hasDistantCallee = b.BLANKS[b.byteAt(bytes, end - 1)] === 1;
  }

  /** Whether the other answers cannot be trusted. A call whose tokens are needed and cannot be read has no arguments. */
  get isOpaque(): boolean {
    return this.hasDistantCallee || (!this.namedMapping && !this.unpacksOnlyLocals && this.items.length === 0);
  }

  mentions(word: string): boolean {
    return this.bytes.subarray(this.site.firstStars, this.site.close).includes(word);
  }

  /** Whether its one argument unpacks something other than `locals()` and the like. */
  get unpacksSoleMapping(): boolean {
    if (this.unpacksOnlyLocals) return false;
    const only = onlyItem(this.items);
    if (!only) return false;
    const { text, next } = only.first.next;
    return !(NAMESPACE_BUILTINS.includes(text) && next.next === only.last);
  }

  get hasOneArgument(): boolean {
    const { bytes, site } = this;
    return this.namedMapping ? b.skip(bytes, site.open + 1, b.BLANKS) === site.firstStars : this.items.length === 1;
  }

  /** Whether it is `dict(a, **b)`, `dict(**a, **b)` or `update(**b)`. */
  get isMerge(): boolean {
    if (this.callee === "update") return this.hasOneArgument;
    return this.callee === "dict" && this.items.filter(({ equals }) => !equals).length > 1;
  }

  /** Whether it unpacks `locals()` or `vars()` itself, and not `vars(args)`. */
  get unpacksNamespace(): boolean {
    if (this.unpacksOnlyLocals) return true;
    if (this.namedMapping) return false;
    return this.mappings.some(({ first, last }) => {
      for (let token = first; token !== last; token = token.next) {
        if (["locals", "vars"].includes(token.text) && token.next.next.text === ")") return true;
      }
      return false;
    });
  }

  /** Whether its only mapping is spelled `**locals()`. Where that is the custom, it spares most calls their tokens. */
  get unpacksOnlyLocals(): boolean {
    const { bytes, site } = this;
    const start = site.firstStars + "**".length;
    return start + "locals()".length === site.close && b.isWordAt(bytes, start, "locals()");
  }

  /** The first token of each key of the literals that it unpacks. */
  private get literalKeys(): readonly Token[] {
    return (this.keys ??= this.hasBraces ? this.mappings.flatMap(literalKeysOf).map(({ first }) => first) : []);
  }

  /** Whether it is `callee(a, **b)`, where the name of `b` does not say that it holds keywords. */
  get mayMergeMappings(): boolean {
    if (!this.namedMapping || this.mentions("kw")) return false;
    return this.items.length === 2 && this.items.some(isSinglePositional);
  }

  /** Whether a literal that it unpacks has a name as a key. */
  get hasNameAsKey(): boolean {
    return this.literalKeys.some(({ kind, next }) => kind === "name" && next.text === ":");
  }

  get hasStringKey(): boolean {
    return this.stringKeys.length > 0;
  }

  get mayHaveOddKey(): boolean {
    return this.stringKeys.some((key) => key === undefined || !isBareKeyword(key));
  }

  /** Whether a keyword may be given twice, whichever way its conditionals go. */
  get mayRepeatKey(): boolean {
    if (this.literalKeys.length === 0) return false;
    const unconditional = textsOf(this.literalKeys.filter((key) => !isConditional(key)));
    const keys = [...unconditional, ...this.items.flatMap(({ equals, first }) => (equals ? first.text : []))];
    return keys.length > 1 && (keys.includes(undefined) || new Set(keys).size < keys.length);
  }

  mayBeRefusedBy(signature: Signature): boolean {
    return this.stringKeys.some((key) => key === undefined || refusesKeyword(signature, this.items, key));
  }

  /** The string keys of the literals that it unpacks. One that is not ASCII is `undefined`. */
  get stringKeys(): (string | undefined)[] {
    return this.literalKeys.length > 0 ? textsOf(this.literalKeys) : [];
  }

  get mappings(): readonly Item[] {
    return this.items.filter(({ stars }) => stars === "**");
  }

  private get hasBraces(): boolean {
    if (this.namedMapping) return false;
    for (let at = this.site.firstStars; at < this.site.close; at++) if (this.bytes[at] === b.OPEN_BRACE) return true;
    return false;
  }

  get items(): readonly Item[] {
    if (!this.read) {
      const open = tokensOf(this.bytes, this.site.open, this.site.close + 1)?.[0];
      this.read = open ? itemsOf(open) : [];
    }
    return this.read;
  }
}

function namedMappingOf(bytes: Buffer, site: UnpackingSite): UnpackingCall["namedMapping"] {
  const start = site.firstStars + "**".length;
  const end = b.skip(bytes, start, b.DOTTED);
  if (end === start || b.skip(bytes, end, AFTER_ARGUMENT) !== site.close) return undefined;
  return { start, text: bytes.toString("latin1", start, end) };
}

/** Looks into the parentheses of `(template.format)(...)`, for the callees that rules know by name. */
function endOfCallee(bytes: Buffer, end: number): number {
  if (b.byteAt(bytes, end - 1) !== b.CLOSE_PAREN) return end;
  const inner = b.skipBack(bytes, end, CLOSERS);
  return ["dict", "format", "update"].some((name) => b.isWordAt(bytes, inner - name.length, name)) ? inner : end;
}

/** The keys that are strings: `undefined` for one that is not ASCII, which only the right encoding would tell from the others. */
function textsOf(keys: readonly Token[]): (string | undefined)[] {
  return keys.flatMap((first) => {
    const pieces: Token[] = [];
    let token = first;
    while (token.text === "(") token = token.next;
    for (; token.kind === "string"; token = token.next) pieces.push(token);
    if (pieces.length === 0 || (token.text !== ":" && token.text !== ")")) return [];
    const key = valueOf(pieces);
    return [isAscii(key) ? key : undefined];
  });
}

function isConditional({ parent: literal }: Token): boolean {
  return literal !== undefined && (isKeyword(literal.partner.next, "if") || isKeyword(literal.previous, "else"));
}
