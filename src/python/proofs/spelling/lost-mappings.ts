// What speaks against a hyphen in the key of a mapping that kwfix has lost from sight.
import type { Token } from "../../lexical/token.js";
import { flowOf, type MappingFlow, type PythonFile, someFileHolding } from "../../semantics/index.js";
import type { Call, Expression } from "../../syntax/nodes.js";
import { closest, statementOf } from "../../syntax/tree.js";
import { usesInImporters } from "../importers.js";
import { makerOfNames, useOfKeyAt, useOfKeys, writesCode } from "../key-uses.js";

/**
 * Whether its file, or one that names the attribute or function by which it left, reads the keys of any mapping as
 * names.
 */
export function mayBeReadAsNames(python: PythonFile, flows: readonly MappingFlow[]): boolean {
  const exits = flows
    .flatMap(({ escapes }) => escapes)
    .map(({ node }) => (node.kind === "Attribute" ? node.attr : closest(node, "FunctionDef")?.name.id));
  const lists = [...new Set(exits)].flatMap((name) => (name ? [`("_"`, `('_'`].map((text) => [name, text]) : []));
  return someFileHolding(python, lists, (file) => file.derived(undefined, readsKeysAsNames));
}

/** `key.replace("_", " ")` in a loop, or `", ".join(row)` in SQL. */
function readsKeysAsNames(file: PythonFile): boolean {
  const { scopes, syntax } = file;
  const isLoopVariable = (it: Expression): boolean =>
    ["For", "Generator"].includes(scopes.variableOf(it)?.bindings[0]?.by.kind ?? "");
  const isSplit = ({ func }: Call): boolean =>
    func.kind === "Attribute" && isLoopVariable(func.value) && useOfKeyAt(file, func.value) === "name";
  const takesUnderscore = ({ next }: Token): boolean => next.text.slice(1, -1) === "_";
  const takesName = ({ next }: Token): boolean => next.kind === "name";
  return (
    ["replace", "split"].some((method) => syntax.callsNamed(method, takesUnderscore).some(isSplit)) ||
    syntax.callsNamed("join", takesName).some((call) => writesCode(file, statementOf(call) ?? call))
  );
}

/** Whether a file that imports one of these mappings takes its keys apart, or hands it to `dictConfig` or its like. */
export function isReadAsNamesByImporter(flows: readonly MappingFlow[]): boolean {
  return flows
    .flatMap(({ variables }) => variables)
    .some(({ file, variable }) => variable.scope.kind === "Module" && file.derived(variable.name, isImportedAsNames));
}

function isImportedAsNames(python: PythonFile, name: string): boolean {
  const flows = Array.from(usesInImporters(python, name), ({ file, node }) => flowOf(file, node));
  return useOfKeys(flows) === "name" || flows.some((it) => it.setsAttributes) || makerOfNames(flows) !== undefined;
}
