// The code that can reach a scope's variables by their names, without writing them as code.
import { addTo } from "../../../util/collections.js";
import { isPositional } from "../../lexical/item-lists.js";
import { isKeyword, type Token } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import { calledAs, closest } from "../../syntax/tree.js";
import { bindingOf } from "../binding/bindings.js";
import type { Scope } from "../binding/scopes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { isExternal } from "../evaluator/values.js";
import { otherFilesHolding } from "./project.js";

export interface Reflection {
  /**
   * `mapping`: `locals()`, `vars()`, `globals()` or `dir()`. `eval` and `exec`: code that runs in the scope around it.
   * `handle`: a frame, a module object, or one of those builtins under another name.
   */
  readonly kind: "mapping" | "eval" | "exec" | "handle";
  /** The call, or else the place that gets hold of the scope. */
  readonly node: ast.Node;
  /** The scope that it shows. Code that `eval` or `exec` runs also sees the module. */
  readonly scope: Scope | "any";
}

const MAPPINGS: readonly string[] = ["locals", "vars", "dir", "globals"];
const RUNNERS: readonly string[] = ["eval", "exec", "execfile"];
const FRAME_READERS: readonly string[] = ["f_locals", "getargvalues"];
const FRAME_GETTERS: readonly string[] = ["_getframe", "currentframe"];
/** `Import` is SCons's. */
const MODULE_HANDLES: readonly string[] = ["f_globals", "__globals__", "Import"];

/** Each in the file, in order. */
export function reflectionsIn(python: PythonFile): readonly Reflection[] {
  return python.local.derived(undefined, readReflections);
}

/** Those of the file that show the scope. Code in other files is for `callersFrameReaderIn`. */
export function reflectionsOn(python: PythonFile, scope: Scope): Reflection[] {
  const byScope = python.local.derived(undefined, reflectionsByScope);
  return [...(byScope.get(scope) ?? []), ...(byScope.get("any") ?? [])];
}

function reflectionsByScope(python: PythonFile): Map<Reflection["scope"], Reflection[]> {
  const byScope = new Map<Reflection["scope"], Reflection[]>();
  for (const it of reflectionsIn(python)) {
    const runsCode = it.kind === "eval" || it.kind === "exec";
    for (const scope of new Set(runsCode ? [it.scope, python.syntax.root] : [it.scope])) addTo(byScope, scope, it);
  }
  return byScope;
}

function readReflections(python: PythonFile): Reflection[] {
  const { syntax } = python;
  const handles = (words: readonly string[], scope: Reflection["scope"], test?: (it: Token) => boolean): Reflection[] =>
    words
      .flatMap((word) => syntax.occurrencesOf(word).filter((token) => test?.(token) ?? true))
      .flatMap((token) => syntax.nodeOf(token) ?? syntax.statementAt(token) ?? [])
      .map((node) => ({ kind: "handle", node, scope }));
  return [
    ...[...MAPPINGS, ...RUNNERS].flatMap((word) => syntax.occurrencesOf(word).flatMap((it) => builtinAt(python, it))),
    ...handles(FRAME_READERS, "any"),
    // `currentframe().f_lineno` keeps no frame.
    ...handles(FRAME_GETTERS, "any", ({ next }) => next.text === "(" && next.partner.next.text !== "."),
    ...handles(MODULE_HANDLES, syntax.root),
    // `sys.modules[__name__]`
    ...handles(["modules"], syntax.root, ({ next }) => next.text === "[" || next.next.text === "get"),
  ].sort((a, b) => a.node.start - b.node.start);
}

function builtinAt(python: PythonFile, token: Token): Reflection[] {
  const { scopes, syntax } = python;
  const { text: word, previous, next } = token;
  // In Python 2, `exec` is a statement.
  const statement = isKeyword(token, "exec") ? syntax.statementAt(token) : undefined;
  if (statement) return [{ kind: "exec", node: statement, scope: scopes.scopeOf(statement) }];
  // `map(vars, jobs)` reads objects, and `dir` is a common name for a folder.
  if ((word === "vars" || word === "dir") && (next.text !== "(" || next.next.text !== ")")) return [];
  const node = previous.text !== "." || previous.previous.text.includes("builtin") ? syntax.nodeOf(token) : undefined;
  const isNamed = node?.kind === "Name" || node?.kind === "Attribute";
  if (!isNamed || (node.kind === "Name" && !mayBeBuiltin(python, node))) return [];
  const call = node.parent;
  if (call.kind !== "Call" || call.func !== node) return [{ kind: "handle", node, scope: "any" }];
  const scope = word === "globals" ? syntax.root : scopes.scopeOf(call);
  if (MAPPINGS.includes(word)) return [{ kind: "mapping", node: call, scope }];
  return hasOwnNamespace(python, call) ? [] : [{ kind: word === "eval" ? "eval" : "exec", node: call, scope }];
}

function mayBeBuiltin(python: PythonFile, name: ast.Name): boolean {
  return !bindingOf(name) && python.valuesOf(name).some((it) => isExternal(it, name.id));
}

/** `eval(text, {})`. With `None`, or with what may be `None`, it runs in the caller's. */
function hasOwnNamespace(python: PythonFile, call: ast.Call): boolean {
  const namespace = call.arguments[1];
  if (!namespace || !isPositional(namespace) || call.arguments.some(({ stars }) => stars)) return false;
  return python.valuesOf(namespace.value).every(({ kind }) => kind === "dict");
}

/**
 * A name in `scope` of a function of another file that reads its caller's frame:
 *
 *     def show(template):
 *         print(template.format(**sys._getframe(1).f_locals))
 */
export function callersFrameReaderIn(python: PythonFile, scope: Scope): ast.Node | undefined {
  const { syntax } = python;
  const readers = python.derived(undefined, frameReadersElsewhere);
  if (readers.size === 0) return undefined;
  const isReader = ({ text, previous, next }: Token): boolean =>
    readers.has(text) ||
    ((next.text === "(" || previous.text === "@" || isKeyword(next, "as")) && python.derived(text, callsFrameReader));
  const aliased = python.derived(undefined, aliasedNames);
  const token = [...syntax.tokensIn(scope), ...aliased].find((it) => it.kind === "name" && isReader(it));
  return token && (syntax.nodeOf(token) ?? syntax.statementAt(token));
}

function aliasedNames({ syntax }: PythonFile): Token[] {
  return syntax.tokens.all.filter(({ next }) => isKeyword(next, "as"));
}

/** The functions that read a frame, and their callers in the same file. Each name tells whether it is a global's. */
function frameReadersElsewhere(python: PythonFile): ReadonlyMap<string, boolean> {
  const readers = new Map<string, boolean>();
  for (const file of otherFilesHolding(python, ...FRAME_READERS.map((it) => [it]))) {
    const names = new Set(FRAME_READERS);
    for (const name of names) for (const user of usersOf(file, name)) names.add(user);
    for (const name of [...names].slice(FRAME_READERS.length))
      readers.set(name, readers.get(name) === true || file.scopes.globalNamed(name) !== undefined);
  }
  return readers;
}

/** Whether a function of this name calls one of those. The name of a method, such as `get`, would lead all over the project. */
function callsFrameReader(python: PythonFile, name: string): boolean {
  return [...python.derived(undefined, frameReadersElsewhere)].some(
    ([reader, isGlobal]) =>
      isGlobal &&
      [...otherFilesHolding(python, [`def ${name}`, `${reader}(`], [`class ${name}`, `${reader}(`])].some((file) =>
        usersOf(file, reader).includes(name),
      ),
  );
}

/** The functions that have this word. */
function usersOf({ syntax }: PythonFile, word: string): string[] {
  return syntax.nodesOf(word).flatMap((node) => {
    const user = closest(node, "FunctionDef");
    return user ? calledAs(user).id : [];
  });
}
