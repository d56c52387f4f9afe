// Does an expression give the same value when it is evaluated at another time?
import { endsOperand, type Token } from "../lexical/token.js";
import { quoted } from "../syntax/quoted.js";
import {
  areAll,
  argumentUseOf,
  type Binding,
  callablesNamed,
  CodeBetween,
  mayHaveEffect,
  memberIn,
  mroOf,
  type PythonFile,
  type Trace,
  type Value,
  type Variable,
} from "../semantics/index.js";
import { contains, justBefore } from "../text/span.js";
import type { Call, Expression, Node, Str } from "../syntax/nodes.js";
import { statementOf } from "../syntax/tree.js";
import { isExactly, isImmutable } from "./is-exactly.js";
import { assumed, PROVED, refuted, type Verdict } from "./verdict.js";

/** Proved if it makes no difference which of the two is evaluated first. */
export function canMove(python: PythonFile, expression: Expression, past: Expression): Verdict {
  const verdicts = [isUnaffected(python, expression, past), isUnaffected(python, past, expression)];
  return verdicts.find(({ kind }) => kind === "refuted") ?? verdicts.find(({ kind }) => kind === "assumed") ?? PROVED;
}

/** Allowed: the runner runs no code, or the reader only reads variables that the runner cannot rebind. */
function isUnaffected(python: PythonFile, reader: Expression, runner: Expression): Verdict {
  const { scopes, syntax } = python;
  if (!mayHaveEffect(runner)) return PROVED;
  const variables = syntax
    .tokensIn(reader)
    .flatMap(
      ({ kind, text, previous }) => (kind === "name" && previous.text !== "." && scopes.lookup(text, reader)) || [],
    );
  const code = syntax.quote(runner);
  const rebound = variables.find(({ bindings }) => bindings.some(({ name }) => contains(runner, name)));
  if (rebound && !contains(runner, rebound.scope)) {
    return refuted(`${code} gives ${quoted(rebound.name)} a new value, so split the statement`);
  }
  return mayHaveEffect(reader) || variables.some((it) => scopes.mayBeReboundByCall(it))
    ? assumed("no-side-effects", `${code} is taken not to change ${syntax.quote(reader)}`)
    : PROVED;
}

/** What one field of a template reads. */
export interface FieldRead {
  readonly variable: string;
  /** Whether some values make it raise, as `None` does in `{job.name}` and `{size:d}`. */
  readonly mayRaise: boolean;
}

/** The keywords that run no code. After an exit, the call may be skipped, or be under another handler. */
const STRAIGHT_KEYWORDS: readonly string[] = "None True False not is pass".split(" ");
const EXITS: readonly string[] = "try except finally return raise assert break continue".split(" ");
const BRANCHING_KEYWORDS: readonly string[] = [..."if elif else and or while".split(" "), ...EXITS];
const ARITHMETIC: readonly string[] = "+ - * / // %".split(" ");

/** `canMove` for the fields of a template, from the `call` that fills it back to the `literal` that has them. */
export function canFillEarly(
  python: PythonFile,
  fields: readonly FieldRead[],
  literal: Str,
  call: Call,
  pieces: Trace,
): Verdict {
  const between = new CodeBetween(python, literal, call, pieces);
  const variables = new Set(fields.flatMap(({ variable }) => python.scopes.lookup(variable, literal) ?? []));
  const rebound = [...variables].find(({ bindings }) => bindings.some((binding) => between.has(timeOf(binding))));
  if (rebound) return refuted(`${quoted(rebound.name)} gets a value between the text and the call`);

  const last = statementOf(call);
  const ownExit = last?.kind === "Return" || last?.kind === "Raise" ? last.start : undefined;
  const has = (keywords: readonly string[]): boolean =>
    between.find(({ kind, text, start }) => kind === "keyword" && keywords.includes(text) && start !== ownExit) !==
    undefined;
  const runsCode = between.leavesWith || between.find((token) => !isInert(python, token, between, variables));
  // In `t = "{job.name}"; require(job); t.format(...)`, the call between may be a guard. And if an exit or a test may skip
  // the filling, even a bare `{job}` now runs a `__format__` that did not run before.
  const mayGoUnused = has(EXITS) || !isReachedFrom(literal, call);
  const mayFail = ({ variable: name, mayRaise }: FieldRead): boolean =>
    mayRaise ||
    python.definitionsOfName(name, literal).mayBeUnbound ||
    (mayGoUnused && isExactly(python, { name, place: literal }, "builtin").kind !== "proved");
  const failing = (runsCode || has(BRANCHING_KEYWORDS)) && fields.find(mayFail);
  if (failing) {
    const field = `the field of ${quoted(failing.variable)}`;
    return assumed("no-side-effects", `${field} may raise, and would now be filled before a test, a call or a handler`);
  }
  const exposed = runsCode && fields.find((it) => mayChange(python, it, literal));
  if (!exposed) return PROVED;
  const reason = `the code between the text and the call is taken not to change ${quoted(exposed.variable)}`;
  return assumed("no-side-effects", reason);
}

/** In `x = "{x}"` the name comes first, but is bound last. */
function timeOf({ name, by }: Binding): number {
  return ["Assign", "AugAssign", "AnnAssign", "NamedExpr"].includes(by.kind) ? justBefore(by.end) : name.start;
}

/** Whether no test stands between the code around the literal and the call. */
function isReachedFrom(literal: Str, call: Call): boolean {
  for (let at: Node = call; at.parent && !contains(at, literal); at = at.parent) {
    if (["If", "IfExp", "BoolOp", "While", "Match"].includes(at.kind)) return false;
  }
  return true;
}

function mayChange(python: PythonFile, { variable: name }: FieldRead, place: Node): boolean {
  if (python.definitionsOfName(name, place).mayComeFromOutside) return true;
  return isExactly(python, { name, place }, "immutable").kind !== "proved";
}

/** The list of what may stand between. It changes no object, and lets no other code run. */
function isInert(python: PythonFile, token: Token, between: CodeBetween, fields: ReadonlySet<Variable>): boolean {
  const { syntax } = python;
  const { kind, text, previous } = token;
  if (kind === "name") return previous.text === "." || isOnlyLookedAt(python, token, between, fields);
  if (kind === "keyword") {
    if (text === "in") return isAllOf(python, operandAfter(python, token), isContainer);
    return STRAIGHT_KEYWORDS.includes(text) || BRANCHING_KEYWORDS.includes(text);
  }
  if (kind !== "operator") return true;
  // A decorator, or an unpacking that uses up an iterator.
  if (text === "@" || text === "*") return endsOperand(previous);
  const call = text === "(" ? syntax.nodeOf(token) : undefined;
  if (call?.kind === "Call") return between.endsBefore(call) || onlyReads(python, call);
  const statement = text.endsWith("=") && !token.parent ? syntax.statementAt(token) : undefined;
  if (!statement || between.endsBefore(statement)) return true;
  if (statement.kind === "Assign") return statement.targets.every((it) => it.kind === "Name");
  if (statement.kind === "AnnAssign") return statement.target.kind === "Name";
  if (statement.kind !== "AugAssign") return true;
  return statement.target.kind === "Name" && isAllOf(python, statement.target, isImmutable);
}

/** A property, an operator of a class that kwfix sees, and a missing key of a `defaultdict` all run code. */
function isOnlyLookedAt(
  python: PythonFile,
  token: Token,
  between: CodeBetween,
  fields: ReadonlySet<Variable>,
): boolean {
  const name = python.syntax.nodeOf(token);
  const variable = name && python.scopes.variableOf(name);
  if (name?.kind !== "Name" || !variable || name.parent.kind === "Assign") return true;
  if (name.parent.kind === "Argument" && between.endsBefore(name.parent.parent)) return true;
  for (let operand: Expression = name; ;) {
    const parent: Node = operand.parent;
    const values = python.acrossModules((view) => view.valuesOf(operand));
    if (parent.kind === "Attribute") {
      const isCalledLater = parent.parent.kind === "Call" && between.endsBefore(parent.parent);
      if (!isCalledLater && values.some((it) => mayRunCodeFor(python, it, parent.attr))) return false;
    } else if (parent.kind === "Subscript" && parent.value === operand) {
      const mayAddKey = (it: Value): boolean =>
        it.kind === "unknown" ? [...fields].some((field) => mayBeSame(python, field, variable)) : !isContainer(it);
      if (values.some((it) => mayAddKey(it) || (it.kind === "dict" && it.type === "defaultdict"))) return false;
    } else if (parent.kind === "BinOp" && (!ARITHMETIC.includes(parent.op) || parent.parent.kind === "Expr")) {
      // `log << line`
      return areAll(values, isImmutable);
    } else return !values.some((it) => it.kind === "instance" && it.of.kind === "class");
    operand = parent;
  }
}

/** For an object that is not known, any property of this name in the project counts. */
function mayRunCodeFor(python: PythonFile, owner: Value, attribute: string): boolean {
  if (owner.kind === "unknown") {
    const methods = python.acrossModules((view) => callablesNamed(view, attribute));
    return methods.some(({ node }) => node.kind === "FunctionDef" && node.decorators.length > 0);
  }
  return [attribute, "__getattr__"].some((name) => {
    const member = owner.kind === "instance" ? memberIn(mroOf(owner.of), name) : undefined;
    return member?.variable.bindings.some(({ by }) => by.kind === "FunctionDef");
  });
}

/** `shown = counts` */
function mayBeSame({ scopes }: PythonFile, a: Variable, b: Variable): boolean {
  const comesFrom = ({ bindings }: Variable, other: Variable): boolean =>
    bindings.some(
      ({ by }) => by.kind === "Assign" && by.value.kind === "Name" && scopes.variableOf(by.value) === other,
    );
  return a === b || comesFrom(a, b) || comesFrom(b, a);
}

/** The `names` of `x in names`. The `in` of a loop has none, and its `for` is not allowed. */
function operandAfter({ syntax }: PythonFile, keyword: Token): Expression | undefined {
  let node = syntax.nodeOf(keyword.next) ?? syntax.nodeOf(keyword.next.next);
  while (node?.parent && node.parent.start > keyword.start) node = node.parent;
  return node?.parent?.kind === "Compare" ? node.parent.comparators.find((it) => it === node) : undefined;
}

/** Not `print`, which may write into a field's object, nor `sorted`, which uses up a generator. */
function onlyReads(python: PythonFile, call: Call): boolean {
  const { func, arguments: all } = call;
  if (argumentUseOf(python, call) === "test" || python.isBuiltin(func, "str", "repr", "locals", "vars")) return true;
  if (func.kind !== "Attribute") return false;
  // `join` uses up a generator.
  if (func.attr === "join" && isAllOf(python, func.value, isImmutable))
    return isAllOf(python, all[0]?.value, isContainer);
  const isPathFunction = (value: Value): boolean => value.kind === "external" && value.name.startsWith("os.path.");
  return isAllOf(python, func.value, isImmutable) || isAllOf(python, func, isPathFunction);
}

function isAllOf(python: PythonFile, expression: Expression | undefined, test: (value: Value) => boolean): boolean {
  return expression !== undefined && areAll(python.valuesOf(expression), test);
}

function isContainer(value: Value): boolean {
  return value.kind === "str" || value.kind === "dict" || (value.kind === "sequence" && value.type !== "iterator");
}
