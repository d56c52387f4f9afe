// What `locals()` can hold, by the kind of scope and the version of Python.
import { remembered } from "../../../util/collections.js";
import { isKeyword, type Token } from "../../lexical/token.js";
import { contains, type Span } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, isComprehension, lastName } from "../../syntax/tree.js";
import { isPrivateName } from "../../language/words.js";
import { mayBeWritten, namespaceUses } from "./namespace-uses.js";
import { reflectionsOn } from "./reflection.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { Scope, Variable } from "../binding/scopes.js";

/** The versions at which the rules changed. PEP 709 inlined comprehensions, and PEP 667 made `locals()` a snapshot. */
type LocalsSemantics = "2.7" | "3.0" | "3.12" | "3.13";

/** How a name gets into `locals()`. Only a `variable` does so on every version. */
type PresenceReason = "variable" | "written" | "inlined" | "kept-by-python-2";

/** On the versions that lack the name. `elsewhere` is how the project's other versions get it. */
export interface Absence {
  readonly elsewhere?: PresenceReason;
}

const MAX_LOOKED_BACK = 50;
const UNBINDING: readonly string[] = ["del", "global", "except", "def", "class"];
const JUMPS: readonly string[] = ["return", "raise", "break", "continue", "exit"];

/** `undefined` if the name may be in the `locals()` of this call, on each version that runs the source. */
export function absenceOf(python: PythonFile, name: string, call: ast.Node): Absence | undefined {
  const scope = python.scopes.scopeOf(call);
  if (isBoundOnTheWay(python, name, call) || isOwn(python, scope, name, call)) return undefined;
  // A class mangles private names, and adds some of its own.
  if (name.includes("__") && closest(call, "ClassDef")) return undefined;
  if (namespaceUses(python).tested.has(name) || python.local.derived(scope, hasHandle)) return undefined;
  const reasons = semanticsInUse(python).map((semantics) => reasonFor(python, name, call, semantics));
  return reasons.includes(undefined) ? { elsewhere: reasons.findLast((reason) => reason !== undefined) } : undefined;
}

/**
 * The variable that the `locals()` of this call has under `name` whenever it is bound, on each version that runs the
 * source. Writing `name` there then gives the same value.
 */
export function variableUnder(python: PythonFile, name: string, call: ast.Node): Variable | undefined {
  const { scopes } = python;
  const variable = scopes.lookup(name, call);
  if (!variable || (isPrivateName(name) && closest(call, "ClassDef"))) return undefined;
  for (let scope = scopes.scopeOf(call); scope !== variable.scope; scope = scopes.scopeOf(scope)) {
    if (scope.kind === "Module" || scope.kind === "ClassDef") return undefined;
    if (isFreeIn(python, scope, name)) break;
    if (!semanticsInUse(python).every((it) => isInlined(scope, scopes.scopeOf(scope), it))) return undefined;
  }
  return variable;
}

function semanticsInUse({ version }: PythonFile): LocalsSemantics[] {
  const runs: Record<LocalsSemantics, boolean> = {
    "2.7": version.readsAsPython2,
    "3.0": version.mayRunFrom([3, 0]) && version.mayRunBefore([3, 12]),
    "3.12": version.mayRunFrom([3, 12]) && version.mayRunBefore([3, 13]),
    "3.13": version.mayRunFrom([3, 13]),
  };
  return (Object.keys(runs) as LocalsSemantics[]).filter((semantics) => runs[semantics]);
}

function reasonFor(python: PythonFile, name: string, call: ast.Node, on: LocalsSemantics): PresenceReason | undefined {
  const { scopes } = python;
  const reasonIn = (scope: Scope): PresenceReason | undefined => {
    const isDict = scope.kind === "Module" || scope.kind === "ClassDef";
    if (isOwn(python, scope, name, call)) return "variable";
    if (isDict ? isOpen(python, scope, name) : isFreeIn(python, scope, name)) return "variable";
    if (on !== "3.13" && mayBeWritten(python, scope, call)) return "written";
    return on === "2.7" && isKeptByPython2(python, scope, name, call) ? "kept-by-python-2" : undefined;
  };
  const innermost = scopes.scopeOf(call);
  for (let scope = innermost; ; scope = scopes.scopeOf(scope)) {
    const reason = reasonIn(scope);
    if (reason) return scope === innermost ? reason : "inlined";
    const outer = scopes.scopeOf(scope);
    // From 3.12, a comprehension in a class's body shows the outer variables that the class's methods use.
    const sharesFrame =
      outer.kind === "ClassDef" && (on === "3.12" || on === "3.13") && isInlined(scope, outer, "3.12");
    if (sharesFrame && isFreeIn(python, outer, name)) return "inlined";
    if (!isInlined(scope, outer, on)) return undefined;
  }
}

function isOwn(python: PythonFile, scope: Scope, name: string, call: ast.Node): boolean {
  const variable = python.scopes.memberOf(scope, name);
  return !!variable && !isDeletedByHandler(variable, call) && python.definitionsOf(variable).mayBeBoundAt(call);
}

/** It keeps the `e` of `except E as e` and the target of a list comprehension, and allows `import *` anywhere. */
function isKeptByPython2(python: PythonFile, scope: Scope, name: string, call: ast.Node): boolean {
  const { scopes } = python;
  const variable = scopes.memberOf(scope, name);
  if (variable && python.definitionsOf(variable).mayBeBoundAt(call)) return true;
  return leaksInto(python, scope, name) || scopes.starImports.some((it) => scopes.scopeOf(it) === scope);
}

/** Whether a module or a class may get the name in a way that no binding shows. */
function isOpen(python: PythonFile, scope: ast.Module | ast.ClassDef, name: string): boolean {
  const { scopes, syntax, isNotebook } = python;
  if (mayBeWritten(python, scope)) return true;
  // The metaclass of a base can prepare the namespace.
  if (scope.kind === "ClassDef") return !!scope.header?.arguments.some((it) => !python.isBuiltin(it.value, "object"));
  if (isNotebook || name.startsWith("__") || scopes.starImports.length > 0) return true;
  // Code that reads a name which nothing binds expects to be given it.
  return syntax.nodesOf(name).some((node) => node.kind === "Name" && !scopes.variableOf(node));
}

/** A function has a variable of a function around it only if it uses it, or a scope inside it does. */
function isFreeIn(python: PythonFile, scope: Exclude<Scope, ast.Module>, name: string): boolean {
  const { scopes, syntax } = python;
  const isInside = (token: Token): boolean =>
    isComprehension(scope) ? !contains(scope.generators[0]?.iter ?? scope, token) : contains(scope.body, token);
  const mayBeOuter = (token: Token): boolean => {
    const node = syntax.nodeOf(token);
    // The names in a pattern have no nodes.
    if (node?.kind !== "Name") return !node && syntax.statementAt(token)?.kind === "Match";
    const owner = scopes.variableOf(node)?.scope;
    return owner && owner.kind !== "Module" ? !contains(scope, owner) : isTypeParameterAround(scope, name);
  };
  const known = python.local.derived(scope, newFreeNames);
  return remembered(known, name, () => syntax.occurrencesOf(name, scope).filter(isInside).some(mayBeOuter));
}

function newFreeNames(): Map<string, boolean> {
  return new Map();
}

function isTypeParameterAround(place: ast.Node | undefined, name: string): boolean {
  const around = closest(place, "ClassDef");
  return !!around && (around.typeParams.some(({ id }) => id === name) || isTypeParameterAround(around.parent, name));
}

function hasHandle(python: PythonFile, scope: Scope): boolean {
  return reflectionsOn(python, scope).some(({ kind }) => kind === "handle");
}

/**
 * Whether a parameter, or a line such as `name = ...`, binds it on some path to the call. Most fields have one, and
 * this spares lowering each statement of the function that has the name: a tenth of a typical run.
 */
function isBoundOnTheWay(python: PythonFile, name: string, call: ast.Node): boolean {
  const { syntax, layout } = python;
  const scope = python.scopes.scopeOf(call);
  if (scope.kind !== "FunctionDef" || python.derived(call, mayUnbindBefore)) return false;
  if (scope.parameters.some(({ target }) => lastName(target) === name)) return true;
  return syntax
    .occurrencesOf(name, { start: scope.body.start, end: call.start })
    .slice(-MAX_LOOKED_BACK)
    .some((token) => {
      if (!isTarget(token)) return false;
      let inner = call;
      while (inner.parent && !contains(inner.parent, token)) inner = inner.parent;
      if (inner.parent?.kind !== "Block")
        return inner.kind === "Block" && ["With", "For"].includes(inner.parent?.kind ?? "");
      // A binding in an inner block, as in `if done: name = 1; return`, counts only if no jump follows it.
      return layout.indentAt(token.start) === layout.indentAt(inner.start) || !hasBetween(python, token, call, JUMPS);
    });
}

/** Whether a name before the call may be unbound again, or be that of an inner scope. */
function mayUnbindBefore(python: PythonFile, call: ast.Node): boolean {
  const scope = python.scopes.scopeOf(call);
  return hasBetween(python, scope.kind === "FunctionDef" ? scope.body : scope, call, UNBINDING);
}

function hasBetween({ syntax }: PythonFile, first: Span, last: Span, words: readonly string[]): boolean {
  return words.some((word) => syntax.occurrencesOf(word, { start: first.start, end: last.start }).length > 0);
}

/** `name = `, `a, name = `, `for name in` and `with ... as name`. */
function isTarget(token: Token): boolean {
  if (token.parent || token.previous.text === ".") return false;
  let last = token;
  while (last.next.text === "," && last.next.next.kind === "name") last = last.next.next;
  return last.next.text === "=" || isKeyword(token.previous, "as") || isKeyword(token.previous, "for");
}

/** Whether `locals()` in `scope` shows the variables of the scope around it too. */
function isInlined({ kind }: Scope, outer: Scope, semantics: LocalsSemantics): boolean {
  if (semantics === "2.7") return kind === "ListComp";
  if (semantics === "3.0" || (kind !== "ListComp" && kind !== "SetComp" && kind !== "DictComp")) return false;
  return semantics === "3.12" || (outer.kind !== "Module" && outer.kind !== "ClassDef");
}

/** In Python 2 the `name` of `[... for name in rows]` belongs to the scope around it. */
export function leaksInto({ scopes, syntax }: PythonFile, scope: Scope, name: string): boolean {
  return syntax.nodesOf(name, scope).some((node) => scopes.variableOf(node)?.scope.kind === "ListComp");
}

export function isDeletedByHandler({ bindings }: Variable, place: ast.Node): boolean {
  return bindings.every(({ by }) => by.kind === "ExceptHandler" && !contains(by, place));
}
