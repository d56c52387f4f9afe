import { isTuple } from "../syntax/literals.js";
import { lastName, type Node } from "../syntax/node.js";
import type { Binding } from "./bindings.js";
import type { PythonFile } from "./python-file.js";

// Keeps the cost of a question constant, however often a name is assigned.
const MAX_MEANINGS = 64;

/**
 * The expressions that `expression` may stand for, itself first. `Origins` tells what is certain; this also follows
 * defaults, loops and attributes of the same name, so it is a ground for doubt and never for a safe fix.
 */
export function possibleMeaningsOf(python: PythonFile, expression: Node): Node[] {
  const meanings = new Set([expression.bare]);
  for (const meaning of meanings) {
    for (const next of stepFrom(python, meaning)) if (next && meanings.size < MAX_MEANINGS) meanings.add(next.bare);
  }
  return [...meanings];
}

/** Whether `callee` is `functools.partial`, whose keywords go on to some other callee. */
export function isPartial({ origins }: PythonFile, callee: Node | undefined): boolean {
  const names = origins.lastNamesOf(callee);
  return names.includes("partial") || names.includes("partialmethod");
}

/** `x` for `type(x)` and `x.__class__`. */
export function instanceBehind({ origins }: PythonFile, node: Node): Node | undefined {
  if (node.type === "attribute") return lastName(node) === "__class__" ? node.field("object") : undefined;
  return origins.isBuiltin(node.field("function"), "type") ? node.field("arguments")?.children[0] : undefined;
}

function stepFrom(python: PythonFile, node: Node): readonly (Node | undefined)[] {
  const { type, children } = node;
  const instance = instanceBehind(python, node);
  if (instance) return [instance, ...valuesOf(python, instance)].map((value) => value?.bare.field("function"));
  if (type === "conditional_expression") return [children[0], children[2]];
  if (type === "boolean_operator") return children;
  if (type === "attribute") return valuesStoredAs(python, lastName(node) ?? "");
  if (type === "call") return isPartial(python, children[0]) ? [children[1]?.children[0]] : [];
  return valuesOf(python, node);
}

function valuesOf({ scopes }: PythonFile, name: Node): (Node | undefined)[] {
  return (scopes.variableOf(name)?.bindings ?? []).slice(0, MAX_MEANINGS).flatMap(valuesGivenBy);
}

function valuesGivenBy(binding: Binding): readonly (Node | undefined)[] {
  if (binding.kind === "assignment" || binding.kind === "walrus") return [binding.value];
  if (binding.kind === "parameter") return [binding.parameter.field("value")];
  const items = binding.kind === "loop" ? binding.iterable?.bare : undefined;
  return items && (isTuple(items) || items.type === "list") ? items.children : [];
}

const storedByName = new WeakMap<PythonFile, Map<string, readonly Node[]>>();

/** The values of every `name = value` and `anything.name = value` in the file. */
function valuesStoredAs(python: PythonFile, name: string): readonly Node[] {
  const known = storedByName.get(python) ?? new Map<string, readonly Node[]>();
  const values =
    known.get(name) ??
    python.syntax
      .occurrencesOf(name)
      .filter(({ next, parent }) => !parent && (next.text === "=" || next.text === ":"))
      .slice(0, MAX_MEANINGS)
      .flatMap((token) => {
        const node = python.syntax.nodeAt(token);
        return (node.parentAs("attribute", "attribute") ?? node).parentAs("assignment", "left")?.field("right") ?? [];
      });
  storedByName.set(python, known.set(name, values));
  return values;
}
