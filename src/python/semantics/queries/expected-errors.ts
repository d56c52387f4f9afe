// Code that counts on an exception: a handler, or a test that checks for it.
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { isSequence, lastName } from "../../syntax/tree.js";
import { sourceOf } from "../evaluator/assignments.js";
import { guessesFor } from "./guesses.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { hasBody } from "../flow/definitions.js";
import { traceBack } from "../evaluator/trace.js";
import { reachable } from "../../../util/collections.js";

const CATCHING_ALL: readonly string[] = ["Exception", "BaseException"];
const EXPECTED_FAILURES: readonly string[] = ["expectedFailure", "xfail"];

/** Whether the code around `call` is there to see it raise TypeError, or to see it fail at all. */
export function expectsTypeError(python: PythonFile, call: ast.Node): boolean {
  if (isExpectedToFail(python, call)) return true;
  for (let node = call; node.parent; node = node.parent) {
    const { parent } = node;
    if (checksForTypeError(python, node) || (node.kind === "FunctionDef" && isHandedToCheck(python, node))) return true;
    if (node.kind !== "Block") continue;
    const managers = parent.kind === "With" ? parent.items.flatMap(({ manager }) => guessesFor(python, manager)) : [];
    if (managers.some((it) => checksForTypeError(python, it) || suppressesTypeError(python, it))) return true;
    if (isTrialOf(python, node, call)) return true;
  }
  return false;
}

/**
 * Whether the test around `node` is meant to fail: it or its class has `@unittest.expectedFailure` or
 * `@pytest.mark.xfail`, or its class or module has that mark in `pytestmark`.
 */
export function isExpectedToFail(python: PythonFile, node: ast.Node): boolean {
  const { scopes, syntax } = python;
  if (!EXPECTED_FAILURES.some((name) => syntax.occurrencesOf(name).length > 0)) return false;
  for (let scope: ast.Node | undefined = node; scope; scope = scope.parent) {
    if (!hasBody(scope)) continue;
    const marks = (scopes.memberOf(scope, "pytestmark")?.bindings ?? []).flatMap(({ name }) => sourceOf(name) ?? []);
    const decorators = scope.kind === "Module" ? [] : scope.decorators;
    if ([...decorators, ...marks].some((mark) => marksFailure(python, mark))) return true;
  }
  return false;
}

/** Also in a list, in `pytest.param(..., marks=xfail)`, and through `broken = pytest.mark.xfail(reason="...")`. */
function marksFailure(python: PythonFile, mark: ast.Expression): boolean {
  const { others, uses } = traceBack(python, mark, (node) => {
    if (node.kind === "Call") return [node.func, ...node.arguments.map(({ value }) => value)];
    return isSequence(node) ? node.elts : undefined;
  });
  return [...others, ...uses].some((it) => python.lastNamesOf(it).some((name) => EXPECTED_FAILURES.includes(name)));
}

/** `try: call(); self.fail()`, with an `except TypeError` and no other statement. */
function isTrialOf(python: PythonFile, block: ast.Block, call: ast.Node): boolean {
  const { parent, last } = block;
  const isPartOfTest = (it: ast.Statement): boolean => contains(it, call) || failsTheTest(it);
  // The last statement rules out a long block before all of it is lowered.
  if (parent.kind !== "Try" || parent.body !== block || !last || !isPartOfTest(last)) return false;
  return parent.handlers.some((it) => namesTypeError(python, it)) && block.statements.every(isPartOfTest);
}

/** `assert False`, `raise ...` or `self.fail(...)`. */
function failsTheTest(statement: ast.Statement): boolean {
  if (statement.kind === "Assert") {
    return statement.test.kind === "Constant" && ["False", "0", "None"].includes(statement.test.text);
  }
  if (statement.kind !== "Expr" || statement.value.kind !== "Call") return statement.kind === "Raise";
  return lastName(statement.value.func) === "fail";
}

function suppressesTypeError(python: PythonFile, node: ast.Node): boolean {
  if (node.kind !== "Call" || !python.lastNamesOf(node.func).includes("suppress")) return false;
  return node.arguments.some(({ value }) => exceptionNames(python, value).includes("TypeError"));
}

/** The classes of `E` and `(E, F)`. */
function classesIn(node: ast.Expression | undefined): readonly ast.Expression[] {
  return node?.kind === "Tuple" ? node.elts.flatMap(classesIn) : node ? [node] : [];
}

/** The names of the classes that a handler is given, also through a constant such as `ERRORS = (E, F)`. */
function exceptionNames(python: PythonFile, classes: ast.Expression): string[] {
  return reachable(classes, (part) => partsOfClasses(python, part)).flatMap((part) => python.lastNamesOf(part));
}

function partsOfClasses(python: PythonFile, node: ast.Expression): readonly ast.Expression[] {
  if (node.kind === "Tuple" || node.kind === "List") return node.elts;
  if (node.kind === "Starred") return [node.value];
  if (node.kind === "BinOp") return [node.left, node.right];
  const displays = python.local.valuesOf(node).flatMap((value) => (value.kind === "sequence" ? value.origin : []));
  return [
    ...guessesFor(python, node),
    ...displays.flatMap((it) => (it.kind === "Tuple" || it.kind === "List" || it.kind === "BinOp" ? it : [])),
  ];
}

function namesTypeError(python: PythonFile, { type, target }: ast.ExceptHandler): boolean {
  // Python 2 reads `except E, TypeError` as a target, but it was meant as a class.
  if (classesIn(target).some((it) => lastName(it) === "TypeError")) return true;
  return !!type && exceptionNames(python, type).includes("TypeError");
}

/** `raises(E)` or `assertRaises*(E)`, unless E is plainly another builtin exception. */
function checksForTypeError(python: PythonFile, node: ast.Node): boolean {
  if (node.kind !== "Call" || !python.lastNamesOf(node.func).some(namesCheck)) return false;
  const isAnother = (it: ast.Expression): boolean =>
    it.kind === "Name" && !["TypeError", ...CATCHING_ALL].includes(it.id) && !python.scopes.variableOf(it);
  return !classesIn(node.arguments[0]?.value).every(isAnother);
}

function namesCheck(name: string): boolean {
  return name === "raises" || name.startsWith("assertRaises") || name.startsWith("assert_raises");
}

/** As `attempt` is in `assertRaises(TypeError, attempt)`. */
function isHandedToCheck(python: PythonFile, { name }: ast.FunctionDef): boolean {
  const variable = python.scopes.variableOf(name);
  const uses = variable ? python.scopes.usesOf(variable) : [];
  return (
    uses.length > 0 &&
    uses.every(({ parent }) => parent.kind === "Argument" && checksForTypeError(python, parent.parent))
  );
}

type Exception = "KeyError" | "IndexError" | "TypeError" | "ValueError" | "NameError";

export interface Handler {
  /** An `except` clause, or a call such as `suppress(E)` or `raises(E)`. */
  readonly node: ast.Node;
  /** Whether it is there for this exception, and not for any. */
  readonly isSpecific: boolean;
}

/** The first code around `place` that would catch this exception. It ends at the function's own `def`. */
export function handlerOf(python: PythonFile, place: ast.Node, exception: Exception): Handler | undefined {
  const specific = exception === "KeyError" || exception === "IndexError" ? [exception, "LookupError"] : [exception];
  // `def attempt(function, errors): ... except errors:`
  const isGivenByCaller = (it: ast.Expression): boolean =>
    python.scopes.variableOf(it)?.bindings[0]?.by.kind === "Parameter";
  for (let at = place; at.parent && at.kind !== "FunctionDef"; at = at.parent) {
    for (const node of handlersAround(python, at)) {
      const classes = node.kind === "Call" ? classesGivenTo(python, node) : node.type && [node.type];
      // A bare `except` names no class.
      const names = classes?.flatMap((it) => exceptionNames(python, it)) ?? CATCHING_ALL;
      const isSpecific = names.some((name) => specific.includes(name));
      const catchesAny = names.some((name) => CATCHING_ALL.includes(name)) || classes?.some(isGivenByCaller);
      if (isSpecific || catchesAny) return { node, isSpecific };
    }
  }
  return undefined;
}

/** `assertRaises(E, function, argument)` takes one class, and `suppress` any number. */
function classesGivenTo(python: PythonFile, call: ast.Call): ast.Expression[] {
  const given = call.arguments.map(({ value }) => value);
  return python.lastNamesOf(call.func).includes("suppress") ? given : given.slice(0, 1);
}

function handlersAround(python: PythonFile, child: ast.Node): readonly (ast.ExceptHandler | ast.Call)[] {
  const { parent } = child;
  if (parent?.kind === "Try" && parent.body === child) return parent.handlers;
  const managers = parent?.kind === "With" && parent.body === child ? parent.items.map(({ manager }) => manager) : [];
  // `assertRaises(E, lambda: ...)` and `assertRaises(E, attempt)`
  const isFunction = child.kind === "Lambda" || lastName(child) !== undefined;
  const callers = isFunction && parent?.kind === "Argument" ? [parent.parent] : [];
  const calls = [...managers.toReversed(), ...callers].filter((it) => it.kind === "Call");
  return calls.filter(({ func }) => python.lastNamesOf(func).some((name) => name === "suppress" || namesCheck(name)));
}
