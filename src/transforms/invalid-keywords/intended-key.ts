import { BUILTIN_CLASSES } from "../../python/language/builtins.js";
import type { BadName } from "../../python/lexical/groups.js";
import { classifyOddName, type OddName } from "../../python/lexical/odd-names.js";
import { isWord, type Token } from "../../python/lexical/token.js";
import { assumed, type Guess } from "../../python/proofs/index.js";
import { areAll, hasEnumMember, memberIn, type PythonFile, type Values } from "../../python/semantics/index.js";
import { isBareName } from "../../python/language/words.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { lastName } from "../../python/syntax/tree.js";
import { takesLiteral } from "../editing/display.js";
import { NO_QUOTE_LEFT, quoted } from "../rule.js";

/** What the author of an invalid keyword most likely meant. */
export interface IntendedKey {
  readonly kind: "key";
  readonly key: string;
  /** The key as an expression. */
  readonly source: string;
  /** Whether the key, if it is an identifier, is best written as a plain keyword. */
  readonly mayBeBare: boolean;
  /** For a key that is not simply what is written. */
  readonly guess?: Guess;
}

export type Intent = IntendedKey | { readonly kind: "unclear"; readonly advice: string };

const unclear = (advice: string): Intent => ({ kind: "unclear", advice });

const COMPARING_CALLEES: readonly string[] = ["filter", "filter_by", "where", "exclude", "print"];
const COMPARISON = "write `==` if it is a comparison";

const BRACKETS = assumed("key-as-written", "the brackets are taken for a part of the key");

const CAUSES: Readonly<Record<Exclude<OddName["shape"], "joined" | "quoted" | "backticked" | "missing">, string>> = {
  words: "a comma may be missing between the words; if they are one key, put it in quotes",
  number: "a keyword must be a string, so put it in quotes or pass the value by position",
  subscript: `assign it before the call, or ${COMPARISON}`,
  call: `${COMPARISON}, or unpack a dict if the key is computed`,
  annotated: "an argument takes no annotation, so remove it",
  expression: `a comma may be missing; ${COMPARISON}`,
};

export function intendedKeyOf(python: PythonFile, call: CallSite, argument: Argument, name: BadName): Intent {
  const odd = classifyOddName(name.tokens);
  const meant = (key: string, guess?: Guess): Intent => {
    const source = python.layout.stringAt(argument, key);
    return source === undefined ? unclear(NO_QUOTE_LEFT) : { kind: "key", key, source, mayBeBare: true, guess };
  };
  switch (odd.shape) {
    case "quoted":
      if (isComparing(call)) return unclear(`a comma may be missing; ${COMPARISON}`);
      return { kind: "key", key: odd.key, source: odd.literal, mayBeBare: true };
    case "backticked":
      return meant(odd.key);
    case "missing": {
      const advice = adviceOnMissingName(python, argument);
      const { value } = argument;
      const key =
        value.kind === "Name" && !value.parentheses ? value.id : python.syntax.textOf(value.parentheses ?? value);
      return advice ? unclear(advice) : meant(key);
    }
    case "joined":
      if (odd.key.includes(".") && isComparing(call)) return unclear(adviceOnComparison(call, odd.key));
      return asEnumMember(python, call, odd.key) ?? withoutAnnotation(python, call, odd.key, meant) ?? meant(odd.key);
    case "number":
      return asIntKey(python, call, python.syntax.textOf(name)) ?? unclear(CAUSES.number);
    case "subscript":
      return isQueryKey(python, call, name) ? meant(python.syntax.textOf(name), BRACKETS) : unclear(CAUSES.subscript);
    default:
      return unclear(CAUSES[odd.shape]);
  }
}

function adviceOnMissingName(python: PythonFile, { equals, last, value }: Argument): string | undefined {
  if (equals === last) return "write a name and a value, or remove the `=`";
  if (value.kind === "Invalid") return "remove the first `=`";
  if (value.kind === "GeneratorExp" && python.syntax.firstToken(value).partner.end !== value.end)
    return "write a name before the `=`, and the value in parentheses";
  return python.layout.isOnOneLine(value.parentheses ?? value) ? undefined : "write a name before the `=`";
}

/** `filter[shop]` and `tags[]`, as in a query string. With a variable in it, it would be a subscript. */
function isQueryKey({ scopes, syntax }: PythonFile, call: CallSite, name: BadName): boolean {
  const isFreeWord = (token: Token): boolean => isWord(token) && !scopes.lookup(token.text, call);
  const isPart = (token: Token): boolean => token.text === "[" || token.text === "]" || isFreeWord(token);
  const [first, ...others] = syntax.tokensIn(name);
  return (
    first?.kind === "name" && others.every((it) => isPart(it) && it.previous.end === it.start) && !isComparing(call)
  );
}

function isComparing({ func }: CallSite): boolean {
  const name = lastName(func) ?? "";
  return COMPARING_CALLEES.includes(name) || name.startsWith("assert");
}

function adviceOnComparison({ func }: CallSite, key: string): string {
  const isQuery = lastName(func) === "filter" || lastName(func) === "exclude";
  return isQuery ? `${COMPARISON}, or ${quoted(`${key.replaceAll(".", "__")}=`)} for a Django lookup` : COMPARISON;
}

/** `timeout:int=2` is copied from a `def`, while `xml:lang="en"` is a key. */
function withoutAnnotation(
  python: PythonFile,
  call: CallSite,
  key: string,
  meant: (key: string, guess: Guess) => Intent,
): Intent | undefined {
  const [name = "", type = "", ...more] = key.split(":");
  const [head = ""] = type.split(".");
  if (more.length > 0 || !isBareName(name) || !isBareName(head)) return undefined;
  const isBound = python.scopes.lookup(head, call) !== undefined;
  const isType = isBound
    ? python.valuesOfName(head, call).some(({ kind }) => kind === "class" || kind === "external" || kind === "module")
    : BUILTIN_CLASSES.has(type);
  return isType
    ? meant(name, assumed("likely-name", `${quoted(`:${type}`)} is taken for an annotation, and removed`))
    : undefined;
}

/** Only a dict display can hold the key of `dict(10="ten")`. */
function asIntKey(python: PythonFile, call: CallSite, text: string): IntendedKey | undefined {
  const isPlainInt = String(Number.parseInt(text, 10)) === text;
  if (!isPlainInt || !python.isBuiltin(call.func, "dict") || !takesLiteral(python, call)) return undefined;
  const guess = assumed("no-slip", `the key may be the string "${text}"`);
  return { kind: "key", key: text, source: text, mayBeBare: false, guess };
}

function asEnumMember(python: PythonFile, call: CallSite, key: string): IntendedKey | undefined {
  const [head = "", ...path] = key.split(".");
  const member = path.pop();
  if (member === undefined) return undefined;
  const classes = path.reduce(
    (owners, name): Values => {
      const found = memberIn(owners, name);
      return found ? found.owner.file.valuesOfMember(found.variable) : [];
    },
    python.valuesOfName(head, call),
  );
  if (!areAll(classes, (value) => value.kind === "class" && hasEnumMember(value, member))) return undefined;
  const guess = assumed("likely-name", "the member's name is taken for the key");
  return { kind: "key", key: member, source: `${key}.name`, mayBeBare: false, guess };
}
