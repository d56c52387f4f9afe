import type * as ast from "../../syntax/nodes.js";
import { storeInto } from "../../syntax/tree.js";
import { mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { maySetAnyAttribute } from "../evaluator/stores.js";
import { classDefinedAt, referencesIn } from "./references.js";

/**
 * Whether the project may give `self.template` a value that the evaluator does not see: in a second class, which may be
 * a subclass or a mixin, by a store from outside, or by `self.__dict__.update(options)`.
 */
export function mayBeReplaced(python: PythonFile, { value, attr }: ast.Attribute): boolean {
  const classes = python.valuesOf(value).flatMap((it) => mroOf(it.kind === "instance" ? it.of : it));
  if (classes.some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node))) return true;
  const owners = new Set<string>();
  for (const reference of [python, ...(python.modules?.holding(attr) ?? [])].flatMap((it) => referencesIn(it, attr))) {
    const owner = classDefinedAt(reference);
    if (owner) owners.add(owner.node.name.id);
    else if (reference.kind === "attribute" && reference.node && storeInto(reference.node)) return true;
  }
  return owners.size > 1;
}
