// Which opt-in rules are worth recommending after a run.
import { statSync } from "node:fs";
import { hintOf, RULES } from "../../engine/catalog.js";
import { fixSource } from "../../engine/fix.js";
import type { HintCounts, RuleName } from "../../engine/types.js";
import { compareTexts } from "../disk/paths.js";
import { embedsCode } from "../documents/file-kinds.js";
import { textOf } from "../project/find-module.js";
import type { SourceFile } from "./examine.js";
import type { HintedRule, Outcome } from "./results.js";
import { workerNeededFor } from "./size-limits.js";

/** A file in which the prefilter saw work for a rule that is off. */
export interface HintedFile extends SourceFile {
  readonly hints: HintCounts;
}

type Examine = (file: SourceFile & { readonly size: number }) => Promise<Outcome>;

const MAX_FILES_TRIED = 4;

/** The one with the most places first. */
export function hintedRules(files: readonly HintedFile[], examine: Examine): HintedRule[] {
  return RULES.flatMap(({ name }) => {
    const hinted = files.filter(({ hints, fileSettings }) => hints[name] && !fileSettings.leftOut.includes(name));
    const count = hinted.reduce((sum, { hints }) => sum + (hints[name] ?? 0), 0);
    const findsAny = async (): Promise<boolean> => hintOf(name)?.isExact ?? findsAnyIn(hinted, name, examine);
    return count > 0 ? { name, count, findsAny } : [];
  }).sort((a, b) => b.count - a.count);
}

async function findsAnyIn(files: readonly HintedFile[], rule: RuleName, examine: Examine): Promise<boolean> {
  const sized = files.map((it) => ({ ...it, size: statSync(it.realPath, { throwIfNoEntry: false })?.size ?? 0 }));
  sized.sort((a, b) => a.size - b.size || compareTexts(a.realPath, b.realPath));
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
}
