import { isAscii } from "../language/words.js";
import type { Group } from "../lexical/groups.js";
import { type Item, isPositional, parameterNameOf } from "../lexical/item-lists.js";
import { partsOf } from "../lexical/string-literals.js";
import { endsOperand, isKeyword, isWord, restOfStatement, startsStatement, type Token } from "../lexical/token.js";
import type { Syntax } from "../syntax/syntax.js";

/** Whether a source has syntax that only Python 3 accepts. It may say no wrongly, but never yes. */
export function hasPython3Syntax(syntax: Syntax, futures: ReadonlySet<string>): boolean {
  const { tokens, groups } = syntax;
  const isForeign = ({ kind, text }: Token): boolean => tokens.hasForeignNames && kind === "name" && !isAscii(text);
  return (
    futures.has("annotations") ||
    futures.has("generator_stop") ||
    groups.some(isPython3Group) ||
    (!futures.has("print_function") && groups.some(printsWithKeyword)) ||
    tokens.all.some((token) => (isPython3Token(token) || isForeign(token)) && !syntax.isInBadName(token))
  );
}

function isPython3Token(token: Token): boolean {
  switch (token.kind) {
    case "template-start":
      return true;
    case "keyword":
      return isPython3Keyword(token);
    case "name":
      return isAnnotatedVariable(token);
    case "number":
      return token.text.includes("_");
    case "string":
      return /^r/i.test(token.text) && partsOf(token).prefix === "rb";
    default:
      return isPython3Operator(token);
  }
}

function isPython3Keyword(keyword: Token): boolean {
  const { text, next } = keyword;
  switch (text) {
    case "async":
    case "match":
    case "type":
    case "lazy":
      return true;
    // Python 2 can have `await(x)` and `nonlocal = 1`.
    case "await":
    case "nonlocal":
      return next.kind === "name";
    case "yield":
      return isKeyword(next, "from");
    case "raise":
      return restOfStatement(keyword).some((token) => isKeyword(token, "from"));
    case "def":
    case "class":
      return next.next.text === "[";
    case "as":
      // `with (a as b, c as d):`
      return isKeyword(keyword.parent?.previous, "with");
    default:
      return false;
  }
}

/** `size: int` or `self.size: int`, at the start of a line. */
function isAnnotatedVariable(name: Token): boolean {
  if (name.previous.kind !== "newline") return false;
  let last = name;
  while (last.next.text === ".") last = last.next.next;
  return last.next.text === ":";
}

function isPython3Operator(operator: Token): boolean {
  const { text, previous, next, parent } = operator;
  switch (text) {
    case "->":
    case ":=":
    case "@=":
      return true;
    case "@":
      return endsOperand(previous);
    case "...":
      return parent?.text !== "[" && !isKeyword(previous, "from") && previous.text !== "." && previous.text !== "...";
    case "*":
    case "**":
      // `[*a]`, `{**a}`, `*a, b = c`, `c = *a, b` and `except*`. After a comma, it may be a lambda's parameter.
      if (previous === parent) return parent.text !== "(" || !endsOperand(parent.previous);
      if (previous.text === ",") return next.text === "," || !mayBeParameter(operator);
      return previous.text === "=" || isKeyword(previous, "except") || startsStatement(operator);
    default:
      return false;
  }
}

/** Whether a star after a comma may belong to a call, a `def` or a lambda. */
function mayBeParameter({ parent, next }: Token): boolean {
  if (parent?.text === "(" && (endsOperand(parent.previous) || isWord(parent.previous))) return true;
  const after = next.next;
  return after.text === ":" || (after.text === "," && after.next.text === "**");
}

/** Whether the parentheses of a call, class or `def` hold what only Python 3 accepts. */
function isPython3Group({ role, open, items, badNames }: Group): boolean {
  if (role === "arguments" && isKeyword(open.previous.previous, "class"))
    return items.some((it) => it.equals ?? it.stars);
  if (role === "parameters" && items.some(isPython3Parameter)) return true;
  const first = items.findIndex(({ stars }) => stars);
  if (first < 0) return false;
  const isOutOfPlace = (item: Item, index: number, starred: readonly Item[]): boolean =>
    starred[index - 1]?.stars === "**" ||
    (index > 0 && item.stars !== "**" && (role === "parameters" || isPositional(item)));
  return items.slice(first).some(isOutOfPlace) || (badNames.length === 0 && items.at(-1)?.comma !== undefined);
}

function isPython3Parameter(parameter: Item): boolean {
  const last = parameterNameOf(parameter).at(-1);
  return last?.text === "/" || (last?.kind === "name" && last.next.text === ":");
}

/** `print(a, end="")`, which Python 2 accepts only with `print_function`. */
function printsWithKeyword({ open: { previous }, items, badNames }: Group): boolean {
  const isPrint = previous.text === "print" && startsStatement(previous);
  return isPrint && badNames.length === 0 && items.some(({ equals, stars }) => equals ?? stars);
}
