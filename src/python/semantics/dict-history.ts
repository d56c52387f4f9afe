import { firstIndexWhere } from "../span.js";
import type { Node } from "../syntax/node.js";
import { type Change, changeByBinding, changeByUse } from "./dict-changes.js";
import { excludes } from "./flow.js";
import type { Key } from "./keys.js";
import type { PythonFile } from "./python-file.js";
import type { Variable } from "./scopes.js";

/** The changes to one variable, in the order of the source, by the scope that makes them. */
interface History {
  readonly byScope: ReadonlyMap<Node, readonly Change[]>;
  /** The scopes, other than the variable's own, that may take keys out. */
  readonly meddlers: ReadonlySet<Node>;
}

// Keeps the cost of a call constant, however often its dict changes.
const MAX_LOOK_BACK = 64;

const histories = new WeakMap<Variable, History>();

/** Non-string keys that were put into the variable `use`, and that nothing may have taken out since. */
export function nonStringKeysHeldBy(python: PythonFile, use: Node): Key[] {
  const variable = python.scopes.variableOf(use);
  if (!variable || python.scopes.mayBeOverwritten(variable)) return [];
  let history = histories.get(variable);
  if (!history) histories.set(variable, (history = historyOf(python, variable)));

  const scope = runningScope(python, use);
  const local = history.byScope.get(scope) ?? [];
  const count = firstIndexWhere(local, ({ node }) => node.end > use.start);
  const changes = local.slice(Math.max(0, count - MAX_LOOK_BACK), count).filter(({ node }) => !excludes(node, use));
  if (history.meddlers.size > (history.meddlers.has(scope) ? 1 : 0)) return [];
  // A function runs after the scope around it has set the dict up.
  if (scope !== variable.scope && count <= MAX_LOOK_BACK) {
    changes.unshift(...(history.byScope.get(variable.scope) ?? []).slice(-MAX_LOOK_BACK));
  }
  return survivors(changes);
}

function survivors(changes: readonly Change[]): Key[] {
  const removed = new Set<string>();
  const keys: Key[] = [];
  for (const { adds = [], removes } of changes.toReversed()) {
    keys.unshift(...adds.slice(0, MAX_LOOK_BACK).filter((key) => !removed.has(identityOf(key))));
    if (removes === "any") break;
    if (removes) removed.add(identityOf(removes));
  }
  return keys;
}

/** `1`, `1.0` and `True` are one key. */
function identityOf(key: Key): string {
  if (key.kind === "bytes") return `b"${key.text}"`;
  const { bare } = key.node;
  const number = bare.type === "true" ? 1 : bare.type === "false" ? 0 : Number(bare.text.replaceAll("_", ""));
  return Number.isNaN(number) ? bare.text.replaceAll(" ", "").replaceAll("'", '"') : String(number);
}

/** A comprehension or a class body runs where it stands, and a function runs later. */
function runningScope({ scopes }: PythonFile, node: Node): Node {
  let scope = scopes.scopeOf(node);
  while (scope.parent && scope.type !== "function_definition" && scope.type !== "lambda") {
    if (node.name !== undefined && scopes.memberOf(scope, node.name)) break;
    scope = scopes.scopeOf(scope);
  }
  return scope;
}

function historyOf(python: PythonFile, variable: Variable): History {
  const byScope = new Map<Node, Change[]>();
  const meddlers = new Set<Node>();
  const record = (name: Node, change: Change | undefined, owner?: Node): void => {
    if (!change) return;
    const scope = owner ?? runningScope(python, name);
    if (!byScope.has(scope)) byScope.set(scope, []);
    byScope.get(scope)?.push(change);
    if (change.removes && scope !== variable.scope) meddlers.add(scope);
  };
  for (const binding of variable.bindings) {
    record(binding.name, changeByBinding(python, binding), binding.kind === "parameter" ? binding.owner : undefined);
  }
  for (const use of variable.uses) record(use, changeByUse(python, use.wrapped));
  for (const changes of byScope.values()) changes.sort((a, b) => a.node.end - b.node.end);
  return { byScope, meddlers };
}
