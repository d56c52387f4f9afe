import { assumed } from "../python/proofs/index.js";
import type { PythonFile } from "../python/semantics/evaluator/python-file.js";
import type { Span } from "../python/text/span.js";
import type { Syntax } from "../python/syntax/syntax.js";
import { alsoNeeding, type Diagnostic, report } from "../transforms/rule.js";
import { remembered } from "../util/collections.js";
import type { Selection } from "./catalog.js";
import type { Judged } from "./judge.js";
import { Suppressions } from "./suppression/suppression.js";
import type { RuleName } from "./types.js";

/** A diagnostic as its rule gave it. */
export interface Found extends Diagnostic {
  readonly rule: RuleName;
  readonly needsPython3?: true;
  /** For a place of a rename. */
  readonly group?: string;
  /** Whether the rename rests on a guess about this place. */
  readonly isDoubt?: boolean;
  /** Whether the rename can do without this place, as it only may be the name. */
  readonly isOptional?: boolean;
}

export type RuleDiagnostic = Judged<Found>;

export interface Diagnosis {
  readonly syntax: Syntax;
  readonly diagnostics: RuleDiagnostic[];
}

/** Runs the selected rules once. An inner site comes before the site around it, and an earlier before a later. */
export function diagnose(python: PythonFile, selection: Selection): Found[] {
  const { syntax } = python;
  const suppressions = new Suppressions(syntax);
  // A literal in place of `dict(a=1, a=2, **more)` would hide the error.
  const repeating = new Set(syntax.repeatingGroups.map(({ open }) => open.partner.end));
  const afterRepeats = (it: Diagnostic): Diagnostic =>
    it.fix && !it.isSyntaxError && repeating.has(it.site.end)
      ? report(it, "mend the keyword that is given twice first")
      : it;
  // After `--rename async=later`, an `async` that still does not compile is work left undone.
  const asRequested = (it: Diagnostic): Diagnostic =>
    it.isSyntaxError && Object.hasOwn(selection.renames, syntax.textOf(it.focus)) ? { ...it, isRequested: true } : it;
  const messages = new Map<string, string>();
  return selection.selected
    .flatMap((rule) =>
      suppressions
        .unsilenced(rule.name, rule.check(python, selection))
        .filter(({ site, fix, isAlternative }) => !isAlternative || (fix && !isTextOutput(python, site)))
        .map((diagnostic): Found => {
          const found = asRequested(whereTextIsOutput(python, afterRepeats(diagnostic)));
          // Thousands of findings may have one message, each put together anew.
          const message = remembered(messages, found.message, () => found.message);
          // In Node 20, a key that is added after a leading spread gives each object a hidden class of its own.
          return { rule: rule.name, ...found, message, withoutFix: undefined };
        }),
    )
    .sort((a, b) => a.site.end - b.site.end);
}

function isTextOutput({ layout }: PythonFile, site: Span): boolean {
  return layout.isEchoed(site) || layout.isInTString(site);
}

function whereTextIsOutput({ layout }: PythonFile, diagnostic: Diagnostic): Diagnostic {
  if (!diagnostic.fix) return diagnostic;
  if (layout.isEchoed(diagnostic.site)) {
    return report(diagnostic, "the f-string prints this code itself, so move it out or change it by hand");
  }
  if (!layout.isInTString(diagnostic.site)) return diagnostic;
  return alsoNeeding(diagnostic, [assumed("no-reflection", "the t-string hands this code's text to its consumer")]);
}
