import { firstIndexWhere, type Span } from "../text/span.js";
import { CONSTANT_WORDS } from "../language/words.js";

export type TokenKind =
  | "name"
  | "keyword"
  | "number"
  | "string"
  | "backticks"
  | "operator"
  | "newline"
  // An f-string or t-string is a pair of brackets around its fields. A field ends where its expression does.
  | "template-start"
  | "template-end"
  | "field-start"
  | "field-end";

/** Plain data: V8 learns that the objects of a literal live long, and stops copying them. Not so for a class. */
export interface Token extends Span {
  kind: TokenKind;
  /** Empty for the delimiters of a field, so that they never pass for the braces of a dict. */
  readonly text: string;
  /** The innermost bracket around the token. */
  readonly parent: Token | undefined;
  /** The neighbours. A `newline` token stands before the first token, and after the last. */
  previous: Token;
  next: Token;
  /** For a bracket, the other one of its pair. Otherwise the token itself. */
  partner: Token;
}

export function isKeyword(token: Token | undefined, word: string): boolean {
  return token !== undefined && token.text === word && token.kind === "keyword";
}

export function isWord({ kind }: Token): boolean {
  return kind === "name" || kind === "keyword";
}

const COMPARISONS: readonly string[] = ["==", "!=", "<=", ">=", ":="];

/** `=`, `+=` and their like, but not `:=`. */
export function isAssignmentSign({ kind, text }: Token): boolean {
  return kind === "operator" && text.endsWith("=") && !COMPARISONS.includes(text);
}

/** Whether an expression can end here, which makes a `(` after it a call and a `*` a product. */
export function endsOperand(token: Token): boolean {
  const { kind, text } = token;
  if (kind === "keyword") return CONSTANT_WORDS.has(text);
  if (kind === "operator") return token.partner.start < token.start || text === "...";
  return kind !== "newline" && kind !== "field-start";
}

/** The next token, past the bracket that this one opens. */
export function following({ start, partner, next }: Token): Token {
  return partner.start > start ? partner.next : next;
}

/** The tokens from `first` to `last`, both included. */
export interface TokenRange {
  readonly first: Token;
  readonly last: Token;
}

export interface LogicalLine extends TokenRange {
  /** In columns, with a tab stop at every eighth. */
  readonly indent: number;
}

export interface Tokens {
  /** Without the `newline` tokens. */
  readonly all: readonly Token[];
  readonly lines: readonly LogicalLine[];
  readonly comments: readonly Span[];
  /** The names and keywords of each spelling, in order. */
  readonly words: ReadonlyMap<string, readonly Token[]>;
  /** Python 2's own spellings: `010`, `1L`, `ur""`, `<>` and backticks. */
  readonly legacy: readonly Token[];
  /** Each `string` and `template-start`. */
  readonly strings: readonly Token[];
  /** Whether some name is not ASCII, and so may stand for another. */
  readonly hasForeignNames: boolean;
}

/** The tokens from `first` to `last`, less what the brackets among them hold and their closers. */
export function atLevel(first: Token, last: Token): Token[] {
  const tokens: Token[] = [];
  for (let token = first; token.start <= last.start && token.kind !== "newline"; token = following(token)) {
    tokens.push(token);
  }
  return tokens;
}

export function insideOf(open: Token): TokenRange {
  return { first: open.next, last: open.partner.previous };
}

export function directlyInside(open: Token): Token[] {
  return atLevel(open.next, open.partner.previous);
}

/** Whether the bracket is a comprehension. */
export function holdsFor(open: Token): boolean {
  return directlyInside(open).some((token) => isKeyword(token, "for"));
}

/** The first token of `atLevel` that passes the test, not counting the parameters and the colon of a lambda. */
export function findOutsideLambdas({ first, last }: TokenRange, test: (token: Token) => boolean): Token | undefined {
  let openLambdas = 0;
  for (let token = first; token.start <= last.start && token.kind !== "newline"; token = following(token)) {
    if (isKeyword(token, "lambda")) openLambdas++;
    if (openLambdas === 0 && test(token)) return token;
    if (openLambdas > 0 && token.text === ":") openLambdas--;
  }
  return undefined;
}

/** Splits a range at its separators, and leaves out the empty parts. */
export function rangesBetween({ first, last }: TokenRange, isSeparator: (token: Token) => boolean): TokenRange[] {
  const ranges: TokenRange[] = [];
  for (let start = first; start.previous !== last;) {
    const separator = findOutsideLambdas({ first: start, last }, isSeparator);
    if (separator !== start) ranges.push({ first: start, last: separator?.previous ?? last });
    if (!separator) break;
    start = separator.next;
  }
  return ranges;
}

/** Also true after the colon of an annotation or a lambda. */
export function startsStatement(token: Token): boolean {
  const { previous } = token;
  return !token.parent && (previous.kind === "newline" || previous.text === ";" || previous.text === ":");
}

export function endsStatement({ kind, text }: Token): boolean {
  return kind === "newline" || text === ";";
}

/** The tokens after `first` up to the end of its statement or bracket, less what brackets hold and their closers. */
export function restOfStatement(first: Token): Token[] {
  const tokens: Token[] = [];
  for (let token = following(first); token.parent === first.parent; token = following(token)) {
    if (endsStatement(token)) break;
    tokens.push(token);
  }
  return tokens;
}

/** The tokens between a keyword such as `lambda` or `except` and the next colon. */
export function headerAfter(keyword: Token): Token[] {
  const tokens: Token[] = [];
  for (let token = keyword.next; token.parent === keyword.parent; token = following(token)) {
    if (token.kind === "newline" || token.text === ":") break;
    tokens.push(token);
  }
  return tokens;
}

/** The index of the logical line that holds the token. */
export function lineIndexOf(token: Token, lines: readonly LogicalLine[]): number {
  return firstIndexWhere(lines, ({ last }) => last.end > token.start);
}

/** The first token of the token's own line, or of the innermost header around it, that passes the test. */
export function findHeader(
  token: Token,
  lines: readonly LogicalLine[],
  test: (first: Token) => boolean,
): Token | undefined {
  let indent = Infinity;
  for (let index = lineIndexOf(token, lines), line; indent > 0 && (line = lines[index]); index--) {
    if (line.indent < indent && test(line.first)) return line.first;
    indent = Math.min(indent, line.indent);
  }
  return undefined;
}

export function isComma({ text }: Token): boolean {
  return text === ",";
}

export function isColon({ text }: Token): boolean {
  return text === ":";
}
