import type { BadName } from "../../python/lexical/groups.js";
import { classifyOddName, type OddName } from "../../python/lexical/odd-names.js";
import { areAll, hasEnumMember, memberIn, type PythonFile, type Values } from "../../python/semantics/index.js";
import { BUILTIN_CLASSES, isBareName, normalised } from "../../python/words.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { lastName } from "../../python/syntax/tree.js";
import { takesLiteral } from "../editing/arguments.js";
import { NO_QUOTE_LEFT, quoted } from "../rule.js";

/** What the author of an invalid keyword most likely meant. */
export interface IntendedKey {
  readonly kind: "key";
  readonly key: string;
  /** The key as an expression. */
  readonly source: string;
  /** Whether the key, if it is an identifier, is best written as a plain keyword. */
  readonly mayBeBare: boolean;
  /** A function, since it looks up variables and is seldom needed. */
  readonly doubt?: () => string | undefined;
  /** Whether the only doubt is that its words are variables, so that it could be one side of `==`. */
  readonly mayBeComparison?: boolean;
}

export type Intent = IntendedKey | { readonly kind: "unclear"; readonly advice: string };

const unclear = (advice: string): Intent => ({ kind: "unclear", advice });

const COMPARING_CALLEES: readonly string[] = ["filter", "filter_by", "where", "exclude", "print"];
const COMPARISON = "write `==` if it is a comparison";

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
  const meant = (key: string, doubt?: IntendedKey["doubt"], mayBeComparison = false): Intent => {
    const source = python.layout.stringAt(argument, key);
    return source === undefined
      ? unclear(NO_QUOTE_LEFT)
      : { kind: "key", key, source, mayBeBare: true, doubt, mayBeComparison };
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
      return advice ? unclear(advice) : meant(key, () => "its name is guessed from the value");
    }
    case "joined":
      if (odd.key.includes(".") && isComparing(call)) return unclear(adviceOnComparison(call, odd.key));
      return (
        asEnumMember(python, call, odd.key) ??
        withoutAnnotation(python, call, odd.key, meant) ??
        meant(odd.key, () => doubtAbout(python, call, odd.key, odd.spaced), !odd.spaced && !odd.key.includes("."))
      );
    case "number":
      return asIntKey(python, call, python.syntax.textOf(name)) ?? unclear(CAUSES.number);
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
  meant: (key: string, doubt: () => string) => Intent,
): Intent | undefined {
  const [name = "", type = "", ...more] = key.split(":");
  const [head = ""] = type.split(".");
  if (more.length > 0 || !isBareName(name) || !isBareName(head)) return undefined;
  const isBound = python.scopes.lookup(head, call) !== undefined;
  const isType = isBound
    ? python.valuesOfName(head, call).some(({ kind }) => kind === "class" || kind === "external" || kind === "module")
    : BUILTIN_CLASSES.has(type);
  return isType ? meant(name, () => `${quoted(`:${type}`)} is taken for an annotation, and removed`) : undefined;
}

/** Only a dict display can hold the key of `dict(10="ten")`. */
function asIntKey(python: PythonFile, call: CallSite, text: string): IntendedKey | undefined {
  const isPlainInt = String(Number.parseInt(text, 10)) === text;
  if (!isPlainInt || !python.isBuiltin(call.func, "dict") || !takesLiteral(python, call)) return undefined;
  return { kind: "key", key: text, source: text, mayBeBare: false, doubt: () => `the key may be the string "${text}"` };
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
  const doubt = (): string => `the member's name is a guess, and \`=\` may be a mistyped \`==\``;
  return { kind: "key", key: member, source: `${key}.name`, mayBeBare: false, doubt };
}

function doubtAbout(python: PythonFile, call: CallSite, key: string, isSpaced: boolean): string | undefined {
  const isVariable = (word: string): boolean =>
    isBareName(normalised(word)) && python.scopes.lookup(normalised(word), call) !== undefined;
  const mistyped = "so `=` may be a mistyped `==`";
  if (isSpaced) return `it has spaces like an expression, ${mistyped}`;
  const [head = "", ...attributes] = key.split(".");
  if (attributes.length > 0 && isVariable(head)) return `${quoted(head)} is a variable here, ${mistyped}`;
  const terms = key.split("-");
  const words = terms.filter((term) => !(term !== "" && Number.isFinite(Number(term))));
  const isDifference = terms.length > 1 && words.every((word) => isVariable(word.split(".")[0] ?? ""));
  if (!isDifference || python.isBuiltin(call.func, "dict")) return undefined;
  return `its parts are variables here, ${mistyped}`;
}
