import { isFreshName, isLocal, otherUsesOf, targetsIn } from "../../python/proofs/index.js";
import { type PythonFile, type Reference, referencesIn, type Variable } from "../../python/semantics/index.js";
import { conventionalName, RESERVED_WORDS } from "../../python/language/words.js";
import { groupBy } from "../../util/collections.js";
import { replace } from "../editing/edit.js";
import { defineRule, type Diagnostic, fix, type RuleSettings } from "../rule.js";
import { isReservedIn, problemAt, titleOf } from "./words.js";

export const reservedNames = defineRule({
  name: "reserved-names",
  isDefault: true,
  summary: "Rename a parameter, variable, attribute or module whose name is a reserved word.",
  explanation:
    "Python refuses a file that uses a reserved word as a name, as it has async since 3.7. The declaration and its " +
    "uses get a trailing underscore, in one fix. That is safe for a local variable, and unsafe where code outside " +
    "the project may use the name. With --rename async=background, you choose the name, and the fix is safe unless " +
    "a place is in doubt.",
  example: {
    before: "def decay(steps):\n    lambda = 0.5\n    return steps * lambda",
    after: "def decay(steps):\n    lambda_ = 0.5\n    return steps * lambda_",
  },

  mayApply: (facts, settings) => facts.hasReservedName || targetsQuotedIn((it) => facts.holds(it), settings).length > 0,
  // A name that other files can see is planned by a `Program`, with all the files of the project.
  check: (python, settings) =>
    wordsToRenameIn(python, settings).flatMap((word) => {
      if (takesLocalsAlong(python, word, settings.renames)) return [];
      const references = referencesIn(python, word).filter((it) => it.kind === "variable");
      return [...groupBy(references, ({ variable }) => variable)].flatMap(([variable, all]) =>
        variable && isLocal(variable) ? checkLocal(python, variable, settings, all) : [],
      );
    }),
});

/** The reserved words that the source uses for anything but local variables. */
export function wordsSeenOutside(python: PythonFile, settings: RuleSettings): string[] {
  const written = wordsToRenameIn(python, settings).filter((word) => isSeenOutside(python, word));
  return [...new Set([...written, ...targetsQuotedIn((it) => python.syntax.source.includes(it), settings)])];
}

/** A target may be named only in valid code, as in `import_module("pools.async")`. */
function targetsQuotedIn(holds: (text: string) => boolean, { renames }: RuleSettings): string[] {
  if (Object.keys(renames).length === 0) return [];
  const words = targetsIn(renames).flatMap(({ owner, word }) => (owner !== "" && RESERVED_WORDS.has(word) ? word : []));
  return words.filter((word) => [`.${word}`, `"${word}"`, `'${word}'`].some(holds));
}

/** A rename that the user asks for and that is held back must leave the whole file as it is. */
export function takesLocalsAlong(python: PythonFile, word: string, renames: RuleSettings["renames"]): boolean {
  return renames[word] !== undefined && isSeenOutside(python, word);
}

/** Those that the target refuses, and those that the user gives a name. */
function wordsToRenameIn(python: PythonFile, { renames }: RuleSettings): string[] {
  const words = new Set(python.syntax.reservedNames.map(({ text }) => text));
  return [...words].filter((word) => isReservedIn(python, word) || targetsIn(renames).some((it) => it.word === word));
}

function isSeenOutside(python: PythonFile, word: string): boolean {
  return referencesIn(python, word).some((it) => !(it.kind === "variable" && it.variable && isLocal(it.variable)));
}

function checkLocal(
  python: PythonFile,
  variable: Variable,
  settings: RuleSettings,
  references: readonly Reference[],
): Diagnostic | [] {
  const { name: word, bindings, scope } = variable;
  const chosen = settings.renames[word];
  if (chosen === undefined && !isReservedIn(python, word)) return [];
  const name = chosen ?? conventionalName(word);
  const { start, end } = bindings[0]?.name ?? scope;
  const { strings, needs } = python.derived(variable, otherUsesOf);
  const diagnostic = fix(
    problemAt({ file: python, start, end }, word, name),
    titleOf(word, name),
    [...references.map(({ token }) => token), ...strings]
      .map((span) => replace(span, name))
      .sort((a, b) => a.start - b.start),
    [isFreshName(python, name, variable), ...needs.map(({ verdict }) => verdict)],
  );
  return chosen === undefined ? diagnostic : { ...diagnostic, isRequested: true };
}
