import { remembered } from "../../util/collections.js";
import { readSignature, type Signature } from "../lexical/signature.js";
import { following, isWord, type Token } from "../lexical/token.js";
import { firstIndexWhere, type Span } from "../text/span.js";
import * as b from "./bytes.js";
import { tokensOf } from "./closer-look.js";
import { LogicalLines } from "./logical-lines.js";
import { findText, findWord } from "./scan.js";

const RAW_PREFIX = 0x72;
// Each search reads the whole source. Past this many, parsing it is cheaper.
const MAX_SEARCHES = 400;

/** A token, and the offset in the source from which its own offsets count. */
export interface PlacedToken {
  readonly token: Token;
  readonly base: number;
}

/** The source that was scanned last. It finds words in the bytes, and tokenizes single statements on demand. */
export class ScannedSource {
  readonly lines: LogicalLines;
  private readonly whole: Span;
  private readonly words = new Map<string, readonly number[]>();
  private readonly phrases = new Map<string, readonly number[]>();
  private readonly texts = new Map<string, boolean>();
  private readonly statements = new Map<number, readonly Token[] | undefined>();
  private readonly signatures = new Map<string, readonly Signature[]>();
  /** A search was over the budget, or a statement could not be read. An answer may have been a wrong no since. */
  hasGivenUp = false;

  constructor(
    readonly bytes: Buffer,
    lineStarts: Int32Array,
  ) {
    this.lines = new LogicalLines(bytes, lineStarts);
    this.whole = { start: 0, end: bytes.length };
  }

  /** Anywhere, also in a string, a comment or a longer word. */
  mentions(text: string): boolean {
    let found = this.texts.get(text);
    if (found === undefined) this.texts.set(text, (found = findText(text, this.whole)));
    return found;
  }

  /** The offsets of a whole word, also in strings and comments. */
  offsetsOf(word: string): readonly number[] {
    let offsets = this.words.get(word);
    if (offsets) return offsets;
    this.hasGivenUp ||= this.words.size >= MAX_SEARCHES;
    this.words.set(word, (offsets = this.hasGivenUp ? [] : findWord(word, this.whole)));
    return offsets;
  }

  /** The offsets of `name` in `def name`, `class name`, `as name` or `*name`. */
  offsetsAfter(token: "def" | "class" | "as" | "*", name: string): readonly number[] {
    const { bytes } = this;
    const follows = (at: number): boolean => {
      const start = b.skipBack(bytes, at, b.BLANKS) - token.length;
      return token === "*" ? bytes[start] === b.STAR && bytes[start - 1] !== b.STAR : b.isWordAt(bytes, start, token);
    };
    return remembered(this.phrases, `${token} ${name}`, () => this.offsetsOf(name).filter(follows));
  }

  /** The word of code that starts at `offset`. There is none in a string or a comment. */
  wordAt(offset: number): PlacedToken | undefined {
    const { start, end } = this.lines.at(offset);
    if (this.isInDocstring(offset)) return undefined;
    const tokens = remembered(this.statements, start, () => tokensOf(this.bytes, start, end));
    this.hasGivenUp ||= !tokens;
    const token = tokens?.[firstIndexWhere(tokens, (it) => it.start >= offset - start)];
    return token?.start === offset - start && isWord(token) ? { token, base: start } : undefined;
  }

  /** One for each `def` of this name. */
  signaturesOf(name: string): readonly Signature[] {
    return remembered(this.signatures, name, () =>
      this.offsetsAfter("def", name).flatMap((at) => this.signatureAt(at) ?? []),
    );
  }

  /** For the offset of the name of a `def`. */
  signatureAt(name: number): Signature | undefined {
    const next = this.wordAt(name)?.token.next;
    const open = next?.text === "[" ? following(next) : next;
    return open?.text === "(" ? readSignature(open) : undefined;
  }

  /** Whether `offset` is in a triple-quoted string with which its line starts. */
  isInDocstring(offset: number): boolean {
    const { bytes } = this;
    const line = this.lines.at(offset).start;
    const start = b.byteAt(bytes, line) === RAW_PREFIX ? line + 1 : line;
    const quote = b.byteAt(bytes, start);
    const isTriple = b.QUOTES[quote] === 1 && bytes[start + 1] === quote && bytes[start + 2] === quote;
    return isTriple && !findText(String.fromCharCode(quote).repeat(3), { start: start + 3, end: offset });
  }
}
