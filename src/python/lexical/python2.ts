import { isBareName, PYTHON_2_STATEMENTS } from "../language/words.js";
import type { Group } from "./groups.js";
import { headerAfter, isKeyword, restOfStatement, type Token, type Tokens } from "./token.js";

const TELLING_WORDS: readonly string[] = "print exec raise lambda for except".split(" ");

/**
 * Whether a source has syntax that only Python 2 accepts. `print >>f` and `except A, B:` compile on 3.14, and the `01`
 * of `col-01=` is no octal number. A name such as `async` or `True` does not count, since kwfix can rename it.
 */
export function isPython2Only(
  { legacy, words }: Tokens,
  groups: readonly Group[],
  inBadName: ReadonlySet<Token>,
): boolean {
  const tells = (token: Token): boolean => isPython2Token(token) && !inBadName.has(token);
  return (
    legacy.some(tells) || groups.some(hasTupleParameter) || TELLING_WORDS.some((word) => words.get(word)?.some(tells))
  );
}

/** For a telling word or a legacy spelling. */
function isPython2Token(token: Token): boolean {
  switch (token.kind) {
    case "keyword":
      return isPython2Keyword(token);
    case "name":
      return false;
    case "backticks":
      return isRepr(token);
    default:
      return true;
  }
}

/** `def f((a, b)):` */
function hasTupleParameter({ role, items }: Group): boolean {
  return role === "parameters" && items.some(({ first }) => first.text === "(");
}

function isPython2Keyword(keyword: Token): boolean {
  switch (keyword.text) {
    case "raise":
      return commaComesFirst(restOfStatement(keyword));
    case "lambda":
      // `lambda (k, v): k`
      return headerAfter(keyword).some(
        ({ text, previous }) => text === "(" && (previous === keyword || previous.text === ","),
      );
    case "for": {
      // `[n for n in 1, 2]`
      const rest = keyword.parent?.text === "[" ? restOfStatement(keyword) : [];
      const start = rest.findIndex((token) => isKeyword(token, "in"));
      return start >= 0 && commaComesFirst(rest.slice(start));
    }
    case "except": {
      // `except E as (a, b):` and `except E as self.error:`
      const target = headerAfter(keyword).find((token) => isKeyword(token, "as"))?.next;
      return target !== undefined && target.next.text !== ":";
    }
    default:
      return PYTHON_2_STATEMENTS.includes(keyword.text);
  }
}

/** Whether there is a comma before any `lambda` or `for`, which have commas of their own. */
function commaComesFirst(tokens: readonly Token[]): boolean {
  return (
    tokens.find((token) => token.text === "," || isKeyword(token, "lambda") || isKeyword(token, "for"))?.text === ","
  );
}

/** Tells Python 2's `repr` from a quoted name: nobody would quote `x`, and no name looks like `f(x)`, `a + 1` or `1`. */
function isRepr({ text, previous, next }: Token): boolean {
  if (previous.text === "." || next.text === "=") return false;
  if (["import", "from", "as", "def", "class"].some((word) => isKeyword(previous, word))) return false;
  const content = text.slice(1, -1);
  return /[([+*%,'"]| [-/] |^\d+$/.test(content) || content.split(".").every(isBareName);
}
