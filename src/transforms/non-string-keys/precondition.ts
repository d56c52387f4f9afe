// To keep a run fast, the rule reports only the calls that the key search suspects. That search reads bytes, and stops
// at attributes, indexes and the results of functions. It decides which files are parsed, so it must hold in a file that
// was parsed for another reason too.
import { searchForKeys } from "../../python/prefilter/key-precondition.js";
import type { PythonFile } from "../../python/semantics/index.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import type { RuleSettings } from "../rule.js";

/** Whether non-string-keys is on, and would report a key of this call that is known to be no string. */
export function reportsKeysOf(
  python: PythonFile,
  call: Pick<CallSite, "open">,
  { rules, skipsKeySearch }: RuleSettings,
): boolean {
  if (!rules.includes("non-string-keys")) return false;
  if (skipsKeySearch) return true;
  return python.derived(undefined, keySearchOf)(call.open);
}

function keySearchOf({ syntax }: PythonFile): ReturnType<typeof searchForKeys> {
  return searchForKeys(syntax.source);
}
