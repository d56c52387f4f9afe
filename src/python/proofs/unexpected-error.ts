// Does a handler count on the error that code raises now?
import { filesHolding, handlerOf, type PythonFile, type Value } from "../semantics/index.js";
import type { CallSite, Expression, FunctionDef, Node } from "../syntax/nodes.js";
import { closest, lastName } from "../syntax/tree.js";
import { moduleNameOf, usesInImporters } from "./importers.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

// Far more files only raise it.
const CATCHING: readonly string[] = ["except TypeError", "(TypeError", ", TypeError"];
const FORMAT_ERRORS = ["IndexError", "ValueError"] as const;

/** With more callers than this in other files, one of them is taken to have a handler. */
const MAX_OUTSIDE_CALLERS = 100;

interface Caller {
  readonly file: PythonFile;
  readonly node: FunctionDef;
}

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
  const module = moduleNameOf(python);
  return new Callers(python, asksOtherFiles, (file, place) => {
    const isOfImporter = file.id === python.id || file.syntax.occurrencesOf(module ?? "").length > 0;
    if (!isOfImporter) return namesTypeError(file, place);
    return handlerOf(file, place, "TypeError") !== undefined || isRunByCatcher(file, place);
  });
}

function namesTypeError(file: PythonFile, place: Node): boolean {
  return handlerOf(file, place, "TypeError")?.isSpecific === true;
}

function callersForFormatErrors(python: PythonFile): Callers {
  return new Callers(python, false, tellsFormatErrorsApart);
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

/** Follows functions to those that use them. The functions of a file are told apart by their names alone. */
class Callers {
  private readonly answers = new Map<string, boolean>();

  constructor(
    private readonly python: PythonFile,
    private readonly asksOtherFiles: boolean,
    private readonly catches: Catches,
  ) {}

  /** Whether a handler is around the place, around a use of its function, or around a use of one that leads to it. */
  catchFrom(place: Node): boolean {
    const { python, answers } = this;
    if (this.catches(python, place)) return true;
    const node = closest(place, "FunctionDef");
    if (!node) return false;
    const start = { file: python, node };
    const reachedFrom = new Map<string, { caller: Caller; from?: string }>([[keyOf(start), { caller: start }]]);
    let outside = 0;
    for (const [key, { caller }] of reachedFrom) {
      if (answers.get(key) === false) continue;
      const isSpent = caller.file.id !== python.id && ++outside > MAX_OUTSIDE_CALLERS;
      if (answers.get(key) ?? (isSpent || this.isCaught(caller))) {
        for (let at: string | undefined = key; at !== undefined; at = reachedFrom.get(at)?.from) answers.set(at, true);
        return true;
      }
      for (const next of this.callersOf(caller)) {
        if (!reachedFrom.has(keyOf(next))) reachedFrom.set(keyOf(next), { caller: next, from: key });
      }
    }
    for (const key of reachedFrom.keys()) answers.set(key, false);
    return false;
  }

  /** Those of its own file, and those that import it. The chain ends at a method of another file. */
  private callersOf(caller: Caller): Caller[] {
    const { file } = caller;
    if (file.id !== this.python.id && !isGlobal(caller)) return [];
    const name = calledAs(caller.node);
    const own = file.syntax.nodesOf(name).map((node) => ({ file, node }));
    const imported = isGlobal(caller) ? usesInImporters(file, name, this.filesUsing(caller).slice(1)) : [];
    return [...own, ...imported].flatMap((use) => {
      const node = closest(use.node, "FunctionDef");
      return node ? { file: use.file, node } : [];
    });
  }

  private isCaught(caller: Caller): boolean {
    const name = calledAs(caller.node);
    const catches = caller.file.id === this.python.id ? this.catches : namesTypeError;
    return this.filesUsing(caller).some((file) => file.syntax.nodesOf(name).some((use) => catches(file, use)));
  }

  /** Its own file first. One search finds both the handlers and the importers. */
  private filesUsing(caller: Caller): PythonFile[] {
    const { file, node } = caller;
    if (!this.asksOtherFiles || isInner(node)) return [file.withImports];
    const module = moduleNameOf(file);
    const ofImporter = module ? [[module, isGlobal(caller) ? "import" : "except"]] : [];
    // Further up, the namesakes of a method such as `run` would lead to every handler of the project.
    const ofNamesake = file.id === this.python.id ? CATCHING.map((text) => [text]) : [];
    const signs = [...ofNamesake, ...ofImporter];
    return filesHolding(file, ...signs.map((texts) => [...texts, calledAs(node)]));
  }
}

function isGlobal({ file, node }: Caller): boolean {
  return file.scopes.globalNamed(calledAs(node)) !== undefined;
}

/** A constructor is called by the name of its class. */
function calledAs(caller: FunctionDef): string {
  return ((caller.name.id === "__init__" && closest(caller, "ClassDef")) || caller).name.id;
}

/** No other file can name a function that is inside another. */
function isInner({ parent }: FunctionDef): boolean {
  return closest(parent, "FunctionDef") !== undefined;
}

function keyOf({ file, node }: Caller): string {
  return `${file.id ?? ""}:${isInner(node) ? "<locals>." : ""}${calledAs(node)}`;
}
