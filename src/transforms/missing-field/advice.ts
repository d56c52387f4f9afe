// Why a name is not in `locals()`, in words.
import {
  type Absence,
  isDeletedByHandler,
  mayBeWritten,
  type PythonFile,
  type Scope,
} from "../../python/semantics/index.js";
import { remembered } from "../../util/collections.js";
import { editDistance, nearestName } from "../../util/nearest-name.js";
import { closest, isComprehension } from "../../python/syntax/tree.js";
import { isIdentifier } from "../../python/language/words.js";
import { quoted } from "../rule.js";
import type { Filling } from "./dollar-templates.js";

/** How far before the template a similar name is looked for, in characters, and the longest name that has one. */
const REACH = 10_000;
const MAX_NAME_LENGTH = 60;
const MAX_SLIPS = 2;

const PASS_IT = "so pass it to the template, or use an f-string";

export function adviceFor(python: PythonFile, filling: Filling, name: string, absence: Absence): string {
  const { scopes } = python;
  const { namespace, style } = filling;
  const scope = scopes.scopeOf(namespace);
  const variable = scopes.lookup(name, namespace);
  if (!isIdentifier(name)) {
    return `it is no name, so if it is text, double its ${style === "format" ? "braces" : "percent sign"}`;
  }
  if (absence.elsewhere === "inlined") {
    return variable?.scope.kind === "Module" || !closest(scope, "FunctionDef", "Lambda")
      ? `a comprehension has a locals() of its own, ${PASS_IT}`
      : `in Python 3 before 3.12 a comprehension has only the variables that it uses, ${PASS_IT}`;
  }
  const similar = similarName(python, filling, name);
  if (absence.elsewhere === "written" || (!variable && !similar && mayBeWritten(python, scope, namespace))) {
    return "it is no variable, and from Python 3.13 what exec or a write to locals() adds is lost, so keep it in a dict of your own";
  }
  if (variable?.scope === scope) {
    return isDeletedByHandler(variable, namespace)
      ? "Python 3 deletes it at the end of its except clause, so assign it to another name there"
      : "it has no value at this point, so assign it first";
  }
  const guess = similar === undefined ? "" : `; did you mean ${quoted(similar)}?`;
  if (variable?.scope.kind === "Module") return `it is a global, ${PASS_IT}${guess}`;
  if (variable)
    return `it is an outer variable that this ${kindOf(scope)} ${scope.kind === "ClassDef" ? "does not have" : "never uses"}, ${PASS_IT}`;
  const owner = closest(scope, "ClassDef");
  if (owner && scopes.memberOf(owner, name))
    return `it is an attribute of the class ${quoted(owner.name.id)}, ${PASS_IT}${guess}`;
  return `this ${kindOf(scope)} has no such variable${guess || ", so assign it or mend the field"}`;
}

/** A variable of the scope, or a keyword of the call, that `name` may be a slip for. */
export function similarName(python: PythonFile, { namespace, keywords }: Filling, name: string): string | undefined {
  const { scopes, syntax } = python;
  if (name.length > MAX_NAME_LENGTH) return undefined;
  const scope = scopes.scopeOf(namespace);
  const end = isComprehension(scope) ? scope.end : namespace.start;
  const reach = { start: Math.max(scope.start, end - REACH), end };
  // Thousands of templates in a row may lack the same name, so they share a look at their stretch of the file.
  const stretch = Math.floor(end / REACH);
  const words = remembered(python.derived(stretch, newNearWords), name, () => nearWordsIn(python, stretch, name));
  const variables = words.filter(
    (word) => syntax.occurrencesOf(word, reach).length > 0 && scopes.memberOf(scope, word),
  );
  return nearestName(name, [...variables, ...keywords.filter((it) => isNear(it, name))])?.name;
}

function newNearWords(): Map<string, readonly string[]> {
  return new Map();
}

/** In that stretch of `REACH` characters, and in the one before. */
function nearWordsIn({ syntax }: PythonFile, stretch: number, name: string): string[] {
  const tokens = syntax.tokensIn({ start: (stretch - 1) * REACH, end: (stretch + 1) * REACH });
  const words = new Set(tokens.flatMap(({ kind, text }) => (kind === "name" && text !== name ? text : [])));
  return [...words].filter((word) => isNear(word, name));
}

function isNear(word: string, name: string): boolean {
  const limit = Math.min(name.length / 3, MAX_SLIPS);
  return Math.abs(word.length - name.length) <= limit && editDistance(name.toLowerCase(), word.toLowerCase()) <= limit;
}

function kindOf(scope: Scope): string {
  const kinds = { Module: "module", FunctionDef: "function", ClassDef: "class", Lambda: "lambda" };
  return isComprehension(scope) ? "comprehension" : kinds[scope.kind];
}
