import { COLON, DOT, EQUALS, isDigit, SPACE } from "../text/characters.js";
import { MAX_NESTING, MAX_TOKENS, SourceFault, syntaxFault } from "../text/faults.js";
import { isLineEnd, pastLineEnd } from "../text/lines.js";
import { endOfMatch } from "../text/patterns.js";
import type { Span } from "../text/span.js";
import { endOfIdentifier, hasFields, normalised, STRING_PREFIXES } from "../language/words.js";
import { endOfString, quoteAt } from "./string-literals.js";
import type { LogicalLine, Token, TokenKind, Tokens } from "./token.js";

const WORD_CHARACTERS = Uint8Array.from({ length: 0x80 }, (_, code) => Number(/\w/.test(String.fromCharCode(code))));
const NUMBER = /(?:0x[\da-f_]+|0o[0-7_]+|0b[01_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[-+]?\d[\d_]*)?j?)(?:l(?!\w))?/iy;
const LEGACY_NUMBER = /^0+[1-9]\d*$|l$/i;
const OPERATOR = /\.\.\.|->|<>|(?:\*\*|\/\/|<<|>>)=?|[-+*/%&|^@<>=!:]=|[^]/uy;
const REST_OF_LINE = /[^\r\n]*/y;
const BACKTICKS = /`[^`\r\n]*`/y;
const FIELD_SIGNS = /^(?:=[\s\\]*)?(?:![rsa][\s\\]*)?$/;
const OPENER_OF: Readonly<Record<string, string>> = { ")": "(", "]": "[", "}": "{" };

/**
 * Splits source text as CPython 3.12 and later do, and also takes what only Python 2 or a broken keyword has.
 * A character that is no Python, such as a curly quote, is an `operator`. Every word is a `name` until `markKeywords` has run. Throws a `SourceFault`.
 */
export function tokenize(source: string): Tokens {
  return new Tokenizer(source).run();
}

/** The tokens of a piece of code, whose brackets need not match. Throws a `SourceFault` for a piece of a string. */
export function tokenizeFragment(code: string): readonly Token[] {
  return new Tokenizer(code, true).run().all;
}

class Tokenizer {
  private at = 0;
  private depth = 0;
  private bracket: Token | undefined = undefined;
  private last = startOfSource();
  private lineFirst: Token | undefined = undefined;
  private indent = 0;
  private readonly all: Token[] = [];
  private readonly lines: LogicalLine[] = [];
  private readonly comments: Span[] = [];
  private readonly legacy: Token[] = [];
  private readonly strings: Token[] = [];
  private readonly words = new Map<string, Token[]>();
  private hasForeignNames = false;

  constructor(
    private readonly source: string,
    private readonly isFragment = false,
  ) {}

  run(): Tokens {
    if (this.source.startsWith("\ufeff")) this.at++;
    this.readIndent();
    this.readTokens();
    if (this.bracket && !this.isFragment)
      throw syntaxFault(`'${this.bracket.text}' was never closed`, this.bracket.start);
    this.endLine();
    const { all, lines, comments, words, legacy, strings, hasForeignNames } = this;
    return { all, lines, comments, words, legacy, strings, hasForeignNames };
  }

  private readTokens(): void {
    const { source } = this;
    while (this.at < source.length) this.readToken();
  }

  /** Names, spaces and the commonest signs come first: they are nine tokens in ten. */
  private readToken(): void {
    const { source } = this;
    const code = source.charCodeAt(this.at);
    if (code === SPACE) {
      this.at = this.pastSpaces();
      return;
    }
    if (code > 0x7f || (WORD_CHARACTERS[code] === 1 && !isDigit(code))) return this.readWord();
    const char = source.charAt(this.at);
    switch (char) {
      case ",":
        return void this.add("operator", this.at + 1, char);
      case "(":
      case "[":
      case "{":
        return this.open("operator", this.at + 1, char);
      case ")":
      case "]":
      case "}":
        return this.readCloser(char);
      case "\n":
      case "\r":
        return this.readLineEnd();
      case '"':
      case "'":
        return this.readString("");
      case "#":
        return this.readComment();
      case "\t":
      case "\f":
        this.at++;
        return;
      case "\\":
        if (!this.skipContinuation()) throw syntaxFault("a backslash that does not end its line", this.at);
        return;
      case "`":
        if (!this.addMatch("backticks", BACKTICKS)) throw syntaxFault("'`' was never closed", this.at);
        return void this.legacy.push(this.last);
      default:
        return this.readNumberOrOperator(code, char);
    }
  }

  private readNumberOrOperator(code: number, char: string): void {
    const next = this.source.charCodeAt(this.at + 1);
    if (isDigit(code) || (code === DOT && isDigit(next))) {
      this.addMatch("number", NUMBER);
      if (this.last.text.length > 1 && LEGACY_NUMBER.test(this.last.text)) this.legacy.push(this.last);
    } else if ((code === DOT || code === EQUALS || code === COLON) && next !== DOT && next !== EQUALS) {
      this.add("operator", this.at + 1, char);
    } else {
      this.addMatch("operator", OPERATOR);
      if (this.last.text === "<>") this.legacy.push(this.last);
    }
  }

  private readWord(): void {
    const { source, at } = this;
    const { length } = source;
    let end = at;
    let code = 0;
    while (end < length && (code = source.charCodeAt(end)) < 0x80 && WORD_CHARACTERS[code] === 1) end++;
    const foreignEnd = code > 0x7f ? (endOfIdentifier(source, at) ?? at) : end;
    if (foreignEnd === at) return this.readNumberOrOperator(code, source.charAt(at));
    const text = source.slice(at, foreignEnd);
    if ((code === 0x22 || code === 0x27) && STRING_PREFIXES.has(text.toLowerCase()))
      return this.readString(text.toLowerCase());
    if (foreignEnd > end) this.hasForeignNames = true;
    const word = foreignEnd > end ? normalised(text) : text;
    const others = this.words.get(word);
    // Tokens of one spelling share a string.
    const token = this.add("name", foreignEnd, others && !this.hasForeignNames ? others[0]?.text : text);
    if (others) others.push(token);
    else this.words.set(word, [token]);
  }

  private readComment(): void {
    const start = this.at;
    this.at = endOfMatch(REST_OF_LINE, this.source, start) ?? start + 1;
    this.comments.push({ start, end: this.at });
  }

  private readLineEnd(): void {
    if (!this.bracket) this.endLine();
    this.at++;
    if (!this.bracket) this.readIndent();
  }

  private endLine(): void {
    if (!this.lineFirst) return;
    this.lines.push({ first: this.lineFirst, last: this.last, indent: this.indent });
    this.lineFirst = undefined;
    this.append("newline", "\n", this.at);
  }

  private readIndent(): void {
    let column = this.pastSpaces() - this.at;
    let beforeBackslash = 0;
    this.at += column;
    for (;;) {
      const char = this.source[this.at];
      if (char === "\\" && this.skipContinuation()) {
        beforeBackslash ||= column;
        continue;
      }
      if (char === " ") column++;
      else if (char === "\t") column += 8 - (column % 8);
      else if (char === "\f") column = 0;
      else break;
      this.at++;
    }
    this.indent = beforeBackslash || column;
  }

  private pastSpaces(): number {
    let { at } = this;
    while (at < this.source.length && this.source.charCodeAt(at) === SPACE) at++;
    return at;
  }

  private skipContinuation(): boolean {
    if (!isLineEnd(this.source[this.at + 1])) return false;
    this.at = pastLineEnd(this.source, this.at + 1);
    return true;
  }

  private readCloser(char: string): void {
    if (!this.bracket && this.isFragment) return void this.add("operator", this.at + 1);
    if (!this.bracket || this.bracket.text !== OPENER_OF[char]) throw syntaxFault(`unmatched '${char}'`, this.at);
    this.close(this.bracket, "operator", this.at + 1, char);
  }

  private readString(prefix: string): void {
    const quoteStart = this.at + prefix.length;
    const quote = quoteAt(this.source, quoteStart);
    if (hasFields(prefix)) {
      this.open("template-start", quoteStart + quote.length);
      const start = this.last;
      this.strings.push(start);
      this.readTemplateText(start, quote, false);
      return this.close(start, "template-end", this.at + quote.length);
    }
    const { end, isClosed } = endOfString(this.source, quoteStart, quote);
    if (!isClosed) throw syntaxFault("unterminated string", this.at);
    const token = this.add("string", end);
    this.strings.push(token);
    if (prefix === "ur") this.legacy.push(token);
  }

  /** Reads up to the closing quote or, in a format spec, past the brace that closes the field. */
  private readTemplateText(start: Token, quote: string, inSpec: boolean, specDepth = 0): void {
    if (specDepth > MAX_NESTING) throw this.tooDeep();
    for (;;) {
      const char = this.source[this.at];
      const next = this.source[this.at + 1];
      const closes = this.source.startsWith(quote, this.at);
      if (closes && !inSpec) return;
      if (closes || char === undefined || (quote.length === 1 && !inSpec && isLineEnd(char))) {
        throw syntaxFault("unterminated f-string", start.start);
      }
      if (char === "\\") {
        this.skipTemplateEscape(start);
      } else if ((char === "{" || char === "}") && next === char && !inSpec) {
        this.at += 2;
      } else if (char === "{") {
        this.readField();
        if (this.source[this.last.start] !== "}") this.readTemplateText(start, quote, true, specDepth + 1);
      } else if (char === "}" && !inSpec) {
        throw syntaxFault("a single '}' in an f-string", this.at);
      } else {
        this.at++;
        if (char === "}") return;
      }
    }
  }

  private skipTemplateEscape(start: Token): void {
    const next = this.source[this.at + 1];
    if (next === "{" || next === "}") this.at++;
    else if (this.source.startsWith("N{", this.at + 1) && !/r/i.test(start.text)) {
      this.at = this.source.indexOf("}", this.at) + 1 || this.source.length;
    } else this.at = pastLineEnd(this.source, this.at + 1);
  }

  private readField(): void {
    this.open("field-start", this.at + 1, "");
    const field = this.last;
    while (this.bracket !== field || !this.atEndOfField()) {
      if (this.at >= this.source.length) throw syntaxFault("an f-string's '{' was never closed", field.start);
      this.readToken();
    }
    this.close(field, "field-end", this.at + 1, "");
    if (this.source[this.last.start] === "=" || this.source[this.last.start] === "!") this.skipToSpec();
  }

  /** Reads the rest of `=!r`, among which spaces and comments can stand. */
  private skipToSpec(): void {
    let signs = this.source.charAt(this.last.start);
    for (let char = this.source[this.at]; char && !":}\"'".includes(char); char = this.source[this.at]) {
      if (char === "#") this.readComment();
      else signs += this.source.charAt(this.at++);
    }
    if (!FIELD_SIGNS.test(signs)) throw syntaxFault("invalid syntax in an f-string's field", this.last.start);
  }

  private atEndOfField(): boolean {
    const char = this.source[this.at];
    return char === "}" || char === ":" || ((char === "=" || char === "!") && this.source[this.at + 1] !== "=");
  }

  private open(kind: TokenKind, end: number, text?: string): void {
    if (kind !== "template-start" && ++this.depth > MAX_NESTING) throw this.tooDeep();
    this.bracket = this.add(kind, end, text);
  }

  private close(opener: Token, kind: TokenKind, end: number, text?: string): void {
    if (kind !== "template-end") this.depth--;
    this.bracket = opener.parent;
    opener.partner = this.add(kind, end, text);
    opener.partner.partner = opener;
  }

  private tooDeep(): SourceFault {
    return new SourceFault(`more than ${MAX_NESTING} nested brackets, which CPython refuses too`, this.at);
  }

  private addMatch(kind: TokenKind, pattern: RegExp): boolean {
    const end = endOfMatch(pattern, this.source, this.at);
    if (end !== undefined) this.add(kind, end);
    return end !== undefined;
  }

  private add(kind: TokenKind, end: number, text = this.source.slice(this.at, end)): Token {
    const token = this.append(kind, text, end);
    if (this.all.push(token) > MAX_TOKENS) {
      throw new SourceFault(`too large: more than ${MAX_TOKENS.toLocaleString("en")} tokens`);
    }
    this.lineFirst ??= token;
    this.at = end;
    return token;
  }

  private append(kind: TokenKind, text: string, end: number): Token {
    const { at: start, bracket: parent, last } = this;
    const token: Token = { kind, text, start, end, parent, previous: last, next: last, partner: last };
    token.next = token.partner = token;
    last.next = token;
    this.last = token;
    return token;
  }
}

/** The `newline` before the first token, which is its own neighbour. */
function startOfSource(): Token {
  const none = {} as Token;
  const token: Token = {
    kind: "newline",
    text: "\n",
    start: -1,
    end: -1,
    parent: undefined,
    previous: none,
    next: none,
    partner: none,
  };
  token.previous = token.next = token.partner = token;
  return token;
}
