import { bindsName } from "../../python/semantics/effects.js";
import { ANY_DICT, isOnly } from "../../python/semantics/kinds.js";
import type { PythonFile } from "../../python/semantics/python-file.js";
import { bindsLoosely } from "../../python/syntax/literals.js";
import type { Node } from "../../python/syntax/node.js";
import { type Edit, surround } from "../editing/edit.js";

/** Wraps a mapping in a filter that lets only its string keys through, and evaluates it once. */
export function filterKeys(python: PythonFile, mapping: Node): Edit[] | undefined {
  const { syntax, inference } = python;
  const test = stringTest(python, mapping);
  if (test === undefined) return undefined;
  const comprehension = (before: string, after: string): Edit[] =>
    surround(mapping, `{k: v for k, v in ${before}`, `${after}.items() if ${test}}`);
  if (mapping.name !== undefined && isOnly(inference.kindsOf(mapping), ANY_DICT)) return comprehension("", "");
  // A walrus may not stand in a comprehension's iterable, and Python 2 has no `{**mapping}`.
  if (syntax.isPython2 || bindsName(syntax, mapping)) {
    return surround(mapping, `(lambda m: {k: m[k] for k in m.keys() if ${test}})(`, ")");
  }
  // `**` needs only `keys` and `__getitem__`, so the mapping may have no `items`.
  return bindsLoosely(mapping) ? comprehension("{**(", ")}") : comprehension("{**", "}");
}

function stringTest({ origins, layout, syntax }: PythonFile, place: Node): string | undefined {
  const textClass = syntax.isPython2 ? "basestring" : "str";
  const hasIsinstance = origins.hasBuiltins(place, "isinstance");
  if (hasIsinstance && origins.hasBuiltins(place, textClass)) return `isinstance(k, ${textClass})`;
  const empty = layout.stringAt(place, "");
  const unshadowed = `${empty}.__class__${syntax.isPython2 ? ".__base__" : ""}`;
  return empty && (hasIsinstance ? `isinstance(k, ${unshadowed})` : `${unshadowed} in k.__class__.__mro__`);
}
