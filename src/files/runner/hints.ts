// Which opt-in rules are worth recommending after a run.
import { statSync } from "node:fs";
import { hintOf, RULES } from "../../engine/catalog.js";
import { fixSource } from "../../engine/fix.js";
import type { HintCounts, RuleName } from "../../engine/types.js";
import { embedsCode } from "../documents/file-kinds.js";
import { textOf } from "../project/find-module.js";
import type { Outcome } from "./results.js";
import { workerNeededFor } from "./size-limits.js";
import type { SourceFile } from "./examine.js";

/** A file in which the prefilter saw work for a rule that is off. */
export interface HintedFile extends SourceFile {
  readonly hints: HintCounts;
}

const MAX_FILES_TRIED = 4;

/** The counts of the rules that the user did not leave out. Where bytes can mislead, the rule is tried on a few files. */
export async function hintsWorthGiving(
  files: readonly HintedFile[],
  examine: (file: SourceFile & { readonly size: number }) => Promise<Outcome>,
): Promise<HintCounts> {
  const findsAny = async (rule: RuleName, hinted: readonly HintedFile[]): Promise<boolean> => {
    const sized = hinted.map((it) => ({ ...it, size: statSync(it.realPath, { throwIfNoEntry: false })?.size ?? 0 }));
    sized.sort((a, b) => a.size - b.size || (a.realPath < b.realPath ? -1 : 1));
    for (const { realPath, fileSettings, size } of sized.slice(0, MAX_FILES_TRIED)) {
      const settings = { ...fileSettings.settings, rules: [rule] };
      // Alone, a module costs no search of its project, which only decides whether a fix is safe.
      const text = embedsCode(realPath) || workerNeededFor(size) ? undefined : textOf(realPath);
      const { findings } = await (text === undefined
        ? examine({ realPath, fileSettings: { ...fileSettings, settings }, size })
        : fixSource(text, settings));
      if (findings.length > 0) return true;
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
