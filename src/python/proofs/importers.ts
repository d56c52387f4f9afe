// What the project's other files do with a module, and with the variables that it exports.
import { otherFilesHolding, type PythonFile } from "../semantics/index.js";
import type { Expression, Node } from "../syntax/nodes.js";
import { assignedNames } from "../syntax/tree.js";

const IMPORTING: readonly string[] = ["import_module", "__import__"];

export interface Use<Place extends Node = Expression> {
  readonly file: PythonFile;
  readonly node: Place;
}

/** `settings` for `app/settings.py` and for `app/settings/__init__.py`. */
export function moduleNameOf({ id = "" }: PythonFile): string {
  const [name = "", folder = ""] = id.split(/[\\/]/).reverse();
  const stem = name.replace(/\.pyi?$/, "");
  return stem === "__init__" ? folder : stem;
}

/**
 * Where other files use a name of this module, or the module's own name. An importer exports it again, also as
 * `from app import NAME as OTHER`, `from app import *` and `OTHER = app.NAME`.
 */
export function* usesInImporters(python: PythonFile, name: string): Generator<Use> {
  const exports = new Map([[`${python.id} ${name}`, { exporter: python, word: name }]]);
  for (const { exporter, word } of exports.values()) {
    for (const file of importersOf(exporter, word)) {
      const aliases = file.syntax.occurrencesOf(word).flatMap(({ next }) => (next.text === "as" ? next.next.text : []));
      const words = [...new Set([word, ...aliases])];
      const nodes = words.flatMap((it) => importedUsesOf(file, it));
      for (const node of nodes) yield { file, node };
      const imported = words.filter((it) => mayBeImported(file, it));
      for (const it of [...imported, ...nodes.flatMap((node) => globalsGiven(file, node))]) {
        exports.set(`${file.id} ${it}`, { exporter: file, word: it });
      }
    }
  }
}

/** Where other files import this module, or one of its name: by a statement, or by `import_module` beside that name. */
export function* importsOf(python: PythonFile): Generator<Use<Node>> {
  const module = moduleNameOf(python);
  for (const file of otherFilesHolding(python, ...["import", ...IMPORTING].map((word) => [module, word]))) {
    const statements = file.syntax.occurrencesOf(module).map((it) => file.syntax.statementAt(it));
    for (const node of statements) if (node?.kind === "Import" || node?.kind === "ImportFrom") yield { file, node };
    for (const node of IMPORTING.flatMap((it) => file.syntax.callsNamed(it))) yield { file, node };
  }
}

function* importersOf(exporter: PythonFile, name: string): Generator<PythonFile> {
  const module = moduleNameOf(exporter);
  for (const file of otherFilesHolding(exporter, [module, name, "import"], [`${module} import *`])) {
    if (file.syntax.occurrencesOf(module).length > 0) yield file;
  }
}

/** Each `word` that an import binds, and each `module.word`. */
function importedUsesOf(file: PythonFile, word: string): Expression[] {
  const isImported = (node: Expression): boolean =>
    node.kind === "Attribute"
      ? file.valuesOf(node.value).some(({ kind }) => kind === "module")
      : (file.scopes.variableOf(node)?.bindings.some(({ by }) => by.kind === "Alias") ?? true);
  return file.syntax
    .nodesOf(word)
    .filter((it) => it.kind === "Name" || it.kind === "Attribute")
    .filter((it) => it.parent.kind !== "Alias" && isImported(it));
}

function mayBeImported({ scopes }: PythonFile, word: string): boolean {
  return scopes.globalNamed(word)?.bindings.some(({ by }) => by.kind === "Alias") ?? scopes.starImports.length > 0;
}

function globalsGiven({ scopes }: PythonFile, value: Expression): string[] {
  return assignedNames(value.parent).flatMap((it) => (scopes.variableOf(it)?.scope.kind === "Module" ? it.id : []));
}
