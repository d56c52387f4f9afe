import { type PlannedRename, planRenames, targetsIn } from "../../python/proofs/index.js";
import { quoted } from "../../python/syntax/quoted.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { RESERVED_WORDS } from "../../python/language/words.js";
import { replace } from "../editing/edit.js";
import { defineRule, type Diagnostic, fix, report, type RuleSettings } from "../rule.js";
import { problemAt, titleOf } from "./words.js";

export const renamedKeywords = defineRule({
  name: "renamed-keywords",
  isDefault: true,
  summary: "Follow a parameter that got a new name, as --rename mail.send:timeout=deadline says.",
  explanation:
    "Each keyword and key that reaches the parameter gets the new name, also through **kwargs, dicts and partial. If " +
    "the project defines the function, the parameter and its overrides change too, in one fix. The rule runs whenever " +
    "--rename or the key rename gives such a name, as joblib.Memory:cachedir=location does here.",
  example: {
    before: 'from joblib import Memory\nmemory = Memory(cachedir="/srv")',
    after: 'from joblib import Memory\nmemory = Memory(location="/srv")',
    renames: { "joblib.Memory:cachedir": "location" },
  },

  mayApply: (facts, settings) => oldKeywordsIn(settings.renames).some((word) => facts.holds(word)),
  // What reaches beyond this file is planned by a `Program`, with all the files of the project.
  check: (python, settings) =>
    oldKeywordsIn(settings.renames).flatMap((word) =>
      renamesIn(python, word, settings).flatMap((rename) => (rename.isShared ? [] : fixOf(word, rename))),
    ),
});

/** The parameters that the user renames, but for reserved words. */
export function oldKeywordsIn(renames: RuleSettings["renames"]): string[] {
  if (Object.keys(renames).length === 0) return [];
  return [...new Set(targetsIn(renames).map(({ word }) => word))].filter((word) => !RESERVED_WORDS.has(word));
}

/** The old keywords whose rename needs other files than this one. */
export function keywordsSeenOutside(python: PythonFile, settings: RuleSettings): string[] {
  const words = settings.rules.includes("renamed-keywords") ? oldKeywordsIn(settings.renames) : [];
  return words.filter((word) => renamesIn(python, word, settings).some(({ isShared }) => isShared));
}

function renamesIn(python: PythonFile, word: string, { renames }: RuleSettings): readonly PlannedRename[] {
  if (!python.syntax.source.includes(word)) return [];
  const request = { word, renames, isOwnModule: () => true, isOneOfMany: true };
  return python.acrossModules((view) => planRenames([view], request).renames);
}

function fixOf(word: string, { name, places, clash }: PlannedRename): Diagnostic | [] {
  const [first] = places;
  if (!first) return [];
  const edits = places.map((it) => replace(it, it.text ?? word));
  const refusal = places.find(({ verdict }) => verdict.kind === "refuted")?.verdict ?? first.verdict;
  const needs = [refusal, ...places.flatMap(({ guesses }) => guesses)] as const;
  const problem = problemAt(first, word, name);
  const diagnostic = clash
    ? report(problem, `${quoted(name)} is given too, so keep one of them by hand`)
    : fix(problem, titleOf(word, name), edits, needs);
  // A call that is kept for an older release is no work left undone.
  return { ...diagnostic, isRequested: !places.some((it) => it.isForOlderRelease) };
}
