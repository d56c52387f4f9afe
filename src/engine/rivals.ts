// f-string, explicit-fields and format-map all rewrite `"{a}".format(**locals())`, but one template is one finding.
import { spanKey } from "../python/text/span.js";
import type { RuleDiagnostic } from "./diagnose.js";
import type { RuleName } from "./types.js";

const RIVALS: readonly RuleName[] = ["f-string", "explicit-fields", "format-map", "format-map-any"];

/**
 * At each template, the first of the fixes with the fewest open guesses is reported, and the others are alternatives.
 * Why a rule has no fix is said only if nothing else is.
 */
export function withoutRivals(diagnostics: RuleDiagnostic[]): RuleDiagnostic[] {
  const rankOf = ({ fix }: RuleDiagnostic): number =>
    fix ? (fix.applicability === "safe" ? 0 : 1 + fix.assumptions.length - fix.assumed.length) : Infinity;
  const best = new Map<string, RuleDiagnostic>();
  const failing = new Set<string>();
  for (const it of diagnostics) {
    if (it.rule === "missing-field") failing.add(spanKey(it.site));
    if (!RIVALS.includes(it.rule)) continue;
    const other = best.get(spanKey(it.site));
    if (!other || rankOf(it) < rankOf(other)) best.set(spanKey(it.site), it);
  }
  return diagnostics.flatMap((it) => {
    if (!RIVALS.includes(it.rule)) return it;
    const isBest = best.get(spanKey(it.site)) === it;
    if (!it.fix) return isBest && !failing.has(spanKey(it.site)) ? it : [];
    return isBest === !it.isAlternative ? it : { ...it, isAlternative: !isBest };
  });
}
