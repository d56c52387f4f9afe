// `setup(name="a", packages=["a"], packages=["a"])`, which is a SyntaxError.
import { partsOf, valueOf } from "../../python/lexical/string-literals.js";
import { endsOperand, type Token } from "../../python/lexical/token.js";
import { canDrop } from "../../python/proofs/index.js";
import type { PythonFile } from "../../python/semantics/index.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { withParentheses } from "../../python/syntax/tree.js";
import { groupBy } from "../../util/collections.js";
import { removeItems } from "../editing/removal.js";
import { type Diagnostic, fix, type Problem, quoted, report } from "../rule.js";

export function checkRepeatedKeywords(python: PythonFile): Diagnostic[] {
  const { syntax } = python;
  return syntax.repeatingGroups
    .flatMap((group) => syntax.callOf(group) ?? [])
    .flatMap((call) => checkCall(python, call));
}

function checkCall(python: PythonFile, call: CallSite): Diagnostic[] {
  const keywords = call.arguments.filter(({ keyword }) => keyword !== undefined);
  const byName = groupBy(keywords, ({ keyword }) => keyword);
  const problemAt = (focus: Argument): Problem => {
    const message = `the keyword ${quoted(focus.keyword ?? "")} is given twice`;
    return { site: call, focus, message, isSyntaxError: true };
  };
  const groups = [...byName.values()].filter((places) => places.length > 1);
  const differing = groups.filter((places) => new Set(places.map((it) => spellingOf(python, it))).size > 1);
  const reports = differing.flat().map((it) => {
    const value = python.syntax.quote(withParentheses(it.value));
    return report(problemAt(it), `it is ${value} here and has another value there, so merge them or keep one`);
  });
  const repeats = groups.filter((places) => !differing.includes(places)).flatMap((places) => places.slice(1));
  const [first] = repeats;
  if (!first) return reports;
  const edits = removeItems(python, call.arguments, new Set(repeats));
  const values = repeats.map(({ value }) => value);
  return [fix(problemAt(first), "Remove the repeated keyword", edits, [canDrop(python, ...values)]), ...reports];
}

/** The same for values that differ only in layout, comments and quotes. */
function spellingOf({ syntax }: PythonFile, { value }: Argument): string {
  const textOf = (token: Token): string =>
    token.kind === "string" ? `${partsOf(token).prefix}"${valueOf([token])}` : token.text;
  // The text of an f-string between its fields is in no token.
  const tokens = syntax.tokensIn(value);
  if (tokens.some(({ kind }) => kind === "template-start")) return syntax.textOf(value);
  // The comma of `(a,)` and `table[a,]` makes a tuple.
  const isLastComma = ({ text, next }: Token): boolean =>
    text === "," && (next.text === "}" || (next.text === "]" && !endsOperand(next.partner.previous)));
  return JSON.stringify(tokens.filter((it) => !isLastComma(it)).map(textOf));
}
