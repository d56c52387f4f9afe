import { contains, type Span } from "../../python/text/span.js";
import { report } from "../../transforms/rule.js";
import type { RuleDiagnostic } from "../diagnose.js";
import type { Source } from "../program/host.js";
import type { Rename } from "../program/renames.js";

/** One source's part in the renames of its project. Positions are those of the source as it was given. */
export interface Planned {
  /** The places of the renames that were decided on. */
  readonly applied: readonly RuleDiagnostic[];
  readonly left: readonly RuleDiagnostic[];
  /** The names that wait for a rename. */
  readonly waiting: readonly (Span & { readonly kind: string })[];
  /** The places that a review left out of a rename. */
  readonly declined: readonly Span[];
}

export const NOTHING_PLANNED: Planned = { applied: [], left: [], waiting: [], declined: [] };

export function plannedFor(source: Source, renames: readonly Rename[], applied: readonly Rename[] = []): Planned {
  const left = renames.filter((rename) => !applied.some(({ group }) => group === rename.group));
  const made = applied.flatMap(({ diagnostics }) => diagnostics.get(source) ?? []);
  const starts = new Set(made.map(({ site }) => site.start));
  return {
    applied: made,
    declined: applied.flatMap(({ places }) => places.get(source) ?? []).filter(({ start }) => !starts.has(start)),
    left: left.flatMap(({ diagnostics }) => diagnostics.get(source) ?? []),
    waiting: left.flatMap(({ places }) => places.get(source) ?? []),
  };
}

/**
 * Keeps other rules away from a name that waits for a rename: `getattr(self, "async")` would compile, and raise once
 * the definition is renamed. `originOf` leads from the text of the diagnostics back to the source.
 */
export function apartFrom(
  { left, waiting, declined }: Planned,
  diagnostics: RuleDiagnostic[],
  originOf = (span: Span) => span,
): RuleDiagnostic[] {
  if (left.length + waiting.length + declined.length === 0) return diagnostics;
  const reported = new Set(left.flatMap(({ focus, isSyntaxError }) => (isSyntaxError ? focus.start : [])));
  const names = new Set(waiting.map(({ start }) => start));
  const keywords = waiting.filter(({ kind }) => kind === "keyword");
  return diagnostics.flatMap((diagnostic) => {
    const isHere = ({ start }: Span): boolean => start === originOf(diagnostic.focus).start;
    if (diagnostic.rule === "renamed-keywords" && (declined.some(isHere) || waiting.some(isHere))) return [];
    const start = diagnostic.isSyntaxError ? originOf(diagnostic.focus).start : -1;
    if (reported.has(start)) return [];
    const edits = diagnostic.fix?.edits.map(originOf) ?? [];
    const touches = (name: Span): boolean =>
      edits.some((it) => contains(it, name) || it.end === name.start || it.start === name.end);
    if (!names.has(start) && !keywords.some(touches)) return diagnostic;
    const advice =
      "the project defines a reserved name that is used here, so rename that first, as reserved-names does";
    return diagnostic.isAlternative ? [] : { ...report(diagnostic, advice), rule: diagnostic.rule, fix: undefined };
  });
}
