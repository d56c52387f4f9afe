// Whether a handler keeps the TypeError of a place from ending the program, also one that stands in other code.
import { handlerOf, isOfProject, type PythonFile, type Value } from "../semantics/index.js";
import type { Block, Expression, Node } from "../syntax/nodes.js";
import { closest, lastName } from "../syntax/tree.js";

const DEFINITIONS: readonly string[] = ["FunctionDef", "ClassDef", "Alias"];

/** With `escapes`, the place is a function or an object that is kept, and so may run anywhere. */
export function catchesTypeError(file: PythonFile, place: Node, escapes: boolean): boolean {
  if (isSwallowed(file, place)) return true;
  const around = closest(place, "FunctionDef") ?? file.syntax.root;
  if (escapes && (file.derived(around, guardedIn).length > 0 || file.derived(undefined, guardsCallback))) return true;
  const { managers, takers } = runnersOf(place);
  return file.acrossModules((view) => {
    const valuesOf = (it: Expression): readonly Value[] => view.valuesOf(it.kind === "Call" ? it.func : it);
    const keepers = takers.flatMap(valuesOf);
    return (
      [...managers.flatMap(valuesOf), ...keepers].some(hasHandler) || keepers.some((it) => mayRunGuarded(view, it))
    );
  });
}

/** Not so by `except Exception: log(); raise`, after which the program fails as loudly. */
function isSwallowed(file: PythonFile, place: Node): boolean {
  const handler = handlerOf(file, place, "TypeError");
  if (handler?.node.kind !== "ExceptHandler" || handler.isSpecific) return handler !== undefined;
  const { body, parent } = handler.node;
  const hasWayOut = ["return", "continue", "break"].some((it) => file.syntax.occurrencesOf(it, body).length > 0);
  // Other code may count on the error of `raise ConfigError()`.
  const raisesAgain = body.last?.kind === "Raise" && body.last.exc === undefined;
  return !raisesAgain || hasWayOut || isSwallowed(file, parent);
}

/** The other code that runs a place: the manager of `with ignoring():`, and the takers `@or_none` and `attempt(probe)`. */
function runnersOf(place: Node): Record<"managers" | "takers", Expression[]> {
  const managers: Expression[] = [];
  const takers: Expression[] = [];
  for (let at: Node | undefined = place; at; at = at.kind === "FunctionDef" ? undefined : at.parent) {
    if (at.kind === "With") managers.push(...at.items.map(({ manager }) => manager));
    if (at.kind === "FunctionDef") takers.push(...at.decorators);
    const isFunction = at.kind === "Lambda" || (at === place && lastName(at) !== undefined);
    if (isFunction && at.parent?.kind === "Argument" && at.parent.parent.func) takers.push(at.parent.parent.func);
  }
  return { managers, takers };
}

/** A function with a handler around a `yield` or a callback, or a class whose `__exit__` may return true. */
function hasHandler(runner: Value): boolean {
  if (runner.kind !== "function" && runner.kind !== "class") return false;
  const { file, node } = runner;
  const has = (word: string, within: Node): boolean => file.syntax.occurrencesOf(word, within).length > 0;
  if (node.kind !== "ClassDef")
    return file.derived(node, guardedIn).some((it) => has("yield", it) || hasCallback(file, it));
  const exit = file.scopes.memberOf(node, "__exit__")?.bindings[0]?.by;
  return exit !== undefined && has("return", exit);
}

/** The project's own `@register` may keep a function for any handler of its file. */
function mayRunGuarded(python: PythonFile, taker: Value): boolean {
  if (taker.kind !== "function" && taker.kind !== "class") return false;
  return taker.file.derived(undefined, guardsCallback) && isOfProject(python, taker);
}

function guardsCallback(file: PythonFile): boolean {
  return file.derived(file.syntax.root, guardedIn).some((block) => hasCallback(file, block));
}

/** The blocks of `try` and `with suppress(...)` whose TypeError is swallowed. */
function guardedIn(file: PythonFile, within: Node): Block[] {
  const { syntax } = file;
  return [...syntax.occurrencesOf("try", within), ...syntax.occurrencesOf("with", within)].flatMap((keyword) => {
    const statement = syntax.statementAt(keyword);
    const body = statement?.kind === "Try" || statement?.kind === "With" ? statement.body : undefined;
    return body && isSwallowed(file, body) ? body : [];
  });
}

/** A call of something that was handed in or kept: `function()`, `table[kind]()` or `self.action()`. */
function hasCallback(file: PythonFile, block: Block): boolean {
  const { scopes, syntax } = file;
  const isKept = (callee: Expression): boolean => {
    if (callee.kind === "Attribute") return file.storesUnder(callee.attr).length > 0;
    if (callee.kind !== "Name") return true;
    return scopes.variableOf(callee)?.bindings.some(({ by }) => !DEFINITIONS.includes(by.kind)) === true;
  };
  const nodes = syntax.tokensIn(block).map((token) => (token.text === "(" ? syntax.nodeOf(token) : undefined));
  return nodes.some((node) => node?.kind === "Call" && isKept(node.func));
}
