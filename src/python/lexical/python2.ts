import { type Span, startingIn } from "../span.js";
import { isBareName, PYTHON_2_STATEMENTS } from "../words.js";
import type { Group } from "./groups.js";
import { partsOf } from "./string-literals.js";
import type { Token, Tokens } from "./token.js";

/** Whether the file has syntax that only Python 2 accepts. `print >>f` and `except A, B:` also compile on 3.14. */
export function isPython2Only({ all }: Tokens, groups: readonly Group[]): boolean {
  // The `01` of `col-01=` is no octal number.
  const badNames: Span[] = groups.flatMap((group) => group.badNames);
  const inBadName = new Set(badNames.flatMap((name) => startingIn(all, name)));
  return (
    all.some((token) => isPython2Token(token) && !inBadName.has(token)) ||
    groups.some(({ role, items }) => role === "parameters" && items.some(({ first }) => first.text === "("))
  );
}

function isPython2Token(token: Token): boolean {
  switch (token.kind) {
    case "keyword":
      return PYTHON_2_STATEMENTS.includes(token.text) || (token.text === "raise" && hasCommaAfter(token));
    case "number":
      return /^0+[1-9]\d*$|l$/i.test(token.text);
    case "string":
      return /^u/i.test(token.text) && partsOf(token).prefix === "ur";
    case "backticks":
      return isRepr(token);
    default:
      return token.text === "<>";
  }
}

function hasCommaAfter(keyword: Token): boolean {
  for (let token = keyword; token.kind !== "newline" && token.text !== ";"; token = token.following) {
    if (token.is("lambda")) return false;
    if (token.text === ",") return true;
  }
  return false;
}

/** Tells Python 2's `repr` from a quoted name: nobody would quote `x`, and no name looks like `f(x)`. */
function isRepr({ text, previous, next }: Token): boolean {
  if (previous.text === "." || next.text === "=") return false;
  if (["import", "from", "as", "def", "class"].some((word) => previous.is(word))) return false;
  const content = text.slice(1, -1);
  return /[([]/.test(content) || content.split(".").every(isBareName);
}
