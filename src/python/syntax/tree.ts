// Ways around the typed tree.
import type { Span } from "../text/span.js";
import type {
  Attribute,
  CallSite,
  Comprehension,
  Expression,
  FunctionDef,
  Name,
  Node,
  Parameter,
  Sequence,
  Statement,
} from "./nodes.js";

export type NodeOf<Kind extends Node["kind"]> = Node & { readonly kind: Kind };

/** The node itself or its nearest ancestor of one of these kinds. */
export function closest<Kind extends Node["kind"]>(
  from: Node | undefined,
  ...kinds: readonly Kind[]
): NodeOf<Kind> | undefined {
  let node = from;
  while (node && !kinds.includes(node.kind as Kind)) node = node.parent;
  return node as NodeOf<Kind> | undefined;
}

export function isStatement(node: Node): node is Statement {
  return node.parent?.kind === "Block";
}

/** The innermost statement that is or holds `node`. */
export function statementOf(node: Node): Statement | undefined {
  let at: Node | undefined = node;
  while (at && !isStatement(at)) at = at.parent;
  return at;
}

export function isSequence(node: Node | undefined): node is Sequence {
  return node?.kind === "Tuple" || node?.kind === "List" || node?.kind === "Set";
}

export function isComprehension(node: Node): node is Comprehension {
  const { kind } = node;
  return kind === "ListComp" || kind === "SetComp" || kind === "DictComp" || kind === "GeneratorExp";
}

export function withParentheses(expression: Expression): Span {
  return expression.parentheses ?? expression;
}

/** `c` for `c` and for `anything.c`. */
export function lastName(node: Node | undefined): string | undefined {
  return node?.kind === "Attribute" ? node.attr : node?.kind === "Name" ? node.id : undefined;
}

/** The names at the end of `anything.a.b`. */
export function trailingNames(expression: Expression): string[] {
  const names: string[] = [];
  let head = expression;
  for (; head.kind === "Attribute"; head = head.value) names.push(head.attr);
  if (head.kind === "Name") names.push(head.id);
  return names.reverse();
}

/** `callee`, if it is `anything.name` for one of these names. */
export function asMethod(callee: Node | undefined, ...names: readonly string[]): Attribute | undefined {
  return callee?.kind === "Attribute" && names.includes(callee.attr) ? callee : undefined;
}

/** The statement or clause that stores into `target` or deletes it, also as a part of `a, (b, *c)`. */
export function storeInto(
  target: Expression,
):
  | NodeOf<"Assign" | "AugAssign" | "AnnAssign" | "NamedExpr" | "For" | "Generator" | "WithItem" | "ExceptHandler">
  | NodeOf<"Delete" | "Parameter">
  | undefined {
  let whole: Expression = target;
  while (isSequence(whole.parent) || whole.parent.kind === "Starred") whole = whole.parent;
  const { parent } = whole;
  switch (parent.kind) {
    case "Assign":
      return parent.value === whole ? undefined : parent;
    case "Delete":
      return parent;
    case "AugAssign":
    case "AnnAssign":
    case "NamedExpr":
    case "For":
    case "Generator":
    case "WithItem":
    case "ExceptHandler":
    case "Parameter":
      return parent.target === whole ? parent : undefined;
    default:
      return undefined;
  }
}

/** Whether `node` needs parentheses after the `**` of a dict display, which takes less than that of a call. */
export function bindsLoosely(node: Expression): boolean {
  if (node.parentheses) return false;
  if (node.kind === "UnaryOp") return node.op === "not";
  return ["IfExp", "BoolOp", "Compare", "Lambda", "NamedExpr"].includes(node.kind);
}

/** `a = b` or `a: T = b`, which may lack its value. */
export function isAssignment(node: Node | undefined): node is NodeOf<"Assign" | "AnnAssign"> {
  return node?.kind === "Assign" || node?.kind === "AnnAssign";
}

/** The `f` of `f(a)`. */
export function isCallee(node: Node): boolean {
  return node.parent?.kind === "Call" && node.parent.func === node;
}

/** The `a` and `b` of `a = b = c`. None for any other node. */
export function assignedNames(node: Node | undefined): Name[] {
  const targets = node?.kind === "Assign" ? node.targets : node?.kind === "AnnAssign" ? [node.target] : [];
  return targets.filter((it) => it.kind === "Name");
}

/** The name by which callers get to a function. Nobody names `__init__` or `__getitem__`, so it is that of their class. */
export function calledAs(definition: FunctionDef): Name {
  const { id } = definition.name;
  return ((id.startsWith("__") && id.endsWith("__") && closest(definition, "ClassDef")) || definition).name;
}

/** The `a` of `a.b(c).d`. */
export function headOfChain(expression: Expression): Expression {
  let head = expression;
  while (head.kind === "Attribute" || head.kind === "Call") head = head.kind === "Call" ? head.func : head.value;
  return head;
}

/** The argument that a parameter with this position and name gets. */
export function argumentFor(call: CallSite, position: number, ...names: readonly string[]): Expression | undefined {
  return call.arguments.find(({ keyword = "", equals }, at) => (equals ? names.includes(keyword) : at === position))
    ?.value;
}

export function keywordValue(call: CallSite | undefined, name: string): Expression | undefined {
  return call?.arguments.find(({ keyword }) => keyword === name)?.value;
}

/** Whether a statement stores a value into the target, and does not delete it. */
export function isStoredInto(target: Expression): boolean {
  const store = storeInto(target);
  return store !== undefined && store.kind !== "Delete";
}

/** Among the arguments of a call, which has none for `self` or `cls`. */
export function positionOf(parameter: Parameter): number {
  const { parameters } = parameter.parent;
  return parameters.indexOf(parameter) - Number(["self", "cls"].includes(lastName(parameters[0]?.target) ?? ""));
}
