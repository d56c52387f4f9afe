// Questions to the whole project. Each parses the files that hold a name, so only a finding is worth one.
import { isKeyword } from "../../lexical/token.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { ClassValue, FunctionValue } from "../evaluator/values.js";
import { declaredSignature } from "../signatures/parameters.js";

/** The source at hand, and the project's other modules, scripts and notebooks that hold all the texts of one of these lists. */
export function filesHolding(python: PythonFile, ...lists: readonly (readonly string[])[]): PythonFile[] {
  return [python.withImports, ...otherFilesHolding(python, ...lists)];
}

/** Without the source at hand. Each is parsed only when it is reached. */
export function otherFilesHolding(python: PythonFile, ...lists: readonly (readonly string[])[]): Iterable<PythonFile> {
  return (lists.length > 0 && python.modules?.found({ lists }, python.id)) || [];
}

/** Whether one of `filesHolding` passes the test. Those after it are not parsed. */
export function someFileHolding(
  python: PythonFile,
  lists: readonly (readonly string[])[],
  test: (file: PythonFile) => boolean,
): boolean {
  if (test(python.withImports)) return true;
  for (const file of otherFilesHolding(python, ...lists)) if (test(file)) return true;
  return false;
}

/** Whether the project defines it, and no installed package. */
export function isOfProject(python: PythonFile, { file, node }: FunctionValue | ClassValue): boolean {
  if (node.kind === "Lambda") return true;
  const header = `${node.kind === "ClassDef" ? "class" : "def"} ${node.name.id}`;
  return someFileHolding(python, [[header]], ({ id }) => id === file.id);
}

/** The functions and methods of this name that the project defines. A method comes bound. */
export function callablesNamed(python: PythonFile, name: string): FunctionValue[] {
  return filesHolding(python, [`def ${name}`]).flatMap((file) => file.derived(name, definedIn));
}

/** Whether one of those has this parameter. Files that lack the word are not parsed. */
export function someCallableTakes(python: PythonFile, name: string, parameter: string): boolean {
  return someFileHolding(python, [[`def ${name}`, parameter]], (file) =>
    file.derived(name, keywordsTakenIn).has(parameter),
  );
}

function keywordsTakenIn(file: PythonFile, name: string): ReadonlySet<string> {
  return new Set(definedIn(file, name).flatMap((it) => [...declaredSignature(it).keywords]));
}

function definedIn(file: PythonFile, name: string): FunctionValue[] {
  return file.syntax.occurrencesOf(name).flatMap((token): FunctionValue[] => {
    const node = isKeyword(token.previous, "def") ? file.syntax.nodeOf(token)?.parent : undefined;
    if (node?.kind !== "FunctionDef") return [];
    const isStatic = node.decorators.some((it) => file.isBuiltin(it, "staticmethod"));
    return [{ kind: "function", file, node, isBound: file.scopes.scopeOf(node).kind === "ClassDef" && !isStatic }];
  });
}
