// `string.Template("$name").substitute(locals())`. `safe_substitute` raises for no field.
import { isMapping, isPositional } from "../../python/lexical/item-lists.js";
import {
  areAll,
  isExternal,
  literalsBehind,
  type LocalsTemplate,
  namespaceUses,
  type PythonFile,
  type Style,
} from "../../python/semantics/index.js";
import type { Call, Expression } from "../../python/syntax/nodes.js";
import { asMethod } from "../../python/syntax/tree.js";
import { onlyItem } from "../../util/collections.js";

/** A template of any style that `locals()` fills. */
export interface Filling extends Pick<LocalsTemplate, "site" | "template" | "namespace" | "keywords"> {
  readonly style: Style;
}

export function dollarTemplatesIn(python: PythonFile): Filling[] {
  return namespaceUses(python).calls.flatMap((namespace) => substitutionOf(python, namespace) ?? []);
}

function substitutionOf(python: PythonFile, namespace: Call): Filling | undefined {
  const { parent } = namespace;
  if (parent.kind !== "Argument" || parent.equals || parent.parent.kind !== "Call") return undefined;
  const site = parent.parent;
  const method = asMethod(site.func, "substitute");
  const others = site.arguments.filter((it) => it !== parent);
  const template =
    method && !others.some((it) => isMapping(it) || isPositional(it)) && templateTextOf(python, method.value);
  const keywords = others.flatMap(({ keyword }) => keyword ?? []);
  return template ? { site, template, namespace, keywords, style: "dollar" } : undefined;
}

/** The argument of the one `Template(...)` that made the object. A subclass may have another delimiter. */
function templateTextOf(python: PythonFile, object: Expression): Expression | undefined {
  const made = onlyItem(literalsBehind(python, object).others);
  if (made?.kind !== "Call") return undefined;
  return areAll(python.valuesOf(made.func), (it) => isExternal(it, "string.Template"))
    ? made.arguments[0]?.value
    : undefined;
}
