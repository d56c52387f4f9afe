import type { Facts } from "../python/prefilter/facts.js";
import type { Assumption, Guess, Needs, Verdict } from "../python/proofs/index.js";
import type { Release } from "../python/language/releases.js";
import type { PythonFile } from "../python/semantics/index.js";
import type { Span } from "../python/text/span.js";
import { type Edit, isRefuted, type Rewrite } from "./editing/edit.js";

export interface RuleSettings {
  readonly rules: readonly string[];
  readonly guardCalls: readonly string[];
  readonly assume: readonly Assumption[];
  readonly renames: Readonly<Record<string, string>>;
  /** That of the project's formatter, if it has one. */
  readonly lineLength?: number;
  /** Whether `non-string-keys` also looks at calls that the key search does not suspect, as in an editor. */
  readonly skipsKeySearch?: boolean;
  /** Whether nobody chooses among fixes, so that one which `isAlternative` need not be worked out. */
  readonly skipsAlternatives?: boolean;
}

export interface Fix {
  /** What an editor's menu shows, in the imperative: "Write `max_temp=`". */
  readonly title: string;
  /** All that it needs and no proof could show. The engine decides from these whether it is safe. */
  readonly guesses: readonly Guess[];
  /** Those in the file of the diagnostic. */
  readonly edits: readonly Edit[];
  /** As in `Finding`. */
  readonly template?: string;
}

/** What is wrong, and where. */
export interface Problem {
  /** The call or expression. It gets one fix in a pass, and a comment on any of its lines can silence it. */
  readonly site: Span;
  /** What a report marks, if not the site. */
  readonly focus?: Span;
  readonly message: string;
  /** What to say when there is no fix, if `message` proposes one. */
  readonly withoutFix?: string;
  /** Whether the target Python refuses the file because of it. kwfix never writes a comment that silences it. */
  readonly isSyntaxError?: boolean;
}

export interface Diagnostic extends Problem {
  readonly focus: Span;
  readonly fix?: Fix;
  /** Present if the fix might be another, had the callee been seen. */
  readonly calleeUnseen?: true;
  /** One more unsafe fix for a site. Fixes are offered in the rule's order, and this one is reported only if applied. */
  readonly isAlternative?: boolean;
  /** Whether the user asked for it by name, so that a run which leaves it has failed. */
  readonly isRequested?: boolean;
}

export interface RuleDescription<Name extends string> {
  readonly name: Name;
  readonly isDefault: boolean;
  /** One line. */
  readonly summary: string;
  /** A short paragraph. */
  readonly explanation: string;
  /** `after` is absent for a rule that only reports. */
  readonly example: { readonly before: string; readonly after?: string; readonly renames?: RuleSettings["renames"] };
}

export interface Rule<Name extends string = string> extends RuleDescription<Name> {
  /** For an opt-in rule: how the summary recommends it while it is off. */
  readonly hint?: Hint;
  /** May say yes wrongly, but never no. */
  mayApply(facts: Facts, settings: RuleSettings): boolean;
  check(python: PythonFile, settings: RuleSettings): readonly Diagnostic[];
}

export interface Hint {
  /** In the singular: "3 `noun`s `benefit`". */
  readonly noun: string;
  readonly benefit: string;
  /** The oldest Python that has what the rule writes. A project that must run on an older one gets no hint. */
  readonly since?: Release;
  /** Present if the rule finds something wherever `count` is not zero. */
  readonly isExact?: true;
  /** How many places of a source the rule might apply to. */
  count(facts: Facts): number;
}

/** Keeps the rule's name as a type, from which `RuleName` is derived. */
export function defineRule<const Name extends string>(rule: Rule<Name>): Rule<Name> {
  return rule;
}

/** A fix, with what it needs to be right. If the edits or a need are refuted, the finding has no fix. */
export function fix(problem: Problem, title: string, edits: Rewrite, needs: Needs): Diagnostic {
  if (isRefuted(edits)) return report(problem, edits.advice);
  const { site, focus = site, message, withoutFix, isSyntaxError } = problem;
  const diagnostic = {
    site,
    focus,
    message,
    withoutFix,
    isSyntaxError,
    fix: { title, edits, guesses: [], template: undefined },
  };
  return alsoNeeding(diagnostic, needs);
}

/** Adds to what the diagnostic's fix needs, if it has one. */
export function alsoNeeding(diagnostic: Diagnostic, needs: readonly Verdict[]): Diagnostic {
  const { fix } = diagnostic;
  if (!fix || needs.every(({ kind }) => kind === "proved")) return diagnostic;
  const refutation = needs.find((it) => it.kind === "refuted");
  if (refutation) return { ...report(diagnostic, refutation.advice), isAlternative: diagnostic.isAlternative };
  const guesses = [...fix.guesses, ...needs.filter((it) => it.kind === "assumed")];
  return { ...diagnostic, fix: { ...fix, guesses } };
}

export function isProved({ fix }: Diagnostic): boolean {
  return fix?.guesses.length === 0;
}

/** A finding without a fix. `advice` says why there is none, and what a person can do. */
export function report(problem: Problem, advice: string): Diagnostic {
  const { site, focus = site, message, withoutFix = message, isSyntaxError } = problem;
  return { site, focus, message: `${withoutFix}; ${advice}`, isSyntaxError };
}

export { quoted } from "../python/syntax/quoted.js";

export const NO_QUOTE_LEFT =
  "no string for it is legal in this f-string before Python 3.12, so move the code out of it";
