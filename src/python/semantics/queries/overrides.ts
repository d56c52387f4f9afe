import { mroOf } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { type ClassValue, isOverBudget, type Value } from "../evaluator/values.js";

/**
 * The subclasses of `of`, in this file or anywhere in the project, that have a method `name` of their own. It parses
 * the files that define one, so only a finding is worth it. With `word`, files that lack that word are passed over.
 */
export function overridesInProject(python: PythonFile, of: ClassValue, name: string, word?: string): ClassValue[] {
  // The project's modules import the examined source as it is on disk, which has nodes of its own.
  const isBase = (it: Value): boolean =>
    it.kind === "class" &&
    (it.node === of.node || (!of.file.origin && !!it.file.origin && it.node.name.id === of.node.name.id));
  // Nearly every file has an `__init__`, so for that a subclass is looked for only where its base is named.
  const needed = word ?? (name === "__init__" ? of.node.name.id : name);
  const files = new Set([python, of.file.withImports, ...(python.modules?.holding(`def ${name}`, needed) ?? [])]);
  return [...files].flatMap((file) =>
    file.scopes.classesWith(name).flatMap((node): ClassValue[] => {
      const subclass: ClassValue = { kind: "class", file, node };
      const ancestors = mroOf(subclass).slice(1);
      return ancestors.some((it) => isBase(it) || isOverBudget(it)) ? [subclass] : [];
    }),
  );
}
