import { isKeyword } from "../../lexical/token.js";
import {
  derivesFrom,
  FAR_ANCESTORS,
  filesOf,
  isSameClass,
  memberIn,
  mroOf,
  overridesIn,
  subclassesWith,
} from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { ClassValue } from "../evaluator/values.js";
import { filesHolding } from "./project.js";

/**
 * The subclasses of `of`, in this file or anywhere in the project, that have a method `name` of their own. It parses
 * the files that define one, so only a finding is worth it. With `word`, files that lack that word are passed over.
 */
export function overridesInProject(python: PythonFile, of: ClassValue, name: string, word?: string): ClassValue[] {
  // Nearly every file has an `__init__`, so for that a subclass is looked for only where its base is named.
  const needed = word ?? (name === "__init__" ? of.node.name.id : name);
  const files = new Set([
    ...filesHolding(python, [`def ${name}`, needed]),
    ...[of.file.withImports, ...(of.file.origin ? python.derived(undefined, filesOfTestedClasses) : [])].filter(
      ({ id }) => id !== python.id,
    ),
  ]);
  const far = [...files].flatMap((file) => subclassesWith(file, name, FAR_ANCESTORS));
  const own = [...overridesIn(files, of, name), ...far.filter((it) => !isSameClass(it, of))];
  return word === undefined ? [...own, ...mixedIn(python, of, name)] : own;
}

/** The classes that give a subclass the method in another way: `class Logged(Mixin, Base)`, or `update = log`. */
function mixedIn(python: PythonFile, of: ClassValue, name: string): ClassValue[] {
  const base = of.node.name.id;
  return filesHolding(python, ["class ", base]).flatMap((file) =>
    file.syntax.occurrencesOf(base).flatMap(({ parent: open }) => {
      const node = open && isKeyword(open.previous.previous, "class") ? file.syntax.nodeOf(open)?.parent : undefined;
      const owner = node?.kind === "ClassDef" ? memberIn(mroOf({ kind: "class", file, node }), name)?.owner : undefined;
      return owner && !derivesFrom(of, owner) ? owner : [];
    }),
  );
}

/** `isinstance(shape, Circle)` names a subclass that may lie outside the project, as in an installed package. */
function filesOfTestedClasses(python: PythonFile): readonly PythonFile[] {
  const classes = python
    .callsOf("isinstance")
    .flatMap(({ arguments: [, tested] }) =>
      tested?.value.kind === "Tuple" ? tested.value.elts : (tested?.value ?? []),
    )
    .flatMap((it) => python.valuesOf(it));
  return [...new Set(classes.flatMap((it) => filesOf(mroOf(it))))];
}
