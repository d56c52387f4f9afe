// Whether broken code is what it reads as. `f(a.b=1)` may be `f(a.b==1)`, and `f(x. None)` may be `f(x, None)`.
import { fitsBothWays } from "../lexical/keywords.js";
import { isWord, type Token } from "../lexical/token.js";
import { quoted } from "../syntax/quoted.js";
import type { PythonFile, Variable } from "../semantics/index.js";
import type { Span } from "../text/span.js";
import type { Argument, CallSite, Node } from "../syntax/nodes.js";
import { CONSTANT_WORDS, normalised } from "../language/words.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

const SIGILS: readonly string[] = ["@", "$"];
const MISTYPED = "so `=` may be a mistyped `==`";

/**
 * Whether the invalid name of this argument is meant as a keyword. It must be written as keywords are, and be no
 * expression that could stand there. If the callee `hasParameter` of that name, `max-size=1` is no comparison.
 */
export function isMeantAsKeyword(python: PythonFile, argument: Argument, hasParameter: boolean): Verdict {
  const { badName, equals, parent: call } = argument;
  const [first, ...others] = badName?.tokens ?? [];
  if (!first || !equals) return slip("its name is guessed from the value");
  if (others.some(hasSpaceBefore)) return slip(`it has spaces like an expression, ${MISTYPED}`);
  if (!areJoinedWords([first, ...others])) return slip("its punctuation looks like a slip");
  const isValue = others.length === 0 && (first.kind === "string" || CONSTANT_WORDS.has(first.text));
  const isSpaced = hasSpaceBefore(equals) || hasSpaceBefore(equals.next);
  // `f("name"= value)` is `f("name", value)`, and `f("%s" = value)` is `f("%s" % value)`.
  if (isValue && isSpaced && mayBePositional(python, argument)) return slip("`=` may be a mistyped comma or operator");

  if (hasParameter && first.next.text !== ".") return PROVED;
  const [head, ...tail] = termsOf(python, call, [first, ...others]);
  if (head?.isVariable && head.isDotted) return slip(`${quoted(first.text)} is a variable here, ${MISTYPED}`);
  const isDifference = head && tail.length > 0 && [head, ...tail].every((it) => it.isVariable || it.isNumber);
  return isDifference && !hasParameter && !python.isBuiltin(call.func, "dict")
    ? slip(`its parts are variables here, ${MISTYPED}`)
    : PROVED;
}

/** Whether the word after a dot is meant as an attribute. Only a chain of calls breaks its line at a dot. */
export function isMeantAsAttribute({ layout }: PythonFile, name: Token): Verdict {
  const dot = name.previous;
  const isApart = (token: Token): boolean =>
    hasSpaceBefore(token) && layout.isOnOneLine({ start: token.previous.end, end: token.start });
  return isApart(dot) || hasSpaceBefore(name) ? slip("the dot stands apart, so it may be a mistyped comma") : PROVED;
}

/**
 * Whether something reads the variable where no keyword fits, or a template has it as one of these `fields`.
 * `return = total` binds a name that nothing reads.
 */
export function isReadAsName({ scopes, syntax }: PythonFile, variable: Variable, fields: readonly Span[]): Verdict {
  const isCertain = (use: Span): boolean => !fitsBothWays(syntax.firstToken(use), syntax.tokens.lines);
  // `return = []` and `return.append(row)`, as in Pascal.
  const givesValue = (it: Node): boolean => it.kind === "Return" && it.value !== undefined;
  if (variable.name === "return" && !syntax.nodesOf("return", variable.scope).some(givesValue)) {
    return slip("the function returns nothing else, so it may be meant as the result");
  }
  if (fields.length > 0 || scopes.usesOf(variable).some(isCertain)) return PROVED;
  return slip("nothing reads it as a name, so it may be a slip");
}

/** For one of `keywordsThatMayBe`. */
export function mayMeanVariable({ syntax }: PythonFile, { text, start }: Token): Verdict {
  return slip(`the \`${text}\` on line ${syntax.lines.lineOf(start)} is read as the keyword, and may mean it too`);
}

/** The places within the variable's reach that were read as the keyword, and could also be the variable. */
export function keywordsThatMayBe({ scopes, syntax }: PythonFile, { name, scope }: Variable): Token[] {
  // A module or a method that writes `None` beside `class Border: None = 0` means the constant.
  const isInReach = (token: Token): boolean => {
    if (!CONSTANT_WORDS.has(name) || (scope.kind !== "Module" && scope.kind !== "ClassDef")) return true;
    const statement = syntax.statementAt(token);
    if (!statement || statement.kind === "FunctionDef") return false;
    return scope.kind === "ClassDef" && scopes.scopeOf(statement) === scope;
  };
  return syntax
    .occurrencesOf(name, scope)
    .filter((token) => token.kind === "keyword" && fitsBothWays(token, syntax.tokens.lines) && isInReach(token));
}

function slip(reason: string): Verdict {
  return assumed("no-slip", reason);
}

function hasSpaceBefore({ previous, start }: Token): boolean {
  return previous.end < start;
}

/** `max-temp`, `xml:lang`, `@id` or one string, but not `dtype.`, `-x` or `a--b`. */
function areJoinedWords(tokens: readonly Token[]): boolean {
  const isSign = (token: Token): boolean => token.kind === "operator";
  return tokens.every((token, at) => {
    const next = tokens[at + 1];
    return !isSign(token) || (next !== undefined && !isSign(next) && (at > 0 || SIGILS.includes(token.text)));
  });
}

/** Nothing positional follows a keyword, and `dict("a" = 1)` is how other languages write a dict. */
function mayBePositional(python: PythonFile, argument: Argument): boolean {
  const { func, arguments: all } = argument.parent;
  const followsKeyword = all.slice(0, all.indexOf(argument)).some(({ equals, stars }) => equals ?? stars === "**");
  return !followsKeyword && !python.isBuiltin(func, "dict");
}

interface Term {
  readonly isVariable: boolean;
  readonly isNumber: boolean;
  readonly isDotted: boolean;
}

/** The operands, if the name were a subtraction: `order.total` and `paid` for `order.total-paid`. */
function termsOf({ scopes }: PythonFile, call: CallSite, tokens: readonly Token[]): Term[] {
  return tokens
    .filter((token, at) => at === 0 || token.previous.text === "-")
    .map((token) => ({
      isVariable: isWord(token) && scopes.lookup(normalised(token.text), call) !== undefined,
      isNumber: token.kind === "number" && Number.isFinite(Number(token.text)),
      isDotted: token.next.text === ".",
    }));
}
