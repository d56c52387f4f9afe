import { wordSet } from "../../util/collections.js";
import { CONSTANT_WORDS, PYTHON_2_NAMES, RESERVED_WORDS } from "../language/words.js";
import { boundReservedWords, startsLambda } from "./binding-sites.js";
import {
  directlyInside,
  endsOperand,
  endsStatement,
  findHeader,
  isKeyword,
  isWord,
  type LogicalLine,
  restOfStatement,
  startsStatement,
  type Token,
  type Tokens,
} from "./token.js";

const CANDIDATES: ReadonlySet<string> = new Set([...RESERVED_WORDS, "print", "exec", "type", "lazy"]);
const WHOLE_STATEMENTS = wordSet("pass break continue return raise");
const BEFORE_EXPRESSION = wordSet("assert del elif except for if raise return while with");
/** These can start an expression, and also continue one. */
const PREFIXES = wordSet("( [ - + ...");

/**
 * Turns the words that act as keywords into `keyword` tokens: reserved words unless they are used as names,
 * and soft keywords and Python 2's `print` and `exec` where they start their statement.
 */
export function markKeywords(tokens: Tokens): void {
  const { words, lines } = tokens;
  // Each word is judged before its neighbours are marked.
  const keywords: Token[] = [];
  for (const word of words.size < CANDIDATES.size ? words.keys() : CANDIDATES) {
    if (!CANDIDATES.has(word)) continue;
    for (const token of words.get(word) ?? []) if (actsAsKeyword(token)) keywords.push(token);
  }
  for (const token of keywords) token.kind = "keyword";
  if (words.get("match")?.some(({ previous }) => previous.kind === "newline")) markMatchClauses(lines);
  unmarkNames(boundReservedWords(tokens, keywords), words, lines);
}

function actsAsKeyword(word: Token): boolean {
  const { text, next } = word;
  if (word.previous.text === ".") return text === "import" && endsDotsOfRelativeImport(word.previous);
  switch (text) {
    // These two are names up to Python 3.6.
    case "async":
      return next.text === "def" || next.text === "for" || next.text === "with";
    case "await":
      return startsOperand(next) || PREFIXES.has(next.text);
    // A name in Python 2.
    case "nonlocal":
      return startsStatement(word) && isWord(next) && (next.next.text === "," || endsStatement(next.next));
    case "print":
    case "exec":
      return startsStatement(word) && (startsOperand(next) || isListDisplayOnly(next));
    case "type":
      return startsStatement(word) && next.kind === "name" && !RESERVED_WORDS.has(next.text);
    case "lazy":
      return startsStatement(word) && (next.text === "import" || next.text === "from");
    default:
      return RESERVED_WORDS.has(text);
  }
}

/**
 * In a source that has `lambda = 0.5`, the word is also a name in `steps * lambda`. Without such a binding, that stays
 * the syntax error that it most likely is. Where both readings fit, as in `not (a)`, the word stays a keyword.
 */
function unmarkNames(bindings: readonly Token[], words: Tokens["words"], lines: readonly LogicalLine[]): void {
  if (bindings.length === 0 && !words.has("async")) return;
  for (const token of bindings) token.kind = "name";
  const spellings = new Set(["async", ...bindings.map(({ text }) => text)]);
  // In the order of the source, since each word is judged by whether an operand ends before it.
  const tokens = [...spellings].flatMap((word) => words.get(word) ?? []).sort((a, b) => a.start - b.start);
  const withYieldVariable = new Set(bindings.flatMap((it) => (it.text === "yield" ? [defAround(it, lines)] : [])));
  for (const token of tokens) {
    if (token.kind !== "keyword" || endsOperand(token.previous) || startsOperand(token.next)) continue;
    // `self.yield = yield` could also receive a value, but hardly in a function that has such a variable.
    const isVariable =
      token.text === "yield" && !startsStatement(token) && withYieldVariable.has(defAround(token, lines));
    if (isVariable ? !isKeyword(token.next, "from") : !fitsAsKeyword(token, lines)) token.kind = "name";
  }
}

function fitsAsKeyword(word: Token, lines: readonly LogicalLine[]): boolean {
  const { text, previous, next } = word;
  if (CONSTANT_WORDS.has(text)) return true;
  // `not[0]` and `yield["a"] = 1` are subscripts, as nobody writes a list so.
  if (next.text === "[" && next.start === word.end && text !== "in") return false;
  switch (text) {
    // `[async for async in modes]`
    case "async":
      return startsStatement(word);
    case "await":
      return isKeyword(defAround(word, lines), "async");
    case "lambda":
      return mayPrecedeLambda(previous) && startsLambda(word);
    case "not":
      return PREFIXES.has(next.text);
    case "yield":
      return fitsAsYield(word);
    default:
      return startsStatement(word) ? fitsAsStatement(word) : continuesKeyword(word);
  }
}

/** Whether the word could be a keyword as well as a name, as in `values[lambda:3]`, `raise(error)` and `x = yield`. */
export function fitsBothWays(word: Token, lines: readonly LogicalLine[]): boolean {
  const { text, kind, previous, next, parent } = word;
  if (previous.text === "." || endsOperand(previous)) return false;
  if (CONSTANT_WORDS.has(text)) return true;
  if (startsOperand(next)) return false;
  switch (text) {
    case "lambda":
      return startsLambda(word) && (kind === "name" || parent?.text === "[" || parent?.text === "{");
    case "yield":
      return fitsAsYield(word) && !isKeyword(next, "from") && !(startsStatement(word) && endsStatement(next));
    case "await":
      return PREFIXES.has(next.text) && isKeyword(defAround(word, lines), "async");
    case "not":
      return PREFIXES.has(next.text);
    default:
      return startsStatement(word) && BEFORE_EXPRESSION.has(text) && (PREFIXES.has(next.text) || next.text === "*");
  }
}

/** The first token of the innermost function that holds `word`. */
function defAround(word: Token, lines: readonly LogicalLine[]): Token | undefined {
  return findHeader(word, lines, (first) => isKeyword(first, "def") || isKeyword(first.next, "def"));
}

/** A lambda is never the operand of an operator, and as a condition it would always hold. */
function mayPrecedeLambda({ kind, text }: Token): boolean {
  if (kind === "keyword") return !["if", "elif", "while", "and", "or", "not", "in", "is"].includes(text);
  return kind !== "operator" || ["(", "[", "{", ",", ":", ";", "=", ":="].includes(text);
}

/** `yield` starts a statement, an assigned value, or parentheses of its own. */
function fitsAsYield(word: Token): boolean {
  const { previous, next, parent } = word;
  const isInPlace = parent
    ? previous === parent && parent.text === "(" && !endsOperand(parent.previous)
    : startsStatement(word) || previous.text === "=";
  return isInPlace && (endsStatement(next) || next === parent?.partner || isWord(next) || PREFIXES.has(next.text));
}

function fitsAsStatement(word: Token): boolean {
  const { text, previous, next } = word;
  if (endsStatement(next)) return previous.text !== ":" || WHOLE_STATEMENTS.has(text);
  if (isWord(next) || next.text === ":") return true;
  if (text === "from") return restOfStatement(word).some((token) => isKeyword(token, "import"));
  return BEFORE_EXPRESSION.has(text) && (PREFIXES.has(next.text) || next.text === "*");
}

/** The second word of `not in`, `yield from`, `async with` and the like. */
function continuesKeyword({ text, previous }: Token): boolean {
  if (isKeyword(previous, "not")) return text === "in" && endsOperand(previous.previous);
  if (isKeyword(previous, "yield")) return text === "from";
  return isKeyword(previous, "async") || isKeyword(previous, "lazy") || previous.text === ".";
}

function endsDotsOfRelativeImport(dot: Token): boolean {
  let token = dot;
  while (token.text === "." || token.text === "...") token = token.previous;
  return token.text === "from" && token.previous.text !== ".";
}

/** Whether `token` can only start an expression, and so cannot continue one that a name began. */
function startsOperand(token: Token): boolean {
  if (token.kind === "operator") return token.text === "{" || token.text === "~";
  if (!isWord(token)) return token.kind !== "newline" && token.kind !== "field-end";
  if (token.text === "not") return token.next.text !== "in";
  if (token.text === "async") return token.next.text !== "for";
  if (token.text === "lambda" || PYTHON_2_NAMES.includes(token.text)) return true;
  return !RESERVED_WORDS.has(token.text);
}

/** `[]` and `[x for x in y]` cannot be subscripts. */
function isListDisplayOnly(open: Token): boolean {
  if (open.text !== "[") return false;
  return open.next === open.partner || directlyInside(open).some((token) => token.text === "for");
}

function markMatchClauses(lines: readonly LogicalLine[]): void {
  // The indentation of the `case` lines of each `match` that is open.
  const caseIndents: number[] = [];
  for (const [index, { first, last, indent }] of lines.entries()) {
    while (indent < (caseIndents.at(-1) ?? 0)) caseIndents.pop();
    const next = lines[index + 1];
    if (first.text === "case" && indent === caseIndents.at(-1)) first.kind = "keyword";
    if (first.text === "match" && last.text === ":" && next) {
      first.kind = "keyword";
      caseIndents.push(next.indent);
    }
  }
}
