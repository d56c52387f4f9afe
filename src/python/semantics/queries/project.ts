// Questions to the whole project. Each parses the files that hold a name, so only a finding is worth one.
import type { PythonFile } from "../evaluator/python-file.js";
import type { FunctionValue } from "../evaluator/values.js";

/**
 * The functions and methods of this name that the project defines. A method comes bound. With `parameter`, files that
 * lack that word are not parsed.
 */
export function callablesNamed(python: PythonFile, name: string, parameter?: string): FunctionValue[] {
  const others = python.modules?.holding(`def ${name}`, parameter ?? name) ?? [];
  return [python.withImports, ...others].flatMap((file) => file.derived(name, definedIn));
}

function definedIn(file: PythonFile, name: string): FunctionValue[] {
  return file.syntax.occurrencesOf(name).flatMap((token): FunctionValue[] => {
    const node = token.previous.is("def") ? file.syntax.nodeOf(token)?.parent : undefined;
    if (node?.kind !== "FunctionDef") return [];
    const isStatic = node.decorators.some((it) => file.isBuiltin(it, "staticmethod"));
    return [{ kind: "function", file, node, isBound: file.scopes.scopeOf(node).kind === "ClassDef" && !isStatic }];
  });
}
