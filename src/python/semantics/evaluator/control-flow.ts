import { contains } from "../../span.js";
import type * as ast from "../../syntax/nodes.js";
import { closest } from "../../syntax/tree.js";
import type { PythonFile } from "./python-file.js";
import { areAll, isExternal } from "./values.js";

export type Loop = ast.For | ast.While;

/** Context managers that never swallow an exception. */
const PASSING_MANAGERS: readonly string[] = ["io.IOBase"];

/** Whether control can reach the end of the block. In doubt it can. */
export function canComplete(python: PythonFile, block: ast.Block | undefined): boolean {
  const last = block?.last;
  const completes = (inner: ast.Block | undefined): boolean => canComplete(python, inner);
  switch (last?.kind) {
    case "Return":
    case "Raise":
    case "Break":
    case "Continue":
      return false;
    case "Expr":
      return !neverReturns(python, last.value);
    case "If":
      return completes(last.orelse) || last.branches.some(({ body }) => completes(body));
    case "While":
    case "For":
      return (!isEndless(last) && completes(last.orelse)) || jumpsIn(python, last, "break").length > 0;
    case "Try":
      return (
        completes(last.finalbody) &&
        ((completes(last.body) && completes(last.orelse)) || last.handlers.some(({ body }) => completes(body)))
      );
    case "With":
      return completes(last.body) || maySwallow(python, last);
    case "Match":
      return !isExhaustive(last) || last.cases.some(({ body }) => completes(body));
    default:
      return true;
  }
}

/** `sys.exit()`, or a function of which every path ends in such a call or raises. */
function neverReturns({ local: python }: PythonFile, call: ast.Expression): boolean {
  if (call.kind !== "Call") return false;
  const { func } = call;
  const isDirect = func.kind === "Name" || (func.kind === "Attribute" && func.value.kind === "Name");
  return (
    isDirect &&
    areAll(python.valuesOf(func), ({ kind }) => kind === "external" || kind === "function") &&
    python.valuesOf(call).length === 0
  );
}

/** `while True:` */
export function isEndless(loop: Loop): boolean {
  return loop.kind === "While" && loop.test.kind === "Constant" && ["True", "1"].includes(loop.test.text);
}

export function isExhaustive({ cases }: ast.Match): boolean {
  return cases.some(({ isIrrefutable, guard }) => isIrrefutable && !guard);
}

/** Whether an exception in the block may end only the block. */
export function maySwallow({ local: python }: PythonFile, { items }: ast.With): boolean {
  return !items.every(({ manager }) =>
    areAll(python.valuesOf(manager), (value) => value.kind === "instance" && isExternal(value.of, ...PASSING_MANAGERS)),
  );
}

/** The `break` or `continue` statements that belong to this loop. */
export function jumpsIn({ syntax }: PythonFile, loop: Loop, keyword: "break" | "continue"): ast.Node[] {
  return syntax.nodesOf(keyword, loop.body).filter((jump) => loopAround(jump) === loop);
}

/** The innermost loop that has `node` in its body. */
export function loopAround(node: ast.Node): Loop | undefined {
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
