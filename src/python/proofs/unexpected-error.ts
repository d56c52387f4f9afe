// Does a handler count on the error that code raises now?
import { filesHolding, handlerOf, type PythonFile, type Value } from "../semantics/index.js";
import type { CallSite, Expression, FunctionDef, Node } from "../syntax/nodes.js";
import { closest, lastName } from "../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

// Far more files only raise it.
const CATCHING: readonly string[] = ["except TypeError", "(TypeError", ", TypeError"];
const FORMAT_ERRORS = ["IndexError", "ValueError"] as const;

/** Whether a handler that matters is around a place. */
type Catches = (file: PythonFile, place: Node) => boolean;

/** Whether nothing counts on the TypeError of this call, as a probe for a feature or a check of input does. */
export function errorIsUnexpected(python: PythonFile, call: CallSite, { asksOtherFiles = true } = {}): Verdict {
  return python.derived(asksOtherFiles, callersForTypeError).catchFrom(call)
    ? assumed("no-expected-error", "a handler catches the TypeError, and may count on it")
    : PROVED;
}

/** Whether no handler of this file, here or in a caller, tells an IndexError of `place` from a ValueError. */
export function failsAlike(python: PythonFile, place: Node): boolean {
  const isNamed = [...FORMAT_ERRORS, "LookupError"].some((name) => python.syntax.occurrencesOf(name).length > 0);
  const callers = isNamed ? python.derived(undefined, callersForFormatErrors) : undefined;
  return !tellsFormatErrorsApart(python, place) && !callers?.catchFrom(place);
}

/** Another file counts if it names TypeError, or if it names this module and has any handler. */
function callersForTypeError(python: PythonFile, asksOtherFiles: boolean): Callers {
  const module = python.id?.split(/[\\/.]/).findLast((it, at, all) => at < all.length - 1 && it !== "__init__");
  const signs = [...CATCHING.map((text) => [text]), ...(module ? [[module, "except"]] : [])];
  return new Callers(python, asksOtherFiles ? signs : [], (file, place) => {
    const isOfImporter = file.id === python.id || file.syntax.occurrencesOf(module ?? "").length > 0;
    const handler = handlerOf(file, place, "TypeError");
    return isOfImporter ? handler !== undefined || isRunByCatcher(file, place) : handler?.isSpecific === true;
  });
}

function callersForFormatErrors(python: PythonFile): Callers {
  return new Callers(python, [], tellsFormatErrorsApart);
}

function tellsFormatErrorsApart(file: PythonFile, place: Node): boolean {
  return new Set(FORMAT_ERRORS.map((error) => handlerOf(file, place, error)?.node)).size > 1;
}

/** The handler is in another function: `with ignoring():`, `@or_none`, or `attempt(probe)`. */
function isRunByCatcher(python: PythonFile, place: Node): boolean {
  const runners: (Expression | undefined)[] = [];
  for (let at: Node | undefined = place; at; at = at.kind === "FunctionDef" ? undefined : at.parent) {
    if (at.kind === "FunctionDef") runners.push(...at.decorators);
    if (at.kind === "With") runners.push(...at.items.map(({ manager }) => manager));
    const isFunction = at.kind === "Lambda" || (at === place && lastName(at) !== undefined);
    if (isFunction && at.parent?.kind === "Argument") runners.push(at.parent.parent.func);
  }
  const callees = runners.flatMap((it) => (it?.kind === "Call" ? it.func : (it ?? [])));
  return python.acrossModules((view) => callees.flatMap((it) => view.valuesOf(it)).some(mayCatch));
}

/** A function with a handler, or a class whose `__exit__` may return true. */
function mayCatch(runner: Value): boolean {
  if (runner.kind !== "function" && runner.kind !== "class") return false;
  const { scopes, syntax } = runner.file;
  if (runner.kind === "class") {
    const exit = scopes.memberOf(runner.node, "__exit__")?.bindings[0]?.by;
    return exit !== undefined && syntax.occurrencesOf("return", exit).length > 0;
  }
  const statements = syntax.occurrencesOf("try", runner.node).map((it) => syntax.statementAt(it));
  return statements.some((it) => it?.kind === "Try" && handlerOf(runner.file, it.body, "TypeError"));
}

/** Follows functions to those of this file that use them. Functions are told apart by their names alone. */
class Callers {
  private readonly answers = new Map<string, boolean>();

  /** Another file is asked if it holds all the texts of one of the `signs`. */
  constructor(
    private readonly python: PythonFile,
    private readonly signs: readonly (readonly string[])[],
    private readonly catches: Catches,
  ) {}

  /** Whether a handler is around the place, around a use of its function, or around a use of one that leads to it. */
  catchFrom(place: Node): boolean {
    const { python, answers } = this;
    if (this.catches(python, place)) return true;
    const start = closest(place, "FunctionDef");
    if (!start) return false;
    const reachedFrom = new Map<string, { caller: FunctionDef; from?: string }>([[keyOf(start), { caller: start }]]);
    for (const [key, { caller }] of reachedFrom) {
      if (answers.get(key) === false) continue;
      if (answers.get(key) ?? this.isCaught(caller)) {
        for (let at: string | undefined = key; at !== undefined; at = reachedFrom.get(at)?.from) answers.set(at, true);
        return true;
      }
      for (const next of python.syntax.nodesOf(calledAs(caller)).flatMap((use) => closest(use, "FunctionDef") ?? [])) {
        if (!reachedFrom.has(keyOf(next))) reachedFrom.set(keyOf(next), { caller: next, from: key });
      }
    }
    for (const key of reachedFrom.keys()) answers.set(key, false);
    return false;
  }

  private isCaught(caller: FunctionDef): boolean {
    const name = calledAs(caller);
    const lists = isInner(caller) ? [] : this.signs.map((texts) => [...texts, name]);
    return filesHolding(this.python, ...lists).some((file) =>
      file.syntax.nodesOf(name).some((use) => this.catches(file, use)),
    );
  }
}

/** A constructor is called by the name of its class. */
function calledAs(caller: FunctionDef): string {
  return ((caller.name.id === "__init__" && closest(caller, "ClassDef")) || caller).name.id;
}

/** No other file can name a function that is inside another. */
function isInner({ parent }: FunctionDef): boolean {
  return closest(parent, "FunctionDef") !== undefined;
}

function keyOf(caller: FunctionDef): string {
  return isInner(caller) ? `<locals>.${calledAs(caller)}` : calledAs(caller);
}
