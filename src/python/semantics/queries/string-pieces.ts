// The literals behind a string.
import type * as ast from "../../syntax/nodes.js";
import type { Binding } from "../binding/bindings.js";
import { sourceOf } from "../evaluator/assignments.js";
import type { PythonFile } from "../evaluator/python-file.js";

/** The pieces of a string that is built with variables, `+`, `+=` and `a if c else b`. Each list is in source order. */
export interface StringPieces {
  readonly literals: readonly ast.Str[];
  /** The pieces that are something else: a call, say, or the name of a parameter or a loop's target where it is bound. */
  readonly others: readonly ast.Expression[];
  /** The reads of variables that lead to the pieces. The `t` of `t += x` is one. */
  readonly uses: readonly ast.Name[];
  /** The assignments that those reads see. */
  readonly bindings: readonly Binding[];
  /** Whether that holds for any of the uses. See `Reaching`. */
  readonly mayBeUnbound: boolean;
  readonly mayComeFromOutside: boolean;
}

export function literalsBehind(python: PythonFile, expression: ast.Expression): StringPieces {
  const literals: ast.Str[] = [];
  const others = new Set<ast.Expression>();
  const uses: ast.Name[] = [];
  const bindings = new Set<Binding>();
  let mayBeUnbound = false;
  let mayComeFromOutside = false;
  const parts = new Set([expression]);
  for (const part of parts) {
    if (part.kind === "Str") literals.push(part);
    else if (part.kind === "BinOp" && part.op === "+") parts.add(part.left).add(part.right);
    else if (part.kind === "IfExp") parts.add(part.body).add(part.orelse);
    else if (part.kind !== "Name" || !python.scopes.variableOf(part)) others.add(part);
    else {
      const reaching = python.definitionsReaching(part);
      uses.push(part);
      mayBeUnbound ||= reaching.mayBeUnbound;
      mayComeFromOutside ||= reaching.mayComeFromOutside;
      for (const binding of reaching.bindings) {
        const assigned = partsAssignedBy(binding);
        if (assigned.length > 0) bindings.add(binding);
        else others.add(binding.name);
        for (const next of assigned) parts.add(next);
      }
    }
  }
  return {
    literals: literals.sort(byStart),
    others: [...others].sort(byStart),
    uses: uses.sort(byStart),
    bindings: [...bindings].sort((a, b) => byStart(a.name, b.name)),
    mayBeUnbound,
    mayComeFromOutside,
  };
}

function partsAssignedBy({ name, by }: Binding): ast.Expression[] {
  if (by.kind === "AugAssign") return by.op === "+" ? [name, by.value] : [];
  const source = sourceOf(name);
  return source ? [source] : [];
}

function byStart(a: ast.Node, b: ast.Node): number {
  return a.start - b.start;
}
