import { Facts } from "../python/prefilter/facts.js";
import { remembered } from "../util/collections.js";
import { select, type Selection } from "./catalog.js";
import type { HintCounts, RuleName, Screening, Settings } from "./types.js";

// Thousands of files share their settings.
const selections = new WeakMap<Settings, Selection>();

/** For settings that never change, which a library caller's options may. */
export function screen(bytes: Uint8Array, settings: Settings): Screening {
  return screenFor(
    bytes,
    remembered(selections, settings, () => select(settings)),
  );
}

/** Tells from the bytes of a source, in UTF-8 or a single-byte encoding, whether it is worth parsing. */
export function screenFor(bytes: Uint8Array, selection: Selection): Screening {
  const facts = new Facts(bytes);
  const hints: HintCounts = {};
  for (const { name, hint } of selection.hinted) {
    const count = hint?.count(facts);
    if (count) hints[name] = count;
  }
  const rules: RuleName[] = [];
  for (const rule of selection.selected) if (facts.isOpaque || rule.mayApply(facts, selection)) rules.push(rule.name);
  return { candidate: facts.isOpaque || rules.length > 0, rules, hints };
}
