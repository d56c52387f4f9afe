import { MAX_SOURCE_LENGTH, SourceFault, unlessFault } from "../text/faults.js";
import { type BadName, type Group, repeatsKeyword } from "../lexical/groups.js";
import { markKeywords } from "../lexical/keywords.js";
import { isRepr } from "../lexical/odd-names.js";
import { isKeyword, type Token, type Tokens } from "../lexical/token.js";
import { tokenize } from "../lexical/tokenizer.js";
import { Lines } from "../text/lines.js";
import { firstIndexWhere, type Span, startingIn } from "../text/span.js";
import { normalised, RESERVED_WORDS } from "../language/words.js";
import { LazyBlock } from "./block.js";
import { Builder } from "./builder.js";
import { checkSegments } from "./check.js";
import type { Call, CallSite, Expression, Module, Node } from "./nodes.js";
import { outlineOf } from "./outline.js";
import { quoted } from "./quoted.js";
import type { Shapes } from "./shapes.js";

/** The tokens and the typed tree of one source, and the ways from one to the other. */
export class Syntax {
  readonly tokens: Tokens;
  readonly groups: readonly Group[];
  /** Whether it has syntax that only Python 2 accepts. A name such as `async` does not count, since kwfix can rename it. */
  readonly isPython2Only: boolean;
  readonly root: Module;
  private readonly body: LazyBlock;
  private readonly nodes: Builder;
  private readonly inBadNames: ReadonlySet<Token>;
  /** The words of `tokens`, without those in invalid names. */
  private readonly words: Tokens["words"];
  private reserved: readonly Token[] | undefined = undefined;
  private repeating: readonly Group[] | undefined = undefined;
  private knownLines: Lines | undefined = undefined;
  /** A source that is examined, imported and renamed has several `PythonFile`s, which keep their one `Scopes` here. */
  scopes: unknown = undefined;

  /** Throws a `SourceFault`, unless the only faults are in the names of keywords, parameters and attributes. */
  constructor(
    readonly source: string,
    shapes: Shapes,
  ) {
    if (source.length > MAX_SOURCE_LENGTH) {
      throw new SourceFault(`too large: more than ${MAX_SOURCE_LENGTH.toLocaleString("en")} characters`);
    }
    this.tokens = tokenize(source);
    markKeywords(this.tokens);
    const outline = outlineOf(this.tokens.lines);
    const { groups, hasPython2Form } = checkSegments(outline.segments);
    this.groups = groups;
    // The `async` of `def send(async):` is a variable like any other.
    const badNames = groups.flatMap(({ role, badNames }) =>
      role === "parameters" ? badNames.filter((it) => !isReservedName(it)) : badNames,
    );
    this.inBadNames = new Set(badNames.flatMap((name) => this.tokensIn(name)));
    this.words = withoutTokens(this.tokens.words, this.inBadNames);
    // The `01` of `col-01=` is no octal number.
    const isLegacy = (token: Token): boolean =>
      !this.isInBadName(token) && (token.kind !== "backticks" || isRepr(token));
    this.isPython2Only = hasPython2Form || this.tokens.legacy.some(isLegacy);

    this.nodes = new Builder(shapes, groups);
    this.body = new LazyBlock(this.nodes, outline.body, 0, source.length);
    this.root = { kind: "Module", start: 0, end: source.length, body: this.body };
    this.nodes.finish(this.body, this.root);
  }

  /** The reserved words that stand as names, also as attributes and as keywords of calls, in order. */
  get reservedNames(): readonly Token[] {
    return (this.reserved ??= [
      ...[...RESERVED_WORDS].flatMap((word) =>
        this.occurrencesOf(word).filter(({ kind, text }) => kind === "name" && text === word),
      ),
      ...this.groups.flatMap(({ role, badNames }) =>
        role === "parameters" ? [] : badNames.filter(isReservedName).flatMap(({ tokens }) => tokens),
      ),
    ].sort((a, b) => a.start - b.start));
  }

  /** The calls that have a keyword twice. They do not compile, and are let through so that a rule can report them. */
  get repeatingGroups(): readonly Group[] {
    return (this.repeating ??= this.groups.filter(repeatsKeyword));
  }

  get lines(): Lines {
    return (this.knownLines ??= new Lines(this.source));
  }

  /** Whether the token is a part of an invalid keyword or parameter, and so no code. */
  isInBadName(token: Token): boolean {
    return this.inBadNames.has(token);
  }

  textOf({ start, end }: Span): string {
    return this.source.slice(start, end);
  }

  /** The code for a message: in backticks, on one line, and short. */
  quote(span: Span): string {
    return quoted(this.textOf(span));
  }

  /**
   * The `Name` of an identifier, the `Attribute` of the name after a dot, the `Str` that a token starts, the call that a
   * `(` opens, and the node of `import`, `return`, `yield`, `break` and `continue`. It may throw a `SourceFault`.
   */
  nodeOf(token: Token): Node | undefined {
    const known = this.nodes.nodeOf(token);
    if (known) return known;
    this.body.innermostAt(token.start);
    return this.nodes.nodeOf(token);
  }

  /** The nodes that `nodeOf` gives for this word within `span`. */
  nodesOf(word: string, span?: Span): Node[] {
    return this.occurrencesOf(word, span)
      .map((token) => this.nodeOf(token))
      .filter((node) => node !== undefined);
  }

  /** Each `word(...)` and `anything.word(...)`. A call whose `(` fails `test` is not lowered. */
  callsNamed(word: string, test?: (open: Token) => boolean): Call[] {
    return this.occurrencesOf(word).flatMap(({ previous, next }) => {
      const mayBeCall = next.text === "(" && !isKeyword(previous, "def") && (test?.(next) ?? true);
      const call = mayBeCall ? this.nodeOf(next) : undefined;
      return call?.kind === "Call" ? call : [];
    });
  }

  /** The expression that a text holds, as an annotation in quotes does. Its nodes belong to a tree of their own. */
  expressionIn(text: string): Expression | undefined {
    // In parentheses it may span lines.
    const statement = unlessFault(() => new Syntax(`(${text})`, this.nodes.shapes).root.body.last);
    return statement?.kind === "Expr" ? statement.value : undefined;
  }

  callOf({ open }: Group): CallSite | undefined {
    const node = this.nodeOf(open);
    return node?.kind === "Call" || node?.kind === "ClassHeader" ? node : undefined;
  }

  /** The innermost statement around a token. */
  statementAt(token: Token): Node | undefined {
    return this.body.innermostAt(token.start);
  }

  /** The first token that ends after `offset`. */
  tokenAt(offset: number): Token {
    const { all } = this.tokens;
    const token = all[firstIndexWhere(all, ({ end }) => end > offset)] ?? all.at(-1)?.next;
    if (!token) throw new RangeError("The source has no tokens.");
    return token;
  }

  firstToken({ start }: Span): Token {
    return this.tokenAt(start);
  }

  lastToken({ end }: Span): Token {
    return this.tokenAt(end - 1);
  }

  tokensIn(span: Span): Token[] {
    return startingIn(this.tokens.all, span);
  }

  commentsIn(span: Span): Span[] {
    return startingIn(this.tokens.comments, span);
  }

  hasComment(span: Span): boolean {
    return this.commentsIn(span).length > 0;
  }

  /** Every name or keyword with this spelling, in order. */
  occurrencesOf(word: string, span?: Span): readonly Token[] {
    const tokens = this.words.get(word) ?? [];
    return span && tokens.length > 0 ? startingIn(tokens, span) : tokens;
  }
}

function withoutTokens(words: Tokens["words"], gone: ReadonlySet<Token>): Tokens["words"] {
  if (gone.size === 0) return words;
  const kept = new Map(words);
  for (const word of new Set([...gone].map(({ text }) => normalised(text)))) {
    const tokens = words.get(word)?.filter((token) => !gone.has(token));
    if (tokens) kept.set(word, tokens);
  }
  return kept;
}

function isReservedName({ tokens }: BadName): boolean {
  return tokens.length === 1 && RESERVED_WORDS.has(tokens[0]?.text ?? "");
}
