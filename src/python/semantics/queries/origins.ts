// Where in the source a value was written: the literals behind a string, and the parameter behind a keyword.
import type * as ast from "../../syntax/nodes.js";
import type { Binding } from "../binding/bindings.js";
import { sourceOf } from "../evaluator/assignments.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { Values } from "../evaluator/values.js";
import { functionsOf } from "../signatures/constructors.js";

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

export interface DeclaredParameter {
  readonly file: PythonFile;
  readonly node: ast.Parameter;
}

/**
 * Where the callee declares the parameter of this name: once for each function that it may be. It does not follow
 * `**kwargs`. Ask through `acrossModules` to see imported callees.
 */
export function declarationsOfParameter(python: PythonFile, call: ast.Call, name: string): DeclaredParameter[] {
  const functions = functionsRunBy(python, call);
  const declared = new Map<ast.Parameter, PythonFile>();
  for (const callee of functions) {
    if (callee.kind !== "function") continue;
    const node = callee.node.parameters.find(
      ({ target, stars }) => !stars && target.kind === "Name" && target.id === name,
    );
    if (node) declared.set(node, callee.file);
  }
  return [...declared].map(([node, file]) => ({ file, node }));
}

/** The function itself, or the constructors of a class, or the `__call__` of an instance. */
export function functionsRunBy(python: PythonFile, call: ast.Call): Values {
  return python.valuesOf(call.func).flatMap((callee) => functionsOf(callee, call));
}
