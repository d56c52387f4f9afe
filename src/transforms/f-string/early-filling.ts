// An f-string is filled where it is written, which may be long before the call that filled the template.
import type { Token } from "../../python/lexical/token.js";
import {
  areAll,
  type Binding,
  type LocalsTemplate,
  type PythonFile,
  type StringPieces,
  type Value,
} from "../../python/semantics/index.js";
import { contains, firstIndexWhere, type Span } from "../../python/span.js";
import type { Call, Node, Str } from "../../python/syntax/nodes.js";
import { closest, statementOf } from "../../python/syntax/tree.js";
import type { Verdict } from "../locals-templates.js";
import { quoted } from "../rule.js";
import type { Field } from "./template-literal.js";

/** With one of these in between, the call may be skipped, or be under another handler than the literal. */
const BRANCHING: readonly string[] =
  "if else for while try except finally match case and or return raise assert break continue with".split(" ");
/** These let other code run. */
const HANDING_OVER: readonly string[] = ["with", "yield", "await", "async", "for", "del", "import"];
const READING_BUILTINS: readonly string[] = "str repr len int float bool isinstance print locals vars".split(" ");

/** More code than this in between is taken to branch and to change objects. */
const MAX_TOKENS = 1000;

/** Whether the fields give the same text at the literal as at the call. */
export function judgeEarlyFilling(
  python: PythonFile,
  { namespace }: LocalsTemplate,
  pieces: StringPieces,
  literal: Str,
  fields: readonly Field[],
): Verdict {
  const between = new CodeBetween(python, literal, namespace, pieces);
  const rebound = fields.find(({ variable }) =>
    python.scopes.lookup(variable, literal)?.bindings.some((binding) => between.has(timeOf(binding))),
  );
  if (rebound) return { obstacle: `${quoted(rebound.variable)} gets a value between the text and the call` };

  const failing = fields.find(({ mayRaise }) => mayRaise);
  const last = statementOf(namespace);
  const ownExit = last?.kind === "Return" || last?.kind === "Raise" ? last.start : undefined;
  const branches = ({ kind, text, start }: Token): boolean =>
    kind === "keyword" && BRANCHING.includes(text) && start !== ownExit;
  const effect = between.find((token) => mayChangeObjects(python, token, between));
  // A call may be a guard too, as `require(job)` is.
  if (failing && (effect ?? between.find(branches))) {
    return {
      doubt: `the field of ${quoted(failing.variable)} may raise, and would now be filled before a test, a call or a handler`,
    };
  }
  const exposed = (effect !== undefined || between.leavesWith) && fields.find((it) => mayChange(python, it, literal));
  return exposed
    ? { doubt: `the code between the text and the call is taken not to change ${quoted(exposed.variable)}` }
    : {};
}

/** In `x = "{x}"` the name comes first, but is bound last. */
function timeOf({ name, by }: Binding): number {
  return ["Assign", "AugAssign", "AnnAssign", "NamedExpr"].includes(by.kind) ? by.end - 0.5 : name.start;
}

function mayChange(python: PythonFile, { variable }: Field, place: Node): boolean {
  if (python.definitionsOfName(variable, place).mayComeFromOutside) return true;
  const values = python.acrossModules((view) => view.valuesOfName(variable, place));
  return !areAll(values, isImmutable);
}

function isImmutable({ kind, via }: Value): boolean {
  return kind === "str" || (kind === "scalar" && via !== "annotation");
}

/** Whether the token starts a call, a store or a switch to other code. Reading an attribute or an item does not count. */
function mayChangeObjects(python: PythonFile, token: Token, between: CodeBetween): boolean {
  const { syntax } = python;
  if (token.kind === "keyword") return HANDING_OVER.includes(token.text);
  if (token.kind !== "operator") return false;
  if (token.text === "@" && token.previous.kind === "newline") return true;
  if (token.text === "(") {
    const call = syntax.nodeOf(token);
    return call?.kind === "Call" && !between.endsBefore(call) && !onlyReads(python, call);
  }
  const statement = token.text.endsWith("=") && !token.parent ? syntax.statementAt(token) : undefined;
  if (!statement || between.endsBefore(statement)) return false;
  if (statement.kind === "Assign") return statement.targets.some(({ kind }) => kind !== "Name");
  if (statement.kind === "AnnAssign") return statement.target.kind !== "Name";
  if (statement.kind !== "AugAssign") return false;
  return statement.target.kind !== "Name" || !areAll(python.valuesOf(statement.target), isImmutable);
}

function onlyReads(python: PythonFile, { func }: Call): boolean {
  if (func.kind !== "Attribute") return python.isBuiltin(func, ...READING_BUILTINS);
  const isPathFunction = (value: Value): boolean => value.kind === "external" && value.name.startsWith("os.path.");
  return areAll(python.valuesOf(func.value), isImmutable) || areAll(python.valuesOf(func), isPathFunction);
}

/** The code that may run after a literal is evaluated, and before the call that gets its text. */
class CodeBetween {
  /** Whether a `with` ends on the way, which runs code that has no token. */
  readonly leavesWith: boolean;
  /** From the literal to the call, in the source. */
  private readonly straight: Span;
  /** The parts of `straight` that lie on other branches than the literal or the call. */
  private readonly skipped: Span[] = [];
  /** What does not run in the order of the source: loops, and the test of `call if test else other`. */
  private readonly unordered: Span[] = [];

  constructor(
    private readonly python: PythonFile,
    literal: Str,
    private readonly call: Call,
    pieces: StringPieces,
  ) {
    let start = literal.end;
    let at: Node = literal;
    for (; at.parent && !contains(at, call); at = at.parent) {
      const { parent }: { parent: Node } = at;
      if (at.kind === "IfExp") start = at.end;
      if (at.kind === "For" || at.kind === "While") this.unordered.push(at);
      if (at.kind === "Branch" || at.kind === "MatchCase") this.skipped.push({ start: at.end, end: parent.end });
    }
    this.straight = { start, end: call.start };
    const manager = closest(literal, "With");
    this.leavesWith = manager !== undefined && !contains(manager, call);

    for (at = call; at.parent; at = at.parent) {
      const isLoop = at.kind === "For" || at.kind === "While";
      if (contains(at, literal) ? isLoop && this.isCarriedRound(at, pieces) : isLoop || at.kind === "IfExp") {
        this.unordered.push(at);
      }
      for (const { body } of at.kind === "If" ? at.branches : at.kind === "Match" ? at.cases : []) {
        if (body.end <= call.start) this.skipped.push(body);
      }
    }
  }

  has(offset: number): boolean {
    const holds = ({ start, end }: Span): boolean => start <= offset && offset < end;
    // A binding at the end of the literal's own statement comes after it.
    const isStraight = this.straight.start - 1 < offset && offset < this.straight.end;
    return (isStraight && !this.skipped.some(holds)) || this.unordered.some(holds);
  }

  /** The first token that passes `test`, or the first past the budget. */
  find(test: (token: Token) => boolean): Token | undefined {
    const { all } = this.python.syntax.tokens;
    let left = MAX_TOKENS;
    for (const { start, end } of [this.straight, ...this.unordered]) {
      let index = firstIndexWhere(all, (token) => token.start >= start);
      for (let token; (token = all[index]) && token.start < end; index++) {
        if (left-- === 0 || (this.has(token.start) && test(token))) return token;
      }
    }
    return undefined;
  }

  /** `run` in `run(line.format(**locals()))` stands before the call but runs after it. */
  endsBefore(node: Node): boolean {
    return contains(node, this.call) && !this.unordered.some((span) => contains(span, node));
  }

  /** Whether text from one round of the loop may be filled in a later one: a read sees values from inside and before it. */
  private isCarriedRound(loop: Node, { uses }: StringPieces): boolean {
    return uses.some((use) => {
      if (!contains(loop, use)) return false;
      const { bindings, mayBeUnbound } = this.python.definitionsReaching(use);
      const inside = bindings.filter(({ name }) => contains(loop, name));
      return inside.length > 0 && (mayBeUnbound || inside.length < bindings.length);
    });
  }
}
