import { contains } from "../span.js";
import { closest, isStatement, type Node } from "../syntax/node.js";
import type { Binding } from "./bindings.js";
import { isClass, type Variable } from "./scopes.js";

const JUMPS: ReadonlySet<string> = new Set(["return_statement", "raise_statement", "continue_statement"]);

/** For each variable, the blocks that certainly bind it, and the offset from which they have. */
const boundFrom = new WeakMap<Variable, Map<Node, number>>();

/** Whether the variable has a value on every path to `place`, which lies in the variable's own scope. */
export function isCertainlyBound(variable: Variable, place: Node): boolean {
  let offsets = boundFrom.get(variable);
  if (!offsets) boundFrom.set(variable, (offsets = bindingBlocks(variable)));
  for (let node: Node | undefined = place; node; node = node.parent) {
    if ((offsets.get(node) ?? Infinity) <= place.start) return true;
    if (node === variable.scope) break;
  }
  return false;
}

/** Until a class binds a name, it sees the global one. */
export function mayReadOuter(variable: Variable, place: Node): boolean {
  return isClass(variable.scope) && !isCertainlyBound(variable, place);
}

function bindingBlocks({ bindings, scope }: Variable): Map<Node, number> {
  const offsets = new Map<Node, number>();
  const record = (block: Node | undefined, offset: number): void => {
    if (block) offsets.set(block, Math.min(offset, offsets.get(block) ?? Infinity));
  };
  if (bindings.some(({ kind }) => kind === "deletion")) return offsets;
  // A handler deletes its name when it ends.
  const handlers = bindings.filter(({ kind }) => kind === "except");
  for (const binding of handlers.length > 0 ? handlers : bindings) {
    if (binding.kind === "parameter") record(scope, 0);
    record(blockEnteredWith(binding), 0);
    let statement = bindsWhenDone(binding) ? closest(binding.name, isStatement) : undefined;
    while (statement) {
      record(statement.parent, statement.end);
      record(elseAfterTried(statement.parent), 0);
      const outer = closest(statement.parent, isStatement);
      statement = outer && bindsOnEveryPath(outer, offsets) ? outer : undefined;
    }
  }
  return offsets;
}

function blockEnteredWith(binding: Binding): Node | undefined {
  if (binding.kind === "with" || binding.kind === "except") return binding.node.children.at(-1);
  const loop = binding.kind === "loop" ? closest(binding.name, ({ type }) => type.startsWith("for_")) : undefined;
  return loop?.field("body");
}

/** The `else` block of a `try`, which runs only when `block` has run to its end. */
function elseAfterTried(block: Node | undefined): Node | undefined {
  const parts = block?.parentAs("try_statement", "body")?.children;
  return parts?.find(({ type }) => type === "else_clause")?.children.at(-1);
}

function bindsWhenDone(binding: Binding): boolean {
  if (binding.kind === "with") return binding.node.children[0]?.children.every(opensFile) ?? false;
  return ["assignment", "augmented", "import", "definition"].includes(binding.kind);
}

function bindsOnEveryPath(statement: Node, offsets: ReadonlyMap<Node, number>): boolean {
  const blockOf = (part: Node): Node => (part.type === "block" ? part : (part.children.at(-1) ?? part));
  const settles = (part: Node): boolean => offsets.has(blockOf(part)) || endsInJump(blockOf(part));
  const parts = statement.children;
  const last = parts.at(-1) ?? statement;
  switch (statement.type) {
    case "if_statement":
      return last.type === "else_clause" && settles(last) && parts.slice(1).every(settles);
    case "try_statement":
      return parts.every((part) => !["block", "except_clause"].includes(part.type) || settles(part));
    case "with_statement":
      // Any other context manager may swallow an exception and so skip the rest of the block.
      return parts[0]?.children.every(opensFile) ?? false;
    default:
      return false;
  }
}

function opensFile({ children: [value] }: Node): boolean {
  const manager = value?.type === "as_pattern" ? value.children[0] : value;
  return manager?.field("function")?.name === "open";
}

export function endsInJump(block: Node): boolean {
  return block.type === "block" && JUMPS.has(block.children.at(-1)?.type ?? "");
}

/** Whether a run that evaluates `earlier` cannot go straight on to `later`: they are on different branches. */
export function excludes(earlier: Node, later: Node): boolean {
  let branch = earlier;
  for (; branch.parent && !contains(branch.parent, later); branch = branch.parent) {
    if (endsInJump(branch) && branch.parent.type !== "try_statement") return true;
  }
  const fork = branch.parent;
  if (fork?.type === "conditional_expression") return branch !== fork.children[1] && isBranch(fork, later, 1);
  if (fork?.type === "if_statement") return branch !== fork.children[0] && isBranch(fork, later, 0);
  return branch.type === "case_clause";
}

function isBranch(fork: Node, node: Node, conditionIndex: number): boolean {
  return fork.childAround(node) !== fork.children[conditionIndex];
}
