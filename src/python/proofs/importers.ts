// What the project's other files do with a module, and with the variables that it exports.
import { filesHolding, type PythonFile } from "../semantics/index.js";
import type { Expression } from "../syntax/nodes.js";

interface ImportedUse {
  readonly file: PythonFile;
  readonly node: Expression;
}

/** `settings` for `app/settings.py` and for `app/settings/__init__.py`. */
export function moduleNameOf({ id }: PythonFile): string | undefined {
  return id?.split(/[\\/.]/).findLast((it, at, all) => at < all.length - 1 && it !== "__init__");
}

/** Where other files use a name of this module, or the module's own name, also after `import ... as`. */
export function usesInImporters(python: PythonFile, name: string, candidates?: readonly PythonFile[]): ImportedUse[] {
  const module = moduleNameOf(python);
  if (module === undefined) return [];
  const importers = candidates ?? filesHolding(python, [module, name, "import"]).slice(1);
  return importers.flatMap((file) => {
    const { scopes, syntax } = file;
    if (syntax.occurrencesOf(module).length === 0) return [];
    const aliases = syntax.occurrencesOf(name).flatMap(({ next }) => (next.text === "as" ? next.next.text : []));
    const isImported = (node: Expression): boolean =>
      node.kind === "Attribute"
        ? file.valuesOf(node.value).some(({ kind }) => kind === "module")
        : (scopes.variableOf(node)?.bindings.some(({ by }) => by.kind === "Alias") ?? true);
    return [...new Set([name, ...aliases])]
      .flatMap((word) => syntax.nodesOf(word))
      .filter((it) => it.kind === "Name" || it.kind === "Attribute")
      .filter((it) => it.parent.kind !== "Alias" && isImported(it))
      .map((node) => ({ file, node }));
  });
}
