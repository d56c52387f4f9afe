// Whether a pass can be the last, so that only its changed lines are parsed again. It saves a fifth of a typical run.
import type { RuleName } from "../../transforms/all.js";
import { onlyItem } from "../../util/collections.js";
import { DEFAULT_RULES } from "../catalog.js";
import type { RuleDiagnostic } from "../diagnose.js";
import type { Claims } from "./overlaps.js";

/** For a rule that calls its fixes final, the rules that may find something new after one all the same. */
const LOOKING_AGAIN: Partial<Record<RuleName, readonly RuleName[]>> = {
  // Once `small(max-size=2)` is `small(max_size=2)`, that keyword may collide in the `**kwargs` of `small`.
  "invalid-keywords": ["keyword-collision"],
  // Its finding gave way to that of format-map, and holds for `t.format_map(locals())` too.
  "format-map": ["f-string"],
};

/** Whether another pass with these rules would find just what this one passed over. */
export function isLastPass(
  taken: readonly RuleDiagnostic[],
  passedOver: readonly RuleDiagnostic[],
  claims: Claims,
  rules: readonly RuleName[] = DEFAULT_RULES,
): boolean {
  const isFinal = ({ rule, isFinal }: RuleDiagnostic): boolean =>
    isFinal === true && !LOOKING_AGAIN[rule]?.some((it) => rules.includes(it));
  if (!taken.every(isFinal)) return false;
  // A finding at the place of a fix may be gone after it, or may now have a fix. So may any of another rule.
  const fixingRule = onlyItem([...new Set(taken.map(({ rule }) => rule))]);
  return passedOver.every((it) => it.rule === fixingRule && claims.isFree(it));
}
