// Does an expression give the same value when it is evaluated at another time, and may it go unevaluated?
import { endsOperand, type Token } from "../lexical/token.js";
import { quoted } from "../syntax/quoted.js";
import {
  areAll,
  argumentUseOf,
  type Binding,
  bindsName,
  CodeBetween,
  hasDefaults,
  literalsBehind,
  mayHaveEffect,
  memberIn,
  mroOf,
  type PythonFile,
  type Trace,
  type Value,
  yields,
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

/** Whether a program does the same if it never evaluates these. Constants, names and displays of those are allowed. */
export function canDrop({ syntax }: PythonFile, ...expressions: readonly Expression[]): Verdict {
  const divides = (it: Expression): boolean =>
    syntax.tokensIn(it).some(({ text }) => text === "/" || text === "//" || text === "%");
  if (!expressions.some((it) => mayHaveEffect(it) || divides(it))) return PROVED;
  return expressions.some((it) => bindsName(syntax, it) || yields(syntax, it))
    ? refuted("it binds a name or yields, so move that out and then remove it")
    : assumed("no-side-effects", "that also removes code which may have an effect");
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
  const runsCode = between.leavesWith || between.find((token) => !isInert(python, token, between, fields));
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

/**
 * An f-string is filled once, where it is written. Allowed: pieces that are joined once and in that order, and
 * otherwise fields of builtin types. In `cell + cell`, a `{ids.next}` would give one value where it gave two.
 */
export function keepsOrderOfFields(
  python: PythonFile,
  fieldsOf: (literal: Str) => readonly FieldRead[],
  pieces: Trace,
): Verdict {
  const mayVary = (literal: Str): boolean =>
    fieldsOf(literal).some(
      ({ variable: name, mayRaise }) =>
        mayRaise || isExactly(python, { name, place: literal }, "builtin").kind !== "proved",
    );
  for (const use of pieces.uses) {
    const before = joinedBefore(use);
    const first = before.length > 0 ? literalsBehind(python, use).literals.find(mayVary) : undefined;
    const isLater = (it: Str): boolean => first !== undefined && it.start >= first.start && mayVary(it);
    if (first && before.some((it) => literalsBehind(python, it).literals.some(isLater))) {
      const reason = `the fields of ${quoted(use.id)} would be filled out of order or only once, and are taken not to vary`;
      return assumed("no-side-effects", reason);
    }
  }
  return PROVED;
}

/** The `text` and the `head` of `text += head + piece`. */
function joinedBefore(piece: Expression): Expression[] {
  const { parent } = piece;
  if (parent.kind === "AugAssign") return parent.value === piece ? [parent.target] : [];
  if (parent.kind === "IfExp") return joinedBefore(parent);
  if (parent.kind !== "BinOp") return [];
  return parent.right === piece ? [parent.left, ...joinedBefore(parent)] : joinedBefore(parent);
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
function isInert(python: PythonFile, token: Token, between: CodeBetween, fields: readonly FieldRead[]): boolean {
  const { syntax } = python;
  const { kind, text, previous } = token;
  if (kind === "name" && previous.text !== ".") return isOnlyLookedAt(python, token, between, fields);
  if (kind === "name" || text === "[") {
    // The `info` of `log.info(line.format(**locals()))` is taken for a method.
    const call = token.next.text === "(" ? syntax.nodeOf(token.next) : undefined;
    return (call !== undefined && between.endsBefore(call)) || !mayRunLookup(python, token);
  }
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

/** A test or an operator runs code of a class that kwfix sees, and `len(rows)` may load what `{rows.state}` shows. */
function isOnlyLookedAt(python: PythonFile, token: Token, between: CodeBetween, fields: readonly FieldRead[]): boolean {
  const name = python.syntax.nodeOf(token);
  if (name?.kind !== "Name" || !python.scopes.variableOf(name) || name.parent.kind === "Assign") return true;
  let operand: Expression = name;
  while (operand.parent.kind === "Attribute" || operand.parent.kind === "Subscript") operand = operand.parent;
  const { parent } = operand;
  if (parent.kind === "Argument" && between.endsBefore(parent.parent)) return true;
  const values = python.acrossModules((view) => view.valuesOf(operand));
  // `log << line`
  if (parent.kind === "BinOp" && (!ARITHMETIC.includes(parent.op) || parent.parent.kind === "Expr")) {
    return areAll(values, isImmutable);
  }
  const isProbed = fields.some(({ variable, mayRaise }) => mayRaise && variable === name.id);
  return !values.some(
    (it) => (it.kind === "instance" && it.of.kind === "class") || (isProbed && it.kind === "unknown"),
  );
}

/**
 * For the name after a dot, or the bracket of an index: whether it may run a property or add a key to a `defaultdict`.
 * Allowed: a builtin value, a module, and an attribute of an object that its class does not define.
 */
export function mayRunLookup(python: PythonFile, token: Token): boolean {
  const { syntax } = python;
  const { text, previous } = token;
  const isIndex = text === "[" && endsOperand(previous);
  if (!isIndex && previous.text !== ".") return false;
  const lookup = isIndex ? syntax.nodeOf(previous)?.parent : syntax.nodeOf(token);
  if (lookup?.kind !== "Attribute" && lookup?.kind !== "Subscript") return true;
  const mayRunCode = (owner: Value): boolean => {
    if (owner.kind !== "instance") return owner.kind === "unknown" || hasDefaults(owner);
    return isIndex || [text, "__getattr__"].some((name) => memberIn(mroOf(owner.of), name));
  };
  return python.acrossModules((view) => view.valuesOf(lookup.value)).some(mayRunCode);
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
