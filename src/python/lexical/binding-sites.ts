// Where code defines a name. Valid code never has a keyword there, so a reserved word there is meant as a name.
import { wordSet } from "../../util/collections.js";
import { RESERVED_WORDS } from "../language/words.js";
import {
  directlyInside,
  endsOperand,
  endsStatement,
  following,
  headerAfter,
  isKeyword,
  isWord,
  lineIndexOf,
  type LogicalLine,
  restOfStatement,
  startsStatement,
  type Token,
  type Tokens,
} from "./token.js";

/** `else: x` and `lambda: x` are no annotations. */
const BEFORE_COLON = wordSet("else except finally try lambda");
const AFTER_ASSIGNED = wordSet(", ) ] =");
const AFTER_PARAMETER = wordSet(", ) = :");

/** The reserved words that are assigned, defined, imported or declared as parameters. */
export function boundReservedWords({ lines, words }: Tokens, keywords: readonly Token[]): Token[] {
  const found: Token[] = [];
  const targets = keywords.concat(words.get("await") ?? []).filter(mayBeTarget);
  const suspects = targets.map((word) => lines[lineIndexOf(word, lines)]);
  for (const line of new Set(suspects)) if (line) readAssignments(line, found);
  for (const keyword of keywords) readNamesAfter(keyword, found);
  return found;
}

/** Few lines have one, so the others need not be read. */
function mayBeTarget({ previous, next }: Token): boolean {
  return (
    AFTER_ASSIGNED.has(next.text) || (next.text === ":" && previous.kind === "newline" && next.next.kind !== "newline")
  );
}

function note(word: Token, found: Token[]): void {
  if (word.kind === "keyword" || word.text === "await") found.push(word);
}

function readAssignments({ first, last }: LogicalLine, found: Token[]): void {
  // `from: str`, and `lambda: float = 0.5`, which no lambda can be.
  if (first.next.text === ":" && first.next !== last && RESERVED_WORDS.has(first.text)) {
    const isAssigned = first.text === "lambda" && restOfStatement(first).some(({ text }) => text === "=");
    if (isAssigned || !BEFORE_COLON.has(first.text)) note(first, found);
  }
  // Only the first colon of a clause starts a statement: `if a: b: None = None`.
  let isInHeader = first.kind === "keyword" && !found.includes(first, -1);
  readAssignment(first, found);
  for (let token = first; token.start < last.start; token = following(token)) {
    if (token.text === ";" || (isInHeader && token.text === ":")) {
      isInHeader = false;
      readAssignment(token.next, found);
    }
  }
}

/** `a = b, c = value` */
function readAssignment(first: Token, found: Token[]): void {
  for (let start = first; ;) {
    const count = found.length;
    const end = readTargets(start, found);
    if (end.text !== "=") return dropFrom(count, found);
    start = end.next;
  }
}

function readNamesAfter(keyword: Token, found: Token[]): void {
  const { text, previous, next } = keyword;
  const count = found.length;
  if (next.text === ":=") return note(keyword, found);
  switch (text) {
    case "def":
    case "class":
      if (!isWord(next) || !["(", "[", ":"].includes(next.next.text)) return;
      if (!startsStatement(isKeyword(previous, "async") ? previous : keyword)) return;
      note(next, found);
      return text === "def" ? readParameters(parametersOf(next), found) : undefined;
    case "lambda":
      return startsLambda(keyword) ? readParameters(headerAfter(keyword), found) : undefined;
    case "for":
      return readTargets(next, found).text === "in" ? undefined : dropFrom(count, found);
    case "as":
      return endsOperand(previous) ? void readTarget(next, found) : undefined;
    case "global":
    case "nonlocal":
      return startsStatement(keyword) && isWord(next) ? void readTargets(next, found) : undefined;
    case "from":
      return startsStatement(keyword) && ["import", "."].includes(next.next.text) ? note(next, found) : undefined;
    case "import":
      return readImports(keyword, found);
  }
}

function dropFrom(count: number, found: Token[]): void {
  if (found.length > count) found.length = count;
}

/** `a, (b, *c), d.e`. Returns the token after the list. */
function readTargets(first: Token, found: Token[]): Token {
  let end = readTarget(first, found);
  while (end.text === ",") end = readTarget(end.next, found);
  return end;
}

function readTarget(first: Token, found: Token[]): Token {
  const head = first.text === "*" ? first.next : first;
  if (!isWord(head) && head.text !== "(" && head.text !== "[") return head;
  let end = following(head);
  while (end.text === "(" || end.text === "[" || (end.text === "." && isWord(end.next))) {
    end = end.text === "." ? end.next.next : following(end);
  }
  if (end !== following(head)) return end;
  if (isWord(head)) {
    note(head, found);
    return end;
  }
  const count = found.length;
  if (readTargets(head.next, found) !== head.partner) dropFrom(count, found);
  return end;
}

function parametersOf(name: Token): Token[] {
  const open = name.next.text === "[" ? following(name.next) : name.next;
  return open.text === "(" ? directlyInside(open) : [];
}

function readParameters(tokens: readonly Token[], found: Token[]): void {
  for (const token of tokens) {
    if (token !== tokens[0] && token.previous.text !== ",") continue;
    const name = token.text === "*" || token.text === "**" ? token.next : token;
    if (AFTER_PARAMETER.has(name.next.text)) note(name, found);
  }
}

function readImports(keyword: Token, found: Token[]): void {
  const { previous, next } = keyword;
  const isAfterModule = endsOperand(previous) || previous.text === "." || isKeyword(previous.previous, "from");
  if (!isAfterModule && !startsStatement(keyword) && !isKeyword(previous, "lazy")) return;
  const tokens = isAfterModule && next.text === "(" ? directlyInside(next) : restOfStatement(keyword);
  for (const token of tokens) {
    const endsName = endsStatement(token.next) || [",", ")", ".", "as"].includes(token.next.text);
    if (endsName && (token === tokens[0] || token.previous.text === ",")) note(token, found);
  }
}

/** Whether parameters, a colon and a body follow: `lambda *x: x`, but not `lambda * x` or `if a < lambda:`. */
export function startsLambda(word: Token): boolean {
  const { next } = word;
  const first = next.text === "*" || next.text === "**" ? next.next : next;
  const isParameter = (isWord(first) || first.text === "(") && AFTER_PARAMETER.has(following(first).text);
  if (!isParameter && next.text !== ":" && !(next.text === "*" && first.text === ",")) return false;
  const colon = following(headerAfter(word).at(-1) ?? word);
  return colon.text === ":" && !endsStatement(colon.next) && colon.next !== word.parent?.partner;
}
