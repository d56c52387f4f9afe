import { isBareKeyword, normalised, PYTHON_2_STATEMENTS } from "../language/words.js";
import { pastLineEnd } from "../text/lines.js";
import { isEqualsSign, readStatement, type Lexeme } from "./lexemes.js";

/** What text that the engine does not get may do to the variables. Each list errs on the long side. */
export interface Effects {
  readonly bound?: readonly string[];
  /** Their values may be changed in place, or get a second name. */
  readonly used?: readonly string[];
  readonly bindsAnyName?: boolean;
}

/** A name that no notebook binds, so nothing is known of its value. `_` would not do: people assign to it. */
export const UNKNOWN = "__unknown__";

// The last two are Cython's.
const BIND_THE_REST = new Set(["import", "del", "global", "nonlocal", "case", "as", "cdef", "cpdef"]);
const BIND_THE_NEXT = new Set(["def", "class", "type"]);
// `%sql rows << select 1` binds `rows`.
const BIND_THE_PREVIOUS = new Set([":=", "<<"]);

export function combined(all: readonly Effects[]): Effects {
  if (all.length <= 1) return all[0] ?? {};
  return {
    bound: all.flatMap(({ bound = [] }) => bound),
    used: all.flatMap(({ used = [] }) => used),
    bindsAnyName: all.some(({ bindsAnyName }) => bindsAnyName),
  };
}

/** Judged by the words around each name, since the code need not parse. */
export function effectsOfCode(code: string): Effects {
  const all: Effects[] = [];
  for (let at = 0; at < code.length;) {
    const { lexemes, end, assignsMagic } = readStatement(code, at);
    all.push(combined(splitAtSemicolons(lexemes).map(effectsOfStatement)));
    at = assignsMagic ? end : pastLineEnd(code, end);
  }
  return combined(all);
}

/** For the arguments of a magic, where any word that is not called or an attribute may name a variable to set. */
export function wordsIn(text: string): string[] {
  return text.match(/(?<![\p{XID_Continue}.])\p{XID_Continue}+(?![\p{XID_Continue}(])/gu) ?? [];
}

/** One line of Python that has these effects, and tells nothing more. */
export function statementsFor({ bound = [], used = [], bindsAnyName }: Effects): string {
  const uses = variables(used);
  const statements = [
    ...(uses.length > 0 ? [`${UNKNOWN}(${uses.join(", ")})`] : []),
    ...variables(bound).map((name) => `${name} = ${UNKNOWN}`),
    ...(bindsAnyName ? [`from ${UNKNOWN} import *`] : []),
  ];
  return statements.join("; ");
}

/** Whole lines of Python for effects that may not happen, so that a name is not taken to have a value at all. */
export function linesFor(effects: Effects): string {
  const names = variables(effects.bound ?? []);
  const lines = [statementsFor(effects), names.length > 0 ? `if ${UNKNOWN}: del ${names.join(", ")}` : ""];
  return lines.map((line) => line && `${line}\n`).join("");
}

function variables(words: readonly string[]): string[] {
  if (words.length === 0) return [];
  const names = new Set(words.map(normalised));
  return [...names].filter((name) => isBareKeyword(name) && name !== UNKNOWN && !PYTHON_2_STATEMENTS.includes(name));
}

function splitAtSemicolons(lexemes: readonly Lexeme[]): Lexeme[][] {
  const statements: Lexeme[][] = [[]];
  for (const lexeme of lexemes) {
    if (lexeme.text === ";") statements.push([]);
    else statements.at(-1)?.push(lexeme);
  }
  return statements;
}

function effectsOfStatement(lexemes: readonly Lexeme[]): Effects {
  const bound: string[] = [];
  const used: string[] = [];
  const lastAssignment = lexemes.findLastIndex(isEqualsSign);
  let bindsAnyName = false;
  let bindsTheRest = false;
  let isLoopTarget = false;
  for (const [index, { text }] of lexemes.entries()) {
    const [previous = "", next = ""] = [lexemes[index - 1]?.text, lexemes[index + 1]?.text];
    if (text === "*" && previous === "import") bindsAnyName = true;
    if (text === "for" || text === "in") isLoopTarget = text === "for";
    if (previous !== ".") {
      const isTarget = (index < lastAssignment || isLoopTarget) && !["(", "[", "."].includes(next);
      if (isTarget || bindsTheRest || BIND_THE_NEXT.has(previous) || BIND_THE_PREVIOUS.has(next)) bound.push(text);
      used.push(text);
    }
    bindsTheRest ||= BIND_THE_REST.has(text);
  }
  return { bound, used, bindsAnyName };
}
