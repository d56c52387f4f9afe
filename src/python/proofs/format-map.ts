// Does `template.format_map(m)` do what `template.format(**m)` does?
import {
  areAll,
  isKnownText,
  isOverBudget,
  isStr,
  piecesOf,
  placesForClass,
  type PythonFile,
  type SharedPlace,
  sharedPlacesBehind,
  type Value,
  valuesStoredIn,
  withoutNone,
} from "../semantics/index.js";
import type { Attribute, Expression } from "../syntax/nodes.js";
import { hasPositionalField } from "../syntax/templates.js";
import { isFragment } from "./fragments.js";
import { isExactly } from "./is-exactly.js";
import { failsAlike, namesFormatError } from "./unexpected-error.js";
import { assumed, type Needs, PROVED, refuted } from "./verdict.js";

const ERRORS_DIFFER =
  "for a positional field format_map raises ValueError where format raises IndexError, and a handler tells them apart";
const TOO_MANY_TEXTS = "the template has too many possible texts to tell that none has a positional field";

/** Allowed: a plain str, which fails in a way that no handler tells apart if it has a positional field. */
export function canUseFormatMap(python: PythonFile, method: Attribute, template: Expression): Needs {
  const values = withoutNone(python.acrossModules((view) => view.valuesOf(template)));
  if (values.some((it) => isStr(it) && it.texts.some(hasPositionalField))) {
    return [refuted("the template has a positional field, which format_map cannot fill, so give the field a name")];
  }
  // `str.format(t, ...)` passes over the methods of a subclass, and so does `str.format_map(t, ...)`.
  const type = method.value === template ? isExactly(python, template, "str", "None") : PROVED;
  if (type.kind !== "proved" && isFragment(python, template)) return [PROVED];
  const isTextKnown = areAll(values, isKnownText);
  const isExpected = python.acrossModules((view) => {
    if (namesFormatError(python)) {
      const all = sharedPlacesBehind(view, template, "text");
      const isOwnText = isTextKnown && all.length === 0;
      if (!isOwnText && !failsAlike(python, method, false)) return !isTextKnown || mayGetPositional(view, all);
    }
    // Other files are searched for a handler only if the fix is otherwise safe, and other code supplies the template itself.
    return (
      type.kind === "proved" &&
      mayGetPositional(view, view.derived(template, placesForClass)) &&
      !failsAlike(python, method, true)
    );
  });
  // The texts that the evaluator had no room for have no positional field if no piece has one.
  const pieces = values.some(isOverBudget) ? python.acrossModules((view) => piecesOf(view, template)) : [];
  return [
    type,
    isExpected ? assumed("no-expected-error", ERRORS_DIFFER) : PROVED,
    pieces.some(({ texts, isCut }) => isCut || texts.some(hasPositionalField))
      ? assumed("known-template", TOO_MANY_TEXTS)
      : PROVED,
  ];
}

/** Whether other code supplies text that may have a positional field, and so may be ready for its error. */
function mayGetPositional(python: PythonFile, places: readonly SharedPlace[]): boolean {
  const isHarmless = (it: Value): boolean => isStr(it) && isKnownText(it) && !it.texts.some(hasPositionalField);
  return places.some(
    (place) => place.kind === "parameter" || !withoutNone(python.derived(place, valuesStoredIn)).every(isHarmless),
  );
}
