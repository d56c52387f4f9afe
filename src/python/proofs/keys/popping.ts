import { type Lookup, lookupsOf, type PythonFile } from "../../semantics/index.js";
import type { Expression } from "../../syntax/nodes.js";
import { closest } from "../../syntax/tree.js";
import { isExactly } from "../is-exactly.js";
import { assumed, refuted, type Verdict } from "../verdict.js";

/** Whether `kwargs.get("limit")` can become a `pop`, ahead of `f(**kwargs)`. It is at best a guess at what was meant. */
export function canPop(python: PythonFile, lookup: Lookup, mapping: Expression, key: string): Verdict {
  const { scopes, syntax } = python;
  const variable = scopes.variableOf(mapping);
  const name = syntax.quote(mapping);
  if (variable?.scope.kind !== "FunctionDef" || isExactly(python, mapping, "dict").kind !== "proved") {
    return refuted(`other code may use ${name} too, so pop the key from a copy`);
  }
  if (scopes.scopeOf(lookup) !== variable.scope || closest(lookup, "For", "While")) {
    return refuted("this code may run again, so pop the key once before it");
  }
  if (lookupsOf(python, variable, key).length > 1) {
    return refuted("it is looked up more than once, so pop it into a variable");
  }
  // A mapping is copied when its turn comes.
  return lookup.start > mapping.start
    ? refuted(`pop the key before ${name} is unpacked`)
    : assumed("no-side-effects", `\`pop\` takes the key out of ${name}, so later code no longer finds it there`);
}
