import { onlyItem } from "../../util/collections.js";
import { NAMESPACE_BUILTINS } from "../language/builtins.js";
import { isSinglePositional, type Item, itemsOf } from "../lexical/item-lists.js";
import { refusesKeyword, type Signature } from "../lexical/signature.js";
import { valueOf } from "../lexical/string-literals.js";
import { atLevel, endsOperand, isColon, isKeyword, type Token, type TokenRange } from "../lexical/token.js";
import { isAscii, isBareKeyword } from "../language/words.js";
import { matchAt } from "../text/patterns.js";
import type { UnpackingSite } from "./scan.js";
import type { ScannedSource } from "./scanned-source.js";

// The name before a `(`, first with what stands between them and then alone.
const CALLEE = /(?<=((\w*)[ \t\f]*))/y;
// The same in `(template.format)(...)`, for the callees that rules know by name.
const ENCLOSED_CALLEE = /(?<=(\b(dict|format|update)[\s\\)]*\)[ \t\f]*))/y;
// A comment may hide the callee of such a parenthesis.
const ON_OWN_LINE = /(?<=[\r\n][ \t\f]*)/y;
const AFTER_DOT = /(?<=\.[ \t\f]*)/y;
const STARTS_WITH_MAPPING = /\([\s\\]*\*\*/y;
const NAMED_MAPPING = /^\*\*([\w.]+)[\s\\,]*$/;

/** What the text shows of a call that has a `**` argument. Its tokens are read only if a question needs them. */
export class UnpackingCall {
  /** The name before the parenthesis, or empty. */
  readonly callee: string;
  readonly calleeStart: number;
  /** The `name` or `a.b` that it unpacks, if that is its last argument and its only mapping. Most calls are such. */
  readonly namedMapping: { readonly start: number; readonly text: string } | undefined;
  /** From its first `**` to its closing parenthesis. */
  private readonly unpacked: string;
  private read: readonly Item[] | undefined = undefined;
  private keys: readonly Token[] | undefined = undefined;

  constructor(
    private readonly source: ScannedSource,
    readonly site: UnpackingSite,
  ) {
    const { text } = source;
    const [, written = "", callee = ""] =
      matchAt(ENCLOSED_CALLEE, text, site.open) ?? matchAt(CALLEE, text, site.open) ?? [];
    this.callee = callee;
    this.calleeStart = site.open - written.length;
    this.unpacked = text.slice(site.firstStars, site.close);
    const name = NAMED_MAPPING.exec(this.unpacked)?.[1];
    this.namedMapping = name ? { start: site.firstStars + "**".length, text: name } : undefined;
  }

  get isMethod(): boolean {
    return this.source.has(AFTER_DOT, this.calleeStart);
  }

  /** Whether the other answers cannot be trusted. A call whose tokens are needed and cannot be read has no arguments. */
  get isOpaque(): boolean {
    const hasDistantCallee = this.source.has(ON_OWN_LINE, this.site.open);
    return hasDistantCallee || (!this.namedMapping && !this.unpacksOnlyLocals && this.items.length === 0);
  }

  mentions(word: string): boolean {
    return this.unpacked.includes(word);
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
    return this.namedMapping ? this.source.has(STARTS_WITH_MAPPING, this.site.open) : this.items.length === 1;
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
    return this.unpacked === "**locals()";
  }

  /** The first token of each key of the literals that it unpacks. */
  private get literalKeys(): readonly Token[] {
    const hasBraces = !this.namedMapping && this.mentions("{");
    return (this.keys ??= hasBraces ? this.mappings.flatMap(literalKeysOf).map(({ first }) => first) : []);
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

  get items(): readonly Item[] {
    if (!this.read) {
      const open = this.source.tokensIn({ start: this.site.open, end: this.site.close + 1 })?.[0];
      this.read = open ? itemsOf(open) : [];
    }
    return this.read;
  }
}

/** The keys of the literals that a mapping is written with. */
export function literalKeysOf(mapping: TokenRange): TokenRange[] {
  const keys: TokenRange[] = [];
  const pending = [mapping];
  for (const { first, last } of pending) {
    for (const token of atLevel(first, last)) {
      if (token.text === "(" && !endsOperand(token.previous)) for (const item of itemsOf(token)) pending.push(item);
      for (const entry of token.text === "{" ? itemsOf(token) : []) {
        const key = entry.stars ? undefined : keyOf(entry);
        if (key) keys.push(key);
        else if (entry.stars) pending.push(entry);
      }
    }
  }
  return keys;
}

/** For a `key: value` that is no comprehension. */
function keyOf({ first, last }: Item): TokenRange | undefined {
  const tokens = atLevel(first, last);
  const colon = tokens.find(isColon);
  return colon && !tokens.some((token) => isKeyword(token, "for")) ? { first, last: colon.previous } : undefined;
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
