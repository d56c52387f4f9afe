import { groupBy, remembered } from "../../util/collections.js";
import { markKeywords } from "../lexical/keywords.js";
import { readSignature, type Signature } from "../lexical/signature.js";
import { following, isWord, type Token } from "../lexical/token.js";
import { tokenize } from "../lexical/tokenizer.js";
import { unlessFault } from "../text/faults.js";
import { endOfMatch, matchAt } from "../text/patterns.js";
import { firstIndexWhere, type Span } from "../text/span.js";
import { type Definition, findDefinitions } from "./definitions.js";
import { findText, findWord } from "./scan.js";

// Each search reads the whole source. Past this many, parsing it is cheaper.
const MAX_SEARCHES = 400;

const DOCSTRING_START = /r?("""|''')/y;
const AFTER = { as: /(?<=\bas[\s\\]*)/y, "*": /(?<=[^*]\*[\s\\]*)/y };

/** The source that was scanned last. It finds words in the bytes, and tokenizes single statements on demand. */
export class ScannedSource {
  /** A search was over the budget, or a statement could not be read. An answer may have been a wrong no since. */
  hasGivenUp = false;
  private readonly whole: Span;
  private decoded: string | undefined = undefined;
  private found: readonly Definition[] | undefined = undefined;
  private readonly byName = new Map<string, ReadonlyMap<string, readonly Definition[]>>();
  private readonly words = new Map<string, readonly number[]>();
  private readonly answers = new Map<string, boolean>();
  private readonly statements = new Map<number, readonly Token[] | undefined>();
  private readonly signatures = new Map<Definition, Signature | undefined>();

  constructor(
    readonly bytes: Buffer,
    private readonly lineStarts: Int32Array,
  ) {
    this.whole = { start: 0, end: bytes.length };
  }

  /** With a character for each byte, so that its offsets are those of the scan. */
  get text(): string {
    return (this.decoded ??= this.bytes.toString("latin1"));
  }

  /** Whether the sticky pattern matches at this offset. */
  has(pattern: RegExp, offset: number): boolean {
    return endOfMatch(pattern, this.text, offset) !== undefined;
  }

  /** Anywhere, also in a string, a comment or a longer word. */
  mentions(text: string): boolean {
    return remembered(this.answers, text, () => findText(text, this.whole));
  }

  /** Whether there may be an `as name` or a `*name`. */
  mentionsAfter(token: keyof typeof AFTER, name: string): boolean {
    const follows = (at: number): boolean => this.has(AFTER[token], at);
    return remembered(this.answers, `${token} ${name}`, () => this.offsetsOf(name).some(follows));
  }

  /** The offsets of a whole word, also in strings and comments. */
  offsetsOf(word: string): readonly number[] {
    return remembered(this.words, word, () => {
      this.hasGivenUp ||= this.words.size >= MAX_SEARCHES;
      return this.hasGivenUp ? [] : findWord(word, this.whole);
    });
  }

  /** The logical line around `offset`, up to the start of the next. */
  lineAt(offset: number): Span {
    const next = firstIndexWhere(this.lineStarts, (start) => start > offset);
    return { start: this.lineStarts[next - 1] ?? 0, end: this.lineStarts[next] ?? this.bytes.length };
  }

  /** Whether `offset` is in a triple-quoted string with which its line starts. */
  isInDocstring(offset: number): boolean {
    const { start } = this.lineAt(offset);
    const [opening = "", quotes] = matchAt(DOCSTRING_START, this.text, start) ?? [];
    return quotes !== undefined && !findText(quotes, { start: start + opening.length, end: offset });
  }

  /** Those of one call or statement. `undefined` if it is broken. */
  tokensIn({ start, end }: Span): readonly Token[] | undefined {
    const tokens = unlessFault(() => tokenize(this.text.slice(0, end), start));
    if (tokens) markKeywords(tokens);
    return tokens?.all;
  }

  /** The word of code that starts at `offset`. There is none in a string or a comment. */
  wordAt(offset: number): Token | undefined {
    if (this.isInDocstring(offset)) return undefined;
    const line = this.lineAt(offset);
    const tokens = remembered(this.statements, line.start, () => this.tokensIn(line));
    this.hasGivenUp ||= !tokens;
    const token = tokens?.[firstIndexWhere(tokens, ({ start }) => start >= offset)];
    return token?.start === offset && isWord(token) ? token : undefined;
  }

  wordsSpelled(word: string): Token[] {
    return this.offsetsOf(word).flatMap((at) => this.wordAt(at) ?? []);
  }

  get definitions(): readonly Definition[] {
    this.found ??= findDefinitions(this.bytes, this.text, this.lineStarts);
    this.hasGivenUp ||= !this.found;
    return (this.found ??= []);
  }

  definitionsOf(keyword: "def" | "class", name: string): readonly Definition[] {
    const ofKind = (): Definition[] => this.definitions.filter((it) => it.keyword === keyword);
    return remembered(this.byName, keyword, () => groupBy(ofKind(), (it) => it.name)).get(name) ?? [];
  }

  /** The innermost `def` that the line at `offset` is in or starts. */
  functionAt(offset: number): Definition | undefined {
    const { definitions } = this;
    let around = definitions[firstIndexWhere(definitions, ({ start }) => start > offset) - 1];
    while (around && (around.keyword !== "def" || around.end <= offset)) around = around.parent;
    return around;
  }

  signatureOf(definition: Definition): Signature | undefined {
    return remembered(this.signatures, definition, () => {
      const next = this.wordAt(definition.nameStart)?.next;
      const open = next?.text === "[" ? following(next) : next;
      return open?.text === "(" ? readSignature(open) : undefined;
    });
  }
}
