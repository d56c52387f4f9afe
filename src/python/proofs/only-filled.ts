// Who else sees a template before it is filled? Once it is an f-string, they would get the filled text.
import { addTo } from "../../util/collections.js";
import { quoted } from "../syntax/quoted.js";
import {
  type Binding,
  type LocalsTemplate,
  type PythonFile,
  sourceOf,
  type Trace,
  type Variable,
} from "../semantics/index.js";
import { contains } from "../text/span.js";
import type { Expression, Node } from "../syntax/nodes.js";
import { type NameReader, readersByName } from "./all-uses-known.js";
import { assumed, type Needs, PROVED, refuted, type Verdict } from "./verdict.js";

/** Follows the `changed` literals through each variable that they are put in. Every read must lead to the call. */
export function isOnlyFilled(
  python: PythonFile,
  { template, namespace }: LocalsTemplate,
  pieces: Trace,
  changed: readonly Expression[],
): Needs {
  const { scopes, syntax, isNotebook } = python;
  const own = new Set<Node>(pieces.uses);
  const guesses: Verdict[] = [];
  const carriers = new Set<Node>(changed);
  for (const carrier of carriers) {
    const binding = contains(template, carrier) ? undefined : pieces.bindings.find((it) => assigns(it, carrier));
    const variable = binding && scopes.variableOf(binding.name);
    if (!variable) continue;
    const name = quoted(variable.name);
    if (variable.scope !== scopes.scopeOf(namespace) || (isNotebook && variable.scope.kind === "Module")) {
      return [refuted(`code that runs at another time may read the unfilled ${name}`)];
    }
    if (variable.scope.kind !== "FunctionDef") {
      guesses.push(assumed("known-template", `no other code is taken to read ${name}`));
    }
    for (const { node, isCertain } of python.derived(variable, readersByBinding).get(binding) ?? []) {
      if (own.has(node)) carriers.add(node);
      else if (isCertain) return [refuted(`the unfilled ${name} is read in another place too`)];
      else if (node !== namespace) {
        guesses.push(assumed("no-reflection", `${syntax.quote(node)} is taken not to read ${name}`));
      }
    }
  }
  return [PROVED, ...guesses];
}

function readersByBinding(python: PythonFile, variable: Variable): Map<Binding, NameReader[]> {
  // `line += x` reads `line` too.
  const augmented = variable.bindings.flatMap(({ name, by }) => (by.kind === "AugAssign" ? name : []));
  const written = [...python.scopes.usesOf(variable), ...augmented].map((node) => ({ node, isCertain: true }));
  const byBinding = new Map<Binding, NameReader[]>();
  for (const reader of [...written, ...readersByName(python, variable)]) {
    // `eval(text)` sees the bindings that reach it, but code that has the frame may read any, at any time.
    const isInPlace = reader.isCertain || (reader.node.kind === "Call" && contains(variable.scope, reader.node));
    const { bindings } = isInPlace ? python.definitionsOfName(variable.name, reader.node) : variable;
    for (const binding of bindings) addTo(byBinding, binding, reader);
  }
  return byBinding;
}

function assigns({ name, by }: Binding, part: Node): boolean {
  const source = by.kind === "AugAssign" ? by : sourceOf(name);
  return source !== undefined && contains(source, part);
}
