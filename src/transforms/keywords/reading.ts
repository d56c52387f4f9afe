import type { BadName } from "../../python/lexical/groups.js";
import { classifyOddName, type OddName } from "../../python/lexical/odd-names.js";
import { classAt, hasMember } from "../../python/semantics/keys.js";
import type { PythonFile } from "../../python/semantics/python-file.js";
import type { Argument, Call } from "../../python/syntax/calls.js";
import { lastName } from "../../python/syntax/node.js";
import { isBareName, normalised } from "../../python/words.js";
import { NO_QUOTE_LEFT, quoted } from "../rule.js";

/** What the author of an invalid keyword most likely meant. */
export interface Meant {
  readonly key: string;
  /** The key as an expression. */
  readonly source: string;
  /** Whether the key, if it is an identifier, is best written as a plain keyword. */
  readonly mayBeBare: boolean;
  readonly doubt?: string;
}

/** A string is the reason why there is no repair. */
export type Reading = Meant | string;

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

export function readKeyword(python: PythonFile, call: Call, argument: Argument, name: BadName): Reading {
  const odd = classifyOddName(name.tokens);
  const meant = (key: string, doubt?: string): Reading => {
    const source = python.layout.stringAt(argument, key);
    return source === undefined ? NO_QUOTE_LEFT : { key, source, mayBeBare: true, doubt };
  };
  switch (odd.shape) {
    case "quoted":
      return { key: odd.key, source: odd.literal, mayBeBare: true };
    case "backticked":
      return meant(odd.key);
    case "missing":
      if (argument.equals === argument.last) return "write a name and a value, or remove the `=`";
      if (argument.value.start < argument.start) return "write a name before the `=`, and the value in parentheses";
      if (argument.value.type === "keyword_argument") return "remove the first `=`";
      if (!python.layout.isOnOneLine(argument.value)) return "write a name before the `=`";
      return meant(argument.value.name ?? argument.value.text, "its name is guessed from the value");
    case "joined":
      if (odd.key.includes(".") && isComparing(call)) return adviceOnComparison(call, odd.key);
      return asEnumMember(python, call, odd.key) ?? meant(odd.key, doubtAbout(python, call, odd.key, odd.spaced));
    default:
      return CAUSES[odd.shape];
  }
}

function isComparing({ callee }: Call): boolean {
  const name = lastName(callee) ?? "";
  return COMPARING_CALLEES.includes(name) || name.startsWith("assert");
}

function adviceOnComparison({ callee }: Call, key: string): string {
  const isQuery = lastName(callee) === "filter" || lastName(callee) === "exclude";
  return isQuery ? `${COMPARISON}, or ${quoted(`${key.replaceAll(".", "__")}=`)} for a Django lookup` : COMPARISON;
}

function asEnumMember(python: PythonFile, call: Call, key: string): Meant | undefined {
  const path = key.split(".");
  const member = path.pop() ?? "";
  if (!hasMember(python, classAt(python, path, call.node), member)) return undefined;
  const doubt = `the member's name is a guess, and \`=\` may be a mistyped \`==\``;
  return { key: member, source: `${key}.name`, mayBeBare: false, doubt };
}

function doubtAbout(python: PythonFile, call: Call, key: string, isSpaced: boolean): string | undefined {
  const isVariable = (word: string): boolean =>
    isBareName(normalised(word)) && python.scopes.lookup(normalised(word), call.node) !== undefined;
  const mistyped = "so `=` may be a mistyped `==`";
  if (isSpaced) return `it has spaces like an expression, ${mistyped}`;
  const [head = "", ...attributes] = key.split(".");
  if (attributes.length > 0 && isVariable(head)) return `${quoted(head)} is a variable here, ${mistyped}`;
  const terms = key.split("-");
  const words = terms.filter((term) => !(term !== "" && Number.isFinite(Number(term))));
  const isDifference = terms.length > 1 && words.every((word) => isVariable(word.split(".")[0] ?? ""));
  if (!isDifference || python.origins.isBuiltin(call.callee, "dict")) return undefined;
  return `its parts are variables here, ${mistyped}`;
}
