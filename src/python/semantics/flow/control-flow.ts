import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import type { Syntax } from "../../syntax/syntax.js";
import { closest, statementOf } from "../../syntax/tree.js";

export type Loop = ast.For | ast.While;

/** A source, with the two facts about its control flow that take the evaluator. */
export interface FlowFacts {
  readonly syntax: Syntax;
  /** As `sys.exit()` does. */
  neverReturns(call: ast.Call): boolean;
  /** Whether an exception in the block may end only the block, as under `suppress(KeyError)`. */
  maySwallow(statement: ast.With): boolean;
}

/** Whether control can reach the end of the block. In doubt it can. */
export function canComplete(facts: FlowFacts, block: ast.Block | undefined): boolean {
  const last = block?.last;
  const completes = (inner: ast.Block | undefined): boolean => canComplete(facts, inner);
  switch (last?.kind) {
    case "Return":
    case "Raise":
    case "Break":
    case "Continue":
      return false;
    case "Expr":
      return last.value.kind !== "Call" || !facts.neverReturns(last.value);
    case "If":
      return completes(last.orelse) || last.branches.some(({ body }) => completes(body));
    case "While":
    case "For":
      return (!isEndless(last) && completes(last.orelse)) || jumpsIn(facts, last, "break").length > 0;
    case "Try":
      return (
        completes(last.finalbody) &&
        ((completes(last.body) && completes(last.orelse)) || last.handlers.some(({ body }) => completes(body)))
      );
    case "With":
      return completes(last.body) || facts.maySwallow(last);
    case "Match":
      return !isExhaustive(last) || last.cases.some(({ body }) => completes(body));
    default:
      return true;
  }
}

/** `while True:` */
export function isEndless(loop: Loop): boolean {
  return loop.kind === "While" && loop.test.kind === "Constant" && ["True", "1"].includes(loop.test.text);
}

export function isExhaustive({ cases }: ast.Match): boolean {
  return cases.some(({ isIrrefutable, guard }) => isIrrefutable && !guard);
}

/** The `break` or `continue` statements that belong to this loop. */
export function jumpsIn({ syntax }: FlowFacts, loop: Loop, keyword: "break" | "continue"): ast.Node[] {
  return syntax.nodesOf(keyword, loop.body).filter((jump) => loopAround(jump) === loop);
}

/** The innermost loop that has `node` in its body. */
function loopAround(node: ast.Node): Loop | undefined {
  let loop = closest(node.parent, "For", "While");
  while (loop && !contains(loop.body, node)) loop = closest(loop.parent, "For", "While");
  return loop;
}

/** Whether two parts of one expression lie on opposite sides of a conditional, so that at most one is evaluated. */
export function areAlternatives(a: ast.Node, b: ast.Node): boolean {
  let fork: ast.Node | undefined = a;
  while (fork && !contains(fork, b)) fork = fork.parent;
  return fork?.kind === "IfExp" && !contains(fork.test, a) && !contains(fork.test, b);
}

/** Whether `node` is evaluated, in the order in which it is written, whenever its statement is. */
export function isAlwaysEvaluated(node: ast.Node): boolean {
  const statement = statementOf(node);
  for (let at = node; at !== statement && at.parent; at = at.parent) {
    const { parent } = at;
    if (parent.kind === "BoolOp" && parent.values[0] !== at) return false;
    if (parent.kind === "Compare" && parent.left !== at && parent.comparators[0] !== at) return false;
    if (["IfExp", "Generator", "ListComp", "SetComp", "DictComp", "Assert", "MatchCase"].includes(parent.kind))
      return false;
  }
  // `f(a=x, *(x := y))` evaluates the star first.
  return closest(node, "Argument")?.stars !== "*";
}
