// Where one key of a mapping goes, beyond what `flowOf` follows within a file.
import { flowOf, type MappingFlow, type NamedKey } from "../../semantics/signatures/mapping-flow.js";
import { classifyUse, type Escape, filesHolding, importedName, type PythonFile } from "../../semantics/index.js";
import { STAR_IMPORT } from "../../semantics/evaluator/modules.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, statementOf } from "../../syntax/tree.js";

export function kwargsOf({ parameters }: ast.FunctionDef | ast.Lambda): ast.Parameter | undefined {
  return parameters.find(({ stars }) => stars === "**");
}

/**
 * The `kwargs.pop("word")` that takes the key out on every path, before anything else gets the mapping. The function
 * then has a parameter of its own, whatever it hands on.
 */
export function consumingPop(file: PythonFile, kwargs: ast.Parameter, word: string): NamedKey | undefined {
  const { keys, uses } = flowOf(file, kwargs);
  const { body } = kwargs.parent;
  const isCertain = (node: ast.Node): boolean => {
    const block = statementOf(node)?.parent;
    // `if "word" in kwargs:`
    const test = block?.parent.kind === "Branch" ? block.parent.test : undefined;
    const isGuarded =
      test?.kind === "Compare" && test.ops[0] === "in" && keys.some((it) => it.node === test.left && it.text === word);
    return (isGuarded ? closest(test, "Block") : block) === body;
  };
  for (const { node, use } of uses.filter((it) => it.file === file).sort((a, b) => a.node.start - b.node.start)) {
    const key = use.kind === "remove" ? keys.find((it) => it.node === use.key && it.text === word) : undefined;
    if (key && isCertain(node)) return key;
    if (!["read", "remove", "test", "store", "update"].includes(use.kind)) return undefined;
  }
  return undefined;
}

export interface Readers {
  readonly flows: readonly MappingFlow[];
  /** Whether nothing else can get the mapping in that way. */
  readonly areAll: boolean;
}

/** For a mapping that a global or a class holds, or that a function returns: the flows of the code that gets it. */
export function readersAfter({ file, node }: Escape): Readers {
  const { scopes } = file;
  const variable = node.kind === "Name" ? scopes.variableOf(node) : undefined;
  const isHeld = variable?.bindings[0]?.name === node;
  if (isHeld && variable.scope.kind === "Module") return importersOf(file, variable.name);
  if (isHeld && variable.scope.kind === "ClassDef") {
    const reads = file.syntax.nodesOf(variable.name).filter((it) => it.kind === "Attribute");
    return { flows: reads.map((it) => flowOf(file, it)), areAll: false };
  }
  const giver = node.parent?.kind === "Return" ? scopes.scopeOf(node) : undefined;
  if (giver?.kind !== "FunctionDef") return { flows: [], areAll: false };
  const flows = filesHolding(file, [`${giver.name.id}(`]).flatMap((caller) =>
    caller.syntax.nodesOf(giver.name.id).flatMap((callee) => {
      const call = callee.parent;
      if (call?.kind !== "Call" || call.func !== callee || classifyUse(caller, call).kind === "test") return [];
      const isGiver = caller.valuesOf(call.func).some((it) => it.kind === "function" && it.file.id === file.id);
      return isGiver ? flowOf(caller, call) : [];
    }),
  );
  return { flows, areAll: false };
}

/** `from settings import OPTIONS`, `settings.OPTIONS`, or an `OPTIONS` that a star import may bring. */
function importersOf(home: PythonFile, name: string): Readers {
  const flows = filesHolding(home, [name])
    .slice(1)
    .flatMap((file) => {
      const isHome = (module: string): boolean => file.modules?.find(module)?.id === home.id;
      return file.syntax
        .nodesOf(name)
        .flatMap((node) => {
          if (node.kind === "Attribute") {
            return file.valuesOf(node.value).some((it) => it.kind === "module" && isHome(it.name)) ? node : [];
          }
          if (node.kind !== "Name") return [];
          const variable = file.scopes.variableOf(node);
          const from =
            node.parent.kind === "Alias" && node.parent.parent.kind === "ImportFrom" ? node.parent.parent : undefined;
          if (from && variable)
            return isHome(importedName(from.module, file.origin)) ? file.scopes.usesOf(variable) : [];
          return !variable && STAR_IMPORT.test(file.syntax.source) ? node : [];
        })
        .map((it) => flowOf(file, it));
    });
  return { flows, areAll: true };
}

/** The keys of `{"a": 1}` or `dict(a=1)`. */
export function keysWrittenIn(file: PythonFile, node: ast.Dict | ast.Call): { node: ast.Node; text: string }[] {
  if (node.kind === "Dict")
    return node.entries.flatMap(({ key }) => (key ? { node: key, text: stringValue(file.syntax, key) ?? "" } : []));
  return node.arguments.flatMap((it) => (it.equals ? { node: it, text: file.syntax.firstToken(it).text } : []));
}

/** `type("Job", bases, members)`, or the state that `__getstate__` returns where no `__setstate__` reads it. */
export function givesAttributes({ file, node }: Escape): boolean {
  const call = node.kind === "Argument" && node.parent.arguments[2] === node ? node.parent.func : undefined;
  const method = node.parent?.kind === "Return" ? closest(node, "FunctionDef") : undefined;
  const isState =
    method?.name.id === "__getstate__" && !file.scopes.memberOf(file.scopes.scopeOf(method), "__setstate__");
  return isState || file.isBuiltin(call?.kind === "Call" ? call.func : call, "type");
}
