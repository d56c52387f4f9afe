// The one place that decides whether a fix is safe.
import { type Assumption, inTableOrder } from "../python/proofs/assumptions.js";
import type { Guess } from "../python/proofs/index.js";
import type { Diagnostic, Fix } from "../transforms/rule.js";
import type { Selection } from "./catalog.js";
import type { FixKind, RuleName } from "./types.js";

export interface JudgedFix extends Fix {
  readonly applicability: Exclude<FixKind, "none">;
  /** The names of its guesses, and those of them that the user has accepted. */
  readonly assumptions: readonly Assumption[];
  readonly assumed: readonly Assumption[];
  /** Why it is unsafe. */
  readonly reason?: string;
}

export type Judged<T extends Diagnostic> = Omit<T, "fix"> & { readonly fix?: JudgedFix };

const NONE: readonly Assumption[] = [];
const DEMOTED = "extend-unsafe-fixes lists this rule";

/** A fix is safe if the user has accepted each of its guesses. The message gets their reasons. */
export function judge<T extends Diagnostic & { readonly rule: RuleName }>(found: T, selection: Selection): Judged<T> {
  const { rule, message, fix } = found;
  if (!fix) return { ...found, fix };
  const { title, edits, guesses, template } = fix;
  const assumptions = guesses.length > 0 ? inTableOrder(guesses.map(({ assumption }) => assumption)) : NONE;
  const assumed = guesses.length > 0 ? assumptions.filter((it) => selection.assume.includes(it)) : NONE;
  const isDemoted = selection.extendUnsafeFixes.includes(rule);
  const isSettled = assumed.length === assumptions.length || selection.extendSafeFixes.includes(rule);
  // One reason for each name is enough.
  const firsts = assumptions.flatMap((name) => guesses.find((it) => it.assumption === name) ?? []);
  const reasons = [...new Set(firsts.map((guess) => reasonOf(guess, selection)))];
  if (isDemoted && isSettled) reasons.push(DEMOTED);
  const applicability = isSettled && !isDemoted ? "safe" : "unsafe";
  const reason = applicability === "safe" ? undefined : reasons.join("; ");
  return {
    ...found,
    message: [message, ...reasons].join("; "),
    fix: { title, edits, guesses, template, applicability, assumptions, assumed, reason },
  };
}

function reasonOf({ reason, lacksNameFor: word }: Guess, { renames }: Selection): string {
  const isAskedFor = word !== undefined && !Object.hasOwn(renames, word);
  return isAskedFor ? `${reason}, so give the new name with --rename ${word}=NAME` : reason;
}

export function fixKindOf({ fix }: { readonly fix?: JudgedFix }): FixKind {
  return fix?.applicability ?? "none";
}
