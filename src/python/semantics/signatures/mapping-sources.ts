// Where the keys of a mapping come from, within its file.
import type * as ast from "../../syntax/nodes.js";
import { asMethod } from "../../syntax/tree.js";
import { sourceOf } from "../evaluator/assignments.js";
import { argumentUseOf } from "../evaluator/library.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { classifyUse } from "../evaluator/uses.js";
import { operandsOf } from "./mappings.js";

export type Source =
  // `{"a": 1}`, `dict(a=1)` and `m.update(a=1)`. What they copy is a source of its own.
  | { readonly kind: "written"; readonly node: ast.Dict | ast.Call }
  // `**kwargs`, or any other parameter.
  | { readonly kind: "parameter"; readonly node: ast.Parameter }
  // Anything else, such as `json.loads(body)`, an attribute or an imported name.
  | { readonly kind: "outside"; readonly node: ast.Expression };

/** Walks back through variables, copies and merges. `flowOf` each `node` then gives all that shares keys with it. */
export function sourcesOf(python: PythonFile, mapping: ast.Expression): Source[] {
  const sources = new Map<ast.Node, Source>();
  const add = (source: Source): void => void sources.set(source.node, source);
  const parts = new Set([mapping]);
  const build = (node: ast.Dict | ast.Call, items: readonly (ast.Entry | ast.Argument)[]): void => {
    add({ kind: "written", node });
    for (const item of items) if (item.kind === "Entry" ? !item.key : !item.equals) parts.add(item.value);
  };
  const updated = new Set<unknown>();
  for (const part of parts) {
    const variable = python.scopes.variableOf(part);
    const operands = operandsOf(part) ?? (part.kind === "Call" ? asMethod(part.func, "copy")?.value : undefined);
    if (part.kind === "Dict") build(part, part.entries);
    else if (part.kind === "Call" && argumentUseOf(python, part) === "copy") build(part, part.arguments);
    else if (operands) for (const operand of [operands].flat()) parts.add(operand);
    else if (variable && part.kind === "Name") {
      for (const { name, by } of python.definitionsReaching(part).bindings) {
        const value = sourceOf(name);
        if (by.kind === "Parameter") add({ kind: "parameter", node: by });
        else if (by.kind === "AugAssign") parts.add(name).add(by.value);
        else if (value) parts.add(value);
        else add({ kind: "outside", node: name });
      }
      for (const name of updated.has(variable) ? [] : python.scopes.usesOf(variable)) {
        const use = classifyUse(python, name);
        if (use.kind === "update") build(use.call, use.call.arguments);
      }
      updated.add(variable);
    } else if (part.kind !== "Constant") add({ kind: "outside", node: part });
  }
  return [...sources.values()];
}
