// Whether a name is free for a new variable, or for one that is renamed.
import { importedName, type PythonFile, type Scope, type Variable, variableNamedBy } from "../semantics/index.js";
import type { Span } from "../text/span.js";
import type { Node } from "../syntax/nodes.js";
import { closest } from "../syntax/tree.js";
import { isPrivateName } from "../language/words.js";
import { PROVED, type Refuted, refuted, type Verdict } from "./verdict.js";

/** Whether a variable can take this name, or a comprehension that is written at a node can bind it. */
export function isFreshName(python: PythonFile, name: string, subject: Variable | Node): Verdict {
  const taken = "bindings" in subject ? clashOfVariable(python, name, subject) : clashOfLoop(python, name, subject);
  return taken ? inUse(name, `on line ${python.syntax.lines.lineOf(taken.start)}`) : PROVED;
}

export function inUse(name: string, where: string): Refuted {
  return refuted(`\`${name}\` is in use ${where}, so choose another name with --rename`);
}

/** From 3.12 on, a comprehension's variable can hide an outer function's from the other scopes inside this one. */
function clashOfLoop({ scopes }: PythonFile, name: string, place: Node): Span | undefined {
  const other = scopes.lookup(name, place);
  return other?.scope.parent && other.scope !== scopes.scopeOf(place) ? other.bindings[0]?.name : undefined;
}

/** A place whose meaning would change, were the variable to take the name. */
export function clashOfVariable(python: PythonFile, name: string, variable: Variable): Span | undefined {
  const { scopes, syntax } = python;
  const { scope } = variable;
  const places = [...variable.bindings.map((it) => it.name), ...scopes.usesOf(variable)];
  // In a class, `__size` is another name than outside it.
  const mangled = isPrivateName(name) ? places.find((it) => closest(it, "ClassDef")) : undefined;

  // The other name must not come to mean this variable: `later = 1`, `print(later)`, `global later`.
  const captured = syntax.nodesOf(name, scope).find((it) => {
    if (it.kind !== "Name") return false;
    const own = variableNamedBy(python, it)?.scope;
    return own === scope || (sees(python, scopes.scopeOf(it), scope) && !(own && isInside(python, own, scope)));
  });

  // Nor must this variable come to mean the other: `[async for later in rows]`.
  const hiding = (syntax.occurrencesOf(name).length > 0 ? places : [])
    .map((it) => scopes.lookup(name, it))
    .find((other) => other !== undefined && isInside(python, other.scope, scope));
  return mangled ?? captured ?? hiding?.bindings[0]?.name ?? clashWithStar(python, name, scope);
}

/** Whether code in `from` can read the variables of `scope`. A method does not see those of its class. */
function sees(python: PythonFile, from: Scope, scope: Scope): boolean {
  return from === scope || (scope.kind !== "ClassDef" && isInside(python, from, scope));
}

function isInside({ scopes }: PythonFile, inner: Scope, outer: Scope): boolean {
  for (let at = inner; at.parent;) {
    at = scopes.scopeOf(at);
    if (at === outer) return true;
  }
  return false;
}

/** `from texts import *` may rebind a global of that name. */
function clashWithStar(python: PythonFile, name: string, scope: Scope): Span | undefined {
  if (scope.kind !== "Module") return undefined;
  return python.scopes.starImports.find(({ module }) =>
    python.moduleNamed(importedName(module, python.origin))?.scopes.globalNamed(name),
  );
}
