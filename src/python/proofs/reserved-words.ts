// A reserved word that stands as a variable may be a slip, and a use of it may have been read as the keyword.
import { fitsBothWays } from "../lexical/keywords.js";
import type { Token } from "../lexical/token.js";
import type { PythonFile, Variable } from "../semantics/index.js";
import type { Span } from "../text/span.js";
import { CONSTANT_WORDS } from "../language/words.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

/**
 * Whether something reads the variable where no keyword fits, or a template has it as one of these `fields`.
 * `return = total` binds a name that nothing reads.
 */
export function isReadAsName({ scopes, syntax }: PythonFile, variable: Variable, fields: readonly Span[]): Verdict {
  const isCertain = (use: Span): boolean => !fitsBothWays(syntax.firstToken(use), syntax.tokens.lines);
  if (fields.length > 0 || scopes.usesOf(variable).some(isCertain)) return PROVED;
  return assumed("no-slip", "nothing reads it as a name, so it may be a slip");
}

/** Whether each place that was read as the keyword, within the variable's reach, can only be the keyword. */
export function keywordsAreCertain(python: PythonFile, variable: Variable): Verdict {
  const [token] = keywordsThatMayBe(python, variable);
  if (!token) return PROVED;
  const line = python.syntax.lines.lineOf(token.start);
  return assumed("no-slip", `the \`${token.text}\` on line ${line} is read as the keyword, and may mean it too`);
}

export function keywordsThatMayBe({ scopes, syntax }: PythonFile, { name, scope }: Variable): Token[] {
  // A module or a method that writes `None` beside `class Border: None = 0` means the constant.
  const mayMeanVariable = (token: Token): boolean => {
    if (!CONSTANT_WORDS.has(name) || (scope.kind !== "Module" && scope.kind !== "ClassDef")) return true;
    const statement = syntax.statementAt(token);
    if (!statement || statement.kind === "FunctionDef") return false;
    return scope.kind === "ClassDef" && scopes.scopeOf(statement) === scope;
  };
  return syntax
    .occurrencesOf(name, scope)
    .filter((token) => token.kind === "keyword" && fitsBothWays(token, syntax.tokens.lines) && mayMeanVariable(token));
}
