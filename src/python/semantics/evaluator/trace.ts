// The expressions that a value is built of, found by walking back through the variables that carry it.
import type * as ast from "../../syntax/nodes.js";
import type { Binding } from "../binding/bindings.js";
import { sourceOf } from "./assignments.js";
import type { PythonFile } from "./python-file.js";

/** Each list is in the order of the source. */
export interface Trace {
  /** The strings at which the walk ended. */
  readonly literals: readonly ast.Str[];
  /** Where else it ended: at a call, say, or at the name of a parameter or a loop's target where that is bound. */
  readonly others: readonly ast.Expression[];
  /** The reads of variables on the way. The `t` of `t += x` is one. */
  readonly uses: readonly ast.Name[];
  /** The assignments that those reads see. */
  readonly bindings: readonly Binding[];
  /** Whether that holds for any of the uses. See `Reaching`. */
  readonly mayBeUnbound: boolean;
  readonly mayComeFromOutside: boolean;
}

/** The parts to go on with, or nothing if the walk ends here. Those of a variable come beside what it is assigned. */
type PartsOf = (node: ast.Expression | ast.AugAssign) => readonly ast.Expression[] | undefined;

/** Follows assignments, `a if c else b` and whatever `partsOf` takes apart, within one file. */
export function traceBack(python: PythonFile, expression: ast.Expression, partsOf: PartsOf): Trace {
  const parts = new Set([expression]);
  const ends = new Set<ast.Expression>();
  const uses: ast.Name[] = [];
  const bindings = new Set<Binding>();
  let mayBeUnbound = false;
  let mayComeFromOutside = false;
  for (const part of parts) {
    const inner = part.kind === "IfExp" ? [part.body, part.orelse] : partsOf(part);
    for (const next of inner ?? []) parts.add(next);
    if (part.kind !== "Name" || !python.scopes.variableOf(part)) {
      if (!inner) ends.add(part);
      continue;
    }
    const reaching = python.definitionsReaching(part);
    uses.push(part);
    mayBeUnbound ||= reaching.mayBeUnbound;
    mayComeFromOutside ||= reaching.mayComeFromOutside;
    for (const binding of reaching.bindings) {
      const source = sourceOf(binding.name);
      const assigned = binding.by.kind === "AugAssign" ? partsOf(binding.by) : source && [source];
      if (assigned) bindings.add(binding);
      else ends.add(binding.name);
      for (const next of assigned ?? []) parts.add(next);
    }
  }
  return {
    literals: [...ends].filter((it) => it.kind === "Str").sort(byStart),
    others: [...ends].filter((it) => it.kind !== "Str").sort(byStart),
    uses: uses.sort(byStart),
    bindings: [...bindings].sort((a, b) => byStart(a.name, b.name)),
    mayBeUnbound,
    mayComeFromOutside,
  };
}

/** The pieces of a string that is built with variables, `+`, `+=` and `a if c else b`. */
export function literalsBehind(python: PythonFile, string: ast.Expression): Trace {
  return traceBack(python, string, (node) => {
    if (node.kind === "AugAssign" && node.op === "+") return [node.target, node.value];
    return node.kind === "BinOp" && node.op === "+" ? [node.left, node.right] : undefined;
  });
}

function byStart(a: ast.Node, b: ast.Node): number {
  return a.start - b.start;
}
