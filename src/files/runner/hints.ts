// Which opt-in rules are worth recommending after a run.
import { hintOf, RULES } from "../../engine/catalog.js";
import type { HintCounts, RuleName } from "../../engine/types.js";
import type { Outcome } from "./results.js";
import type { SourceFile } from "./work-item.js";

/** A file in which the prefilter saw work for a rule that is off. */
export interface HintedFile extends SourceFile {
  readonly hints: HintCounts;
}

const MAX_FILES_TRIED = 8;

/** The counts of the rules that the user did not leave out. Where bytes can mislead, the rule is tried on a few files. */
export async function hintsWorthGiving(
  files: readonly HintedFile[],
  examine: (file: SourceFile) => Promise<Outcome>,
): Promise<HintCounts> {
  const findsAny = async (rule: RuleName, hinted: readonly HintedFile[]): Promise<boolean> => {
    const tried = hinted.toSorted((a, b) => (a.realPath < b.realPath ? -1 : 1)).slice(0, MAX_FILES_TRIED);
    for (const { realPath, fileSettings } of tried) {
      const settings = { ...fileSettings.settings, rules: [rule] };
      if ((await examine({ realPath, fileSettings: { ...fileSettings, settings } })).findings.length > 0) return true;
    }
    return false;
  };
  const counts: HintCounts = {};
  for (const { name } of RULES) {
    const hinted = files.filter(({ hints, fileSettings }) => hints[name] && !fileSettings.leftOut.includes(name));
    if (hinted.length === 0 || !(hintOf(name)?.isExact ?? (await findsAny(name, hinted)))) continue;
    counts[name] = hinted.reduce((sum, { hints }) => sum + (hints[name] ?? 0), 0);
  }
  return counts;
}
