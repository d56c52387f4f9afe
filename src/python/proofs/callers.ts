// Which code may run a place: the functions that use its function, those that use them, and so on through the project.
import { valueOf } from "../lexical/string-literals.js";
import { handlerOf, isHandedOn, otherFilesHolding, type PythonFile } from "../semantics/index.js";
import type { ClassDef, FunctionDef, Name, Node } from "../syntax/nodes.js";
import { assignedNames, calledAs, closest, isCallee, statementOf } from "../syntax/tree.js";
import { contains } from "../text/span.js";
import { importsOf, type Use, usesInImporters } from "./importers.js";
import { computedAccesses } from "./renames/users.js";

/** If the callers of a place stand in more files than this, one of them is taken to pass the test. */
const MAX_FILES = 30;

/** A function, class or variable, by the name that defines it. Without one, what runs when the file is imported. */
interface Caller {
  readonly file: PythonFile;
  readonly name?: Name;
  /** Whether a call only gives something that runs the code later: a generator, a coroutine or an object. */
  readonly isDeferred?: boolean;
}

/** With `escapes`, other code gets hold of what runs the place, and may call it from anywhere. */
type Test = (file: PythonFile, place: Node, escapes: boolean) => boolean;

/** The functions of a file, and the methods of the project, are told apart by their names alone. */
export class CallerSearch {
  private readonly answers = new Map<string, boolean>();

  constructor(
    private readonly python: PythonFile,
    private readonly asksOtherFiles: boolean,
    private readonly test: Test,
  ) {}

  /** Whether the test holds for the place, for a use of its function, or for a use of one that leads to it. */
  holdsAbove(place: Node): boolean {
    const { python, test } = this;
    return (
      test(python, place, isInLambda(place)) ||
      callersAround(python.withImports, place).some((it) => this.holdsForUse(it))
    );
  }

  private holdsForUse(start: Caller): boolean {
    const { answers } = this;
    const reached = new Map<string, { caller: Caller; from?: string }>([[keyOf(start), { caller: start }]]);
    const files = new Set<PythonFile>();
    const holds = (key: string, caller: Caller): boolean => {
      for (const { file, node } of this.usesOf(caller)) {
        if (files.add(file).size > MAX_FILES || this.test(file, node, escapes(caller, file, node))) return true;
        for (const next of callersAround(file, node)) {
          if (!reached.has(keyOf(next))) reached.set(keyOf(next), { caller: next, from: key });
        }
      }
      return false;
    };
    for (const [key, { caller }] of reached) {
      if (!(answers.get(key) ?? holds(key, caller))) continue;
      for (let at: string | undefined = key; at !== undefined; at = reached.get(at)?.from) answers.set(at, true);
      return true;
    }
    for (const key of reached.keys()) answers.set(key, false);
    return false;
  }

  /** Those of its own file come first, which may spare the search of the project. */
  private *usesOf({ file, name }: Caller): Generator<Use<Node>> {
    if (name) yield* [...usesIn(file, name.id), ...namelessUses(file, name)];
    if (!this.asksOtherFiles) return;
    if (!name) yield* importsOf(file);
    else if (file.scopes.scopeOf(name).kind === "Module") yield* usesInImporters(file, name.id);
    else if (file.scopes.scopeOf(name).kind === "ClassDef") yield* attributesElsewhere(file, name);
  }
}

/**
 * Each `anything.name` that may be this member. If other classes have one of that name, as they have `get` and `save`, its
 * file must name the class, or a handler around it must name TypeError. Namesakes would lead to every handler of the project.
 */
function* attributesElsewhere(python: PythonFile, name: Name): Generator<Use<Node>> {
  const owner = python.scopes.scopeOf(name) as ClassDef;
  const [namesake] = otherFilesHolding(python, [`def ${name.id}`]);
  const signs = namesake ? [[owner.name.id], ["TypeError"]] : [[]];
  for (const file of otherFilesHolding(python, ...signs.map((sign) => [`.${name.id}`, ...sign]))) {
    const knowsClass = !namesake || file.syntax.occurrencesOf(owner.name.id).length > 0;
    const mayBeIt = (node: Node): boolean => knowsClass || handlerOf(file, node, "TypeError")?.isSpecific === true;
    yield* usesIn(file, name.id).filter(({ node }) => node.kind === "Attribute" && mayBeIt(node));
  }
}

function usesIn(file: PythonFile, word: string): Use<Node>[] {
  return file.syntax.nodesOf(word).map((node) => ({ file, node }));
}

/** What other code must use to run a place: `def run():`, `class Job(Base):`, `run = partial(start)`, or an import. */
function callersAround(file: PythonFile, place: Node): Caller[] {
  const definition = closest(place, "FunctionDef");
  if (definition) return [{ file, name: calledAs(definition), isDeferred: runsLater(file, definition) }];
  const statement = statementOf(place);
  const named = (statement?.kind === "ClassDef" ? [statement.name] : assignedNames(statement)).map((name) => ({
    file,
    name,
  }));
  const runsAtOnce = place.kind === "Call" || place.kind === "Import" || place.kind === "ImportFrom";
  const isCalled = isCallee(place);
  if (isInLambda(place) || !(runsAtOnce || isCalled)) return named;
  // `job = Job()` runs at once, and what it gives may run later.
  return [...(isCalled ? named : []), ...(runsOnlyAsScript(file, place) ? [] : [{ file }])];
}

/** `cls()` in the class, and `getattr(self, "probe_" + kind)` for a method. */
function namelessUses(file: PythonFile, name: Name): Use<Node>[] {
  const isMethod = file.scopes.scopeOf(name).kind === "ClassDef";
  const nodes = [
    ...(name.parent.kind === "ClassDef" ? file.syntax.nodesOf("cls", name.parent) : []),
    ...(isMethod ? computedAccesses(file, name.id, () => true) : []),
  ];
  return nodes.map((node) => ({ file, node }));
}

function runsLater({ syntax }: PythonFile, definition: FunctionDef): boolean {
  const isSpecial = calledAs(definition) !== definition.name && definition.name.id !== "__init__";
  return isSpecial || definition.isAsync || syntax.occurrencesOf("yield", definition).length > 0;
}

/** Allowed: a call that runs the code at once, as `run()`, `await run()` and `for row in rows():` do. */
function escapes({ isDeferred }: Caller, file: PythonFile, use: Node): boolean {
  if (isInLambda(use)) return true;
  if (!isCallee(use)) return isHandedOn(file, use);
  return isDeferred === true && !["Await", "For", "Generator"].includes(use.parent?.parent?.kind ?? "");
}

function isInLambda(place: Node): boolean {
  return closest(place, "Lambda") !== undefined;
}

/** Under `if __name__ == "__main__":`. */
function runsOnlyAsScript({ syntax }: PythonFile, place: Node): boolean {
  const statement = syntax.root.body.statementAt(place.start);
  const branch = statement?.kind === "If" ? statement.branches[0] : undefined;
  const words = branch && contains(branch, place) ? syntax.tokensIn(branch.test) : [];
  return words.map((it) => (it.kind === "string" ? valueOf([it]) : it.text)).join(" ") === "__name__ == __main__";
}

function keyOf({ file, name }: Caller): string {
  return name ? `${file.id} ${file.scopes.scopeOf(name).kind} ${name.id}` : `${file.id}`;
}
