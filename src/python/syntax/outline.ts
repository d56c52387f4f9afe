import { compact, wordSet } from "../../util/collections.js";
import { SourceFault, syntaxFault } from "../text/faults.js";
import {
  endsOperand,
  findOutsideLambdas,
  following,
  isColon,
  isKeyword,
  type LogicalLine,
  type Token,
  type TokenRange,
} from "../lexical/token.js";

/** A simple statement, a decorator, or the header of a clause without its colon. */
export interface Segment extends TokenRange {
  /** The word that starts a clause, not counting `async`, or `@`. Empty for a simple statement. */
  readonly keyword: string;
  /** The statements of a clause's block, each as its first segment. */
  body: readonly Segment[] | undefined;
  /** The next clause of the same statement. */
  next: Segment | undefined;
  /** Where the segment ends, with its block. */
  end: number;
}

export interface Outline {
  /** The first segment of each top-level statement. */
  readonly body: readonly Segment[];
  /** In the order of the source. */
  readonly segments: readonly Segment[];
}

/** A block that is still being read. */
interface OpenBlock {
  readonly indent: number;
  readonly header: Segment | undefined;
  readonly body: Segment[];
  lastClause: Segment | undefined;
}

// CPython stops at 100.
const MAX_BLOCK_DEPTH = 200;

const CLAUSE_WORDS = wordSet("if elif else for while try except finally with def class match case");

/** The clauses that a clause continues. */
const FOLLOWS: ReadonlyMap<string, readonly string[]> = new Map([
  ["elif", ["if", "elif"]],
  ["else", ["if", "elif", "for", "while", "except"]],
  ["except", ["try", "except"]],
  ["finally", ["try", "except", "else"]],
]);

/** Nests the lines of a source by their indentation. Throws a `SourceFault` if they do not fit together. */
export function outlineOf(lines: readonly LogicalLine[]): Outline {
  const segments: Segment[] = [];
  const outer: OpenBlock[] = [];
  let block: OpenBlock = { indent: 0, header: undefined, body: [], lastClause: undefined };
  let header: Segment | undefined;
  let end = 0;

  const closeBlock = (): void => {
    checkComplete(block.lastClause);
    if (block.header) {
      block.header.end = end;
      block.header.body = compact(block.body);
    }
    block = outer.pop() ?? block;
  };

  for (const line of lines) {
    const { first, last, indent } = line;
    if (header) {
      if (indent <= block.indent) throw syntaxFault("expected an indented block", first.start);
      if (outer.push(block) >= MAX_BLOCK_DEPTH) {
        throw new SourceFault(`more than ${MAX_BLOCK_DEPTH} nested blocks, which CPython refuses too`, first.start);
      }
      block = { indent, header, body: [], lastClause: undefined };
    } else if (indent > block.indent) throw syntaxFault("unexpected indent", first.start);
    while (indent < block.indent) closeBlock();
    if (indent !== block.indent) throw syntaxFault("the indentation matches no outer block", first.start);
    if (!canEndLine(last)) throw syntaxFault(`the line ends after '${last.text}'`, last.start);
    header = readLine(line, block, segments);
    end = last.end;
  }
  if (header) throw syntaxFault("expected an indented block", header.last.next.start);
  while (outer.length > 0) closeBlock();
  closeBlock();
  return { body: block.body, segments };
}

/** Returns the line's header if its block is still to come. */
function readLine({ first, last }: LogicalLine, block: OpenBlock, segments: Segment[]): Segment | undefined {
  const keyword = keywordAt(first);
  if ((keyword === "case") !== (block.header?.keyword === "match")) throw syntaxFault("invalid syntax", first.start);
  if (keyword === "") {
    if (last.text === ":") throw syntaxFault("invalid syntax", last.start);
    checkComplete(block.lastClause);
    block.lastClause = undefined;
    readSimpleStatements(first, last, block.body, segments);
    return undefined;
  }
  const colon = keyword === "@" ? last.next : findOutsideLambdas({ first, last }, isColon);
  if (!colon) throw syntaxFault("expected ':'", last.start);
  const clause: Segment = { first, last: colon.previous, keyword, body: undefined, next: undefined, end: last.end };
  segments.push(clause);
  attach(clause, block);
  if (keyword === "@") return undefined;
  if (colon === last) return clause;
  if (keyword === "match") throw syntaxFault("invalid syntax", colon.next.start);
  const body: Segment[] = [];
  readSimpleStatements(colon.next, last, body, segments);
  clause.body = body;
  return undefined;
}

function keywordAt(first: Token): string {
  if (first.kind !== "keyword") return first.text === "@" ? "@" : "";
  const { text } = first.text === "async" ? first.next : first;
  return CLAUSE_WORDS.has(text) ? text : "";
}

function attach(clause: Segment, block: OpenBlock): void {
  const { keyword, first } = clause;
  const previous = block.lastClause;
  const follows = FOLLOWS.get(keyword);
  const continues = follows
    ? follows.includes(previous?.keyword ?? "") && (keyword !== "finally" || block.body.at(-1)?.keyword === "try")
    : previous?.keyword === "@" && (keyword === "@" || keyword === "def" || keyword === "class");
  if (previous && continues) previous.next = clause;
  else if (follows) throw syntaxFault(`this '${keyword}' continues no statement`, first.start);
  else {
    checkComplete(previous);
    block.body.push(clause);
  }
  block.lastClause = clause;
}

function checkComplete(lastClause: Segment | undefined): void {
  if (lastClause?.keyword === "try") throw syntaxFault("expected 'except' or 'finally'", lastClause.first.start);
  if (lastClause?.keyword === "@") throw syntaxFault("a decorator needs a def or a class", lastClause.first.start);
}

function readSimpleStatements(from: Token, to: Token, body: Segment[], segments: Segment[]): void {
  for (let first = from; first.start <= to.start;) {
    let stop = first;
    while (stop.kind !== "newline" && stop.text !== ";") stop = following(stop);
    if (stop === first || keywordAt(first) !== "") throw syntaxFault("invalid syntax", first.start);
    const last = stop.previous;
    const segment = { first, last, keyword: "", body: undefined, next: undefined, end: last.end };
    body.push(segment);
    segments.push(segment);
    if (stop.kind === "newline") return;
    first = stop.next;
  }
}

function canEndLine(token: Token): boolean {
  if (endsOperand(token)) return true;
  if (token.text === "*") return isKeyword(token.previous, "import");
  return [":", ",", ";", "pass", "break", "continue", "return", "raise", "yield"].includes(token.text);
}
