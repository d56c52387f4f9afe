import { MAX_SOURCE_LENGTH, SourceFault, syntaxFault } from "../text/faults.js";
import { type BadName, faultInArguments, findGroups, type Group, repeatsKeyword } from "../lexical/groups.js";
import { markKeywords } from "../lexical/keywords.js";
import { isPython2Only } from "../lexical/python2.js";
import { isKeyword, type Token, type Tokens } from "../lexical/token.js";
import { tokenize } from "../lexical/tokenizer.js";
import { Lines } from "../text/lines.js";
import { firstIndexWhere, type Span, startingIn } from "../text/span.js";
import { normalised, RESERVED_WORDS } from "../language/words.js";
import { LazyBlock } from "./block.js";
import { Builder } from "./builder.js";
import { checkSegments } from "./check.js";
import type { Call, CallSite, Module, Node } from "./nodes.js";
import { outlineOf } from "./outline.js";
import { quoted } from "./quoted.js";
import type { Shapes } from "./shapes.js";

/** The tokens and the typed tree of one source, and the ways from one to the other. */
export class Syntax {
  readonly tokens: Tokens;
  readonly groups: readonly Group[];
  readonly root: Module;
  private readonly body: LazyBlock;
  private readonly nodes = new Builder();
  private readonly inBadNames = new Set<Token>();
  /** The words of `tokens`, without those in invalid names. */
  private readonly words: Tokens["words"];
  private reserved: readonly Token[] | undefined = undefined;
  private repeating: readonly Group[] | undefined = undefined;
  private python2: boolean | undefined;
  private knownLines: Lines | undefined = undefined;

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
    this.groups = findGroups(this.tokens).filter((group) => this.admit(group));
    this.words = withoutTokens(this.tokens.words, this.inBadNames);
    const stray = this.tokens.strays.find((token) => !this.isInBadName(token));
    if (stray) throw syntaxFault(`invalid character ${codePointName(stray.text)}`, stray.start);
    checkSegments(outline.segments, this.groups);

    const lowering = { shapes, nodes: this.nodes, groupAt: (open: Token) => this.groupAt(open) };
    this.body = new LazyBlock(lowering, outline.body, 0, source.length);
    this.root = { kind: "Module", start: 0, end: source.length, body: this.body };
    this.nodes.finish(this.body, this.root);
  }

  /** Whether it has syntax that only Python 2 accepts. */
  get isPython2Only(): boolean {
    return (this.python2 ??= isPython2Only(this.tokens, this.groups, this.inBadNames));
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
    return this.occurrencesOf(word, span).flatMap((token) => this.nodeOf(token) ?? []);
  }

  /** Each `word(...)` and `anything.word(...)`. A call whose `(` fails `test` is not lowered. */
  callsNamed(word: string, test?: (open: Token) => boolean): Call[] {
    return this.occurrencesOf(word).flatMap(({ previous, next }) => {
      const mayBeCall = next.text === "(" && !isKeyword(previous, "def") && (test?.(next) ?? true);
      const call = mayBeCall ? this.nodeOf(next) : undefined;
      return call?.kind === "Call" ? call : [];
    });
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
    return span ? startingIn(tokens, span) : tokens;
  }

  /** Groups come in order, so those inside an invalid name come after the one that has it. */
  private admit({ role, open, items, badNames }: Group): boolean {
    if (this.inBadNames.size > 0 && this.isInBadName(open)) return false;
    for (const name of badNames) {
      // The `async` of `def send(async):` is a variable like any other.
      if (role === "parameters" && isReservedName(name)) continue;
      for (const token of this.tokensIn(name)) this.inBadNames.add(token);
    }
    const fault = role === "arguments" && badNames.length === 0 && faultInArguments(items);
    if (fault) throw fault;
    return true;
  }

  private groupAt(open: Token): Group | undefined {
    const group = this.groups[firstIndexWhere(this.groups, (it) => it.open.start >= open.start)];
    return group?.open === open ? group : undefined;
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

function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
