import { ASSUMPTIONS, isAssumption } from "../python/proofs/assumptions.js";
import { ALL_RULES } from "../transforms/all.js";
import type { Hint, Rule, RuleSettings } from "../transforms/rule.js";
import type { RuleInfo, RuleName, Settings } from "./types.js";

export const RULES: readonly RuleInfo[] = ALL_RULES.map(({ name, isDefault, summary, explanation, example }) => ({
  name,
  isDefault,
  summary,
  explanation,
  example,
}));

export const DEFAULT_RULES: readonly RuleName[] = RULES.filter(({ isDefault }) => isDefault).map(({ name }) => name);

export function isRuleName(name: string): name is RuleName {
  return RULES.some((rule) => rule.name === name);
}

export interface Selection extends RuleSettings {
  /** In the order in which they take precedence. */
  readonly selected: readonly Rule<RuleName>[];
  /** The other rules, if they have a hint. */
  readonly hinted: readonly Rule<RuleName>[];
  readonly extendSafeFixes: readonly RuleName[];
  readonly extendUnsafeFixes: readonly RuleName[];
}

export function select(settings: Settings): Selection {
  const {
    rules = DEFAULT_RULES,
    guardCalls = [],
    assume = [],
    extendSafeFixes = [],
    extendUnsafeFixes = [],
    renames = {},
    skipsKeySearch,
  } = settings;
  const selected = ALL_RULES.filter(({ name }) => rules.includes(name));
  const unknown = selected.length < rules.length ? rules.find((name) => !isRuleName(name)) : undefined;
  if (unknown !== undefined) throw new RangeError(`There is no rule named ${JSON.stringify(unknown)}.`);
  const unnamed = (assume as readonly string[]).find((name) => !isAssumption(name));
  if (unnamed !== undefined) {
    const known = ASSUMPTIONS.map(({ name }) => name).join(", ");
    throw new RangeError(`There is no assumption named ${JSON.stringify(unnamed)}. Choose from ${known}.`);
  }
  return {
    rules,
    guardCalls,
    assume,
    extendSafeFixes,
    extendUnsafeFixes,
    renames,
    skipsKeySearch,
    selected,
    hinted: ALL_RULES.filter((rule) => rule.hint && !selected.includes(rule)),
  };
}

export function hintOf(name: RuleName): Omit<Hint, "count"> | undefined {
  return ALL_RULES.find((rule) => rule.name === name)?.hint;
}
