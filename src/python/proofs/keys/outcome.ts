// Does a call work once its non-string keys are mended?
import { isMapping } from "../../lexical/item-lists.js";
import { quoted } from "../../syntax/quoted.js";
import {
  exactText,
  hasImportedNonString,
  hasKeysOverBudget,
  isNonString,
  isOverBudget,
  missingParameter,
} from "../../semantics/index.js";
import { formatFieldNames } from "../../syntax/templates.js";
import { assumed, PROVED, refuted, type Verdict } from "../verdict.js";
import type { Unpacking } from "./unpacking.js";

/** Allowed: every key was checked, none is bad that the fix does not see, and no parameter or field goes without. */
export function callThenWorks(unpacking: Unpacking): Verdict {
  const { python, call, format } = unpacking;
  const mappings = call.arguments.filter(isMapping).map(({ value }) => value);
  if (unpacking.fillsPositionalField(unpacking.keys.filter(isNonString))) {
    return refuted("a keyword cannot fill the template's positional field, so pass the value by position");
  }
  if (mappings.some((it) => hasImportedNonString(python, it))) {
    return refuted(
      "the call would still raise for another key, which an attribute or another module gives, so mend that first",
    );
  }
  const missing = missingName(unpacking);
  if (missing !== undefined) {
    return refuted(`the call would still raise for want of ${quoted(missing)}, so name the parameter that was meant`);
  }
  if (mappings.some((it) => hasKeysOverBudget(python, it))) {
    return assumed("stray-key", "the call has too many keys to check each, and another may be meant");
  }
  const callees = call.func ? python.acrossModules((view) => view.valuesOf(call.func)) : [];
  return [...callees, ...(format?.templates ?? [])].some(isOverBudget)
    ? assumed("exact-callee", "the callee is too intricate to tell what it does with the key")
    : PROVED;
}

/** `area(**{0: 2, 1: 3})` */
function missingName({ python, call, format, keywordsAfterFix }: Unpacking): string | undefined {
  const keywords = keywordsAfterFix.map(({ text }) => text);
  if (call.kind !== "Call" || !keywords.every((text) => text !== undefined)) return undefined;
  const fields = formatFieldNames(exactText(format?.templates ?? []) ?? "");
  return (
    fields.find((name) => !keywords.includes(name)) ??
    python.acrossModules((view) => missingParameter(view, call, new Set(keywords)))
  );
}
