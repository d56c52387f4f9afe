import { contains, startingIn } from "../../span.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, statementOf } from "../../syntax/tree.js";
import { type Binding, bindingOf, isTypeParameter } from "../binding/bindings.js";
import type { PythonFile } from "./python-file.js";
import type { Scope, Variable } from "../binding/scopes.js";
import { areAll, known, type Lazy, UNBOUND, unknown, type Value, type Values } from "./values.js";
import { boundValues } from "./assignments.js";
import { Query } from "./query.js";
import { type Change, changeBy, isAlwaysEvaluated, mayAddKey } from "./changes.js";
import { applyChange, forgetKeys, mayAddAnyKey, afterEscape, withAnyKeys } from "./dicts.js";
import { type Definition, Flow } from "./flow.js";
import { fromStarImport } from "./imports.js";
import { union, unionOf } from "./union.js";

type Body = ast.Module | ast.FunctionDef | ast.ClassDef;

/** The changes to a variable's dict or list, by the scope whose code makes them. */
interface Changes {
  readonly all: readonly Change[];
  readonly escapes: ReadonlySet<ast.Node>;
  readonly byScope: ReadonlyMap<Scope, readonly Change[]>;
  /** The scopes, other than the variable's own, that may take keys out. */
  readonly removing: ReadonlySet<Scope>;
  /** Whether one of those scopes may put in a key that is no string. */
  readonly mayAddAnyKey: boolean;
}

const BOUND: Values = [unknown("was not evaluated")];
const UNBOUND_ONLY = known([UNBOUND]);

/**
 * What one variable holds at each place. Its bindings are enough to tell what kind of value that is. Only for a dict
 * does it also follow the uses that change the keys.
 */
export class VariableValues {
  private readonly bindingsByScope = new Map<Scope, Binding[]>();
  private readonly bindingQueries = new Map<Binding, Lazy>();
  private readonly flows = { bindings: new Map<Scope, Flow>(), changes: new Map<Scope, Flow>() };
  private readonly handlers: readonly ast.Node[];
  /** What any binding gives it, and what those in other scopes give it. */
  private everBound: Lazy | undefined;
  private reboundByCalls: Lazy | undefined;
  private boundFlow: Flow | undefined;
  private knownChanges: Changes | undefined;
  private mayGainKeys: boolean | undefined;

  constructor(
    private readonly python: PythonFile,
    private readonly variable: Variable,
  ) {
    for (const binding of variable.bindings) {
      const scope = python.scopes.scopeOfBinding(binding);
      if (!this.bindingsByScope.get(scope)?.push(binding)) this.bindingsByScope.set(scope, [binding]);
    }
    this.handlers = variable.bindings.flatMap(({ by }) => (by.kind === "ExceptHandler" ? by : []));
  }

  /** The values just before `place` is evaluated, with `unbound` if it may have none. */
  at(place: ast.Node): Values {
    const bound = this.read(place, "bindings");
    const values = bound.some((value) => this.mayChange(value)) ? this.withChanges(place) : bound;
    return this.handlers.length > 0 && this.mayBeDeletedAt(place) ? union(values, [UNBOUND]) : values;
  }

  /** It evaluates no binding, so it is cheap, and counts one that seems unable to finish. */
  mayBeBoundAt(place: ast.Node): boolean {
    const { scope } = this.variable;
    if (!hasBody(scope) || this.python.scopes.mayBeReboundByCall(this.variable)) return true;
    this.boundFlow ??= new Flow(
      this.python,
      scope.body,
      this.definitionsIn(scope)
        .map((it) => {
          const isDeletion = it.node.kind === "Name" && bindingOf(it.node)?.by.kind === "Delete";
          return { ...it, valuesAfter: () => (isDeletion ? [UNBOUND] : BOUND) };
        })
        .sort((a, b) => a.node.start - b.node.start),
      this.variable.bindings.some(isBoundOnEntry) ? known(BOUND) : UNBOUND_ONLY,
    );
    return !areAll(this.boundFlow.at(place).read(), ({ kind }) => kind === "unbound");
  }

  /** The values for code that runs at another time, such as that which reads it as an attribute. */
  fromOutside(): Values {
    const { scope } = this.variable;
    return afterEscape(
      hasBody(scope) ? union(this.flowIn(scope, "bindings").atEnd().read(), this.rebound()) : this.ever(),
    );
  }

  /** A handler deletes its name when it ends. */
  private mayBeDeletedAt(place: ast.Node): boolean {
    const index = this.handlers.findLastIndex((handler) => contains(handler, place));
    const [around, next] = [this.handlers[index], this.handlers[index + 1]];
    return !around || (next !== undefined && contains(around, next));
  }

  private mayChange(value: Value): boolean {
    if (value.kind === "dict" || value.kind === "sequence") return value.type !== "tuple";
    if (value.kind !== "unknown" && value.kind !== "instance") return false;
    const { name, scope } = this.variable;
    return (
      value.keys !== undefined ||
      (this.mayGainKeys ??= startingIn(this.python.syntax.occurrencesOf(name), scope).some(mayAddKey))
    );
  }

  private withChanges(place: ast.Node): Values {
    const { all, escapes, removing, mayAddAnyKey } = this.changes;
    const { scope } = this.runningAt(place);
    let values = this.read(place, "changes");
    if (removing.size > (removing.has(scope) && hasBody(scope) ? 1 : 0)) values = forgetKeys(values);
    if (mayAddAnyKey) values = withAnyKeys(values);
    if (all.length > 0) values = values.map((it) => (it.kind === "sequence" ? { ...it, mayHaveChanged: true } : it));
    return escapes.has(place) && this.mayChangeAfter(place) ? afterEscape(values) : values;
  }

  /** For `alias = d`: whether `alias` can see a change that is made through `d`. */
  private mayChangeAfter(place: ast.Node): boolean {
    const { all, byScope } = this.changes;
    const isAugmentedLater = this.variable.bindings.at(-1)?.by.kind === "AugAssign";
    const isRepeated = all.length > 1 && closest(place, "For", "While") !== undefined;
    return all.at(-1)?.use !== place || byScope.size > 1 || isAugmentedLater || isRepeated;
  }

  private read(node: ast.Node, follows: "bindings" | "changes"): Values {
    const { scope, place } = this.runningAt(node);
    const own = hasBody(scope) ? this.flowIn(scope, follows).at(place).read() : this.entryOf(scope, follows).read();
    if (this.python.isNotebook && this.variable.scope.kind === "Module") return union(own, this.ever());
    if (scope === this.variable.scope) return union(own, this.rebound());
    // Between a binding here and this place, the variable's own scope may have gone on: this may be a generator.
    return this.bindingsByScope.has(scope) ? union(own, this.ever()) : own;
  }

  /** The scope whose control flow leads to `node`. A class body or a list comprehension runs where it stands. */
  private runningAt(node: ast.Node): { scope: Scope; place: ast.Node } {
    let place = node;
    let scope = this.python.scopes.scopeOf(node);
    while (scope !== this.variable.scope && (scope.kind === "ClassDef" || scope.kind.endsWith("Comp"))) {
      if (scope.kind === "ClassDef") place = scope;
      scope = this.python.scopes.scopeOf(scope);
    }
    return { scope, place };
  }

  private flowIn(scope: Body, follows: "bindings" | "changes"): Flow {
    let flow = this.flows[follows].get(scope);
    if (flow) return flow;
    const definitions = [
      ...this.definitionsIn(scope),
      ...(follows === "changes" ? (this.changes.byScope.get(scope) ?? []) : []).map((it) => this.definitionBy(it)),
    ].sort((a, b) => a.node.start - b.node.start);
    flow = new Flow(this.python, scope.body, definitions, this.entryOf(scope, follows));
    this.flows[follows].set(scope, flow);
    return flow;
  }

  private entryOf(scope: Scope, follows: "bindings" | "changes"): Lazy {
    const owner = this.variable.scope;
    const bindings = this.bindingsByScope.get(owner) ?? [];
    if (!hasBody(owner)) {
      const mayBeUnbound = bindings.every(({ by }) => by.kind === "NamedExpr");
      return { read: () => union(this.ever(), mayBeUnbound ? [UNBOUND] : []) };
    }
    if (scope === owner) {
      const parameter = bindings.find(isBoundOnEntry);
      return parameter ? this.queryOf(parameter) : UNBOUND_ONLY;
    }
    // A function may run at any time, but the keys that count are those of a dict that is fully set up.
    return new Query(() => {
      const flow = this.flowIn(owner, follows);
      const atAnyTime = forgetKeys(flow.anywhere().read()).filter(({ kind }) => kind !== "unbound");
      return union(union(flow.atEnd().read(), atAnyTime), this.rebound());
    });
  }

  private definitionsIn(scope: Body): Definition[] {
    const bindings = (this.bindingsByScope.get(scope) ?? []).filter(
      (binding) => !isBoundOnEntry(binding) && !(binding.by.kind === "AnnAssign" && !binding.by.value),
    );
    const stars = this.laterStarImports.filter((node) => this.python.scopes.scopeOf(node) === scope);
    return [
      ...bindings.map((binding, index): Definition => {
        const query = this.queryOf(binding);
        return {
          node: binding.name,
          ...timingOf(binding, bindings[index - 1], bindings[index + 1]),
          valuesAfter: () => query.read(),
        };
      }),
      ...stars.map((node): Definition => {
        return { node, at: node.end, isConditional: true, valuesAfter: () => this.fromStar(node) };
      }),
    ];
  }

  private get laterStarImports(): ast.ImportFrom[] {
    const first = this.variable.bindings[0]?.name.start ?? 0;
    return this.python.scopes.starImports.filter(({ start }) => start > first);
  }

  private fromStar(node: ast.ImportFrom): Values {
    return fromStarImport(this.python, node, this.variable.name).filter(({ kind }) => kind !== "unbound");
  }

  private definitionBy(change: Change): Definition {
    const valuesAfter = (before: Lazy): Values => applyChange(this.python, change, before.read());
    // In `d = dict(d, x=d.pop(0))` the change comes before the binding, which is at the statement's very end.
    return {
      node: change.use,
      at: change.node.end - 0.5,
      isConditional: change.kind === "store" && !isAlwaysEvaluated(change.node),
      valuesAfter,
    };
  }

  private queryOf(binding: Binding): Lazy {
    let query = this.bindingQueries.get(binding);
    if (!query) this.bindingQueries.set(binding, (query = new Query(() => boundValues(this.python, binding))));
    return query;
  }

  private ever(): Values {
    const { scope, bindings } = this.variable;
    const values = (this.everBound ??= this.joined(bindings)).read();
    return scope.kind === "Module"
      ? union(
          values,
          unionOf(this.laterStarImports, (node) => this.fromStar(node)),
        )
      : values;
  }

  private rebound(): Values {
    const { scope, bindings } = this.variable;
    if (this.bindingsByScope.size === 1 && this.bindingsByScope.has(scope)) return [];
    this.reboundByCalls ??= this.joined(bindings.filter((it) => this.python.scopes.scopeOfBinding(it) !== scope));
    return this.reboundByCalls.read();
  }

  private joined(bindings: readonly Binding[]): Lazy {
    return new Query(() => afterEscape(unionOf(bindings, (binding) => this.queryOf(binding).read())));
  }

  private get changes(): Changes {
    if (this.knownChanges) return this.knownChanges;
    const { python, variable } = this;
    const all = python.scopes.usesOf(variable).flatMap((use) => changeBy(python, use) ?? []);
    const byScope = new Map<Scope, Change[]>();
    const removing = new Set([...this.bindingsByScope.keys()].filter((scope) => scope !== variable.scope));
    let mayAdd = false;
    for (const change of all) {
      const { scope: running, place } = this.runningAt(change.use);
      // The statements of a class body are no part of the flow around it.
      const scope = place === change.use ? running : (place as ast.ClassDef);
      if (!byScope.get(scope)?.push(change)) byScope.set(scope, [change]);
      if (scope === variable.scope) continue;
      if (change.kind === "remove" || change.kind === "escape") removing.add(scope);
      mayAdd ||= mayAddAnyKey(python, change);
    }
    const escapes = new Set(all.flatMap(({ kind, use }) => (kind === "escape" ? use : [])));
    return (this.knownChanges = { all, escapes, byScope, removing, mayAddAnyKey: mayAdd });
  }
}

function hasBody(scope: Scope): scope is Body {
  return scope.kind === "Module" || scope.kind === "FunctionDef" || scope.kind === "ClassDef";
}

function isBoundOnEntry(binding: Binding): boolean {
  return binding.by.kind === "Parameter" || isTypeParameter(binding);
}

/** When the binding happens within its statement. The others are the variable's bindings before and after it. */
function timingOf(
  { name, by }: Binding,
  ...neighbours: (Binding | undefined)[]
): Pick<Definition, "at" | "isConditional"> {
  if (by.kind !== "NamedExpr") {
    const isInHeader = by.kind === "WithItem" || by.kind === "MatchCase" || by.kind === "ExceptHandler";
    return { at: isInHeader || by.kind === "Delete" ? name.end : by.end, isConditional: by.kind === "MatchCase" };
  }
  const statement = statementOf(by) ?? by;
  const isAlone = !neighbours.some((other) => other && statementOf(other.name) === statement);
  // Otherwise it may have happened anywhere in its statement: `[y for x in z if (y := x)]`.
  const isInOrder = isAlone && isAlwaysEvaluated(by) && !hasTargetBeforeValue(statement);
  return isInOrder ? { at: by.end, isConditional: false } : { at: statement.start, isConditional: true };
}

/** `table[key] = (key := next_key())` reads `key` after it binds it. */
function hasTargetBeforeValue(statement: ast.Node): boolean {
  if (statement.kind === "Assign") return statement.targets.some(({ kind }) => kind !== "Name");
  return statement.kind === "AnnAssign" && statement.target.kind !== "Name";
}
