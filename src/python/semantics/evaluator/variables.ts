import { addTo, remembered } from "../../../util/collections.js";
import type * as ast from "../../syntax/nodes.js";
import { closest } from "../../syntax/tree.js";
import { justBefore } from "../../text/span.js";
import type { Binding } from "../binding/bindings.js";
import type { Scope, Variable } from "../binding/scopes.js";
import { isAlwaysEvaluated } from "../flow/control-flow.js";
import { type BindingDefinition, type Body, hasBody, type VariableDefinitions } from "../flow/definitions.js";
import { type Definition, Flow, type Point } from "../flow/flow.js";
import { boundValues } from "./assignments.js";
import { type Change, changeBy, mayAddKey } from "./changes.js";
import { afterEscape, applyChange, forgetKeys, mayAddAnyKey, withAnyKeys } from "./dicts.js";
import { fromStarImport } from "./imports.js";
import type { PythonFile } from "./python-file.js";
import { Derived, Query } from "./query.js";
import { union, unionOf } from "./union.js";
import { known, type Lazy, UNBOUND, type Value, type Values } from "./values.js";

/** Whether an answer follows only the bindings, or also the changes to the dict or list that they give. */
type Follows = "bindings" | "changes";

type Step = BindingDefinition | (Definition & { readonly change: Change });

/** The control flow of one scope, with what the variable holds when that is entered. */
interface ScopeFlow {
  readonly flow: Flow<Step>;
  readonly entry: Lazy;
}

/** The changes to a variable's dict or list, by the scope whose code makes them. */
interface Changes {
  readonly all: readonly Change[];
  readonly escapes: ReadonlySet<ast.Node>;
  readonly byScope: ReadonlyMap<Scope, readonly Change[]>;
  /** The scopes, other than the variable's own, that may take keys out. */
  readonly removing: ReadonlySet<Scope>;
  /** Whether one of those scopes may put in a key that is no string. */
  readonly mayAddAnyKey: boolean;
  /** The flows that have these changes as steps. */
  readonly flows: Map<Scope, ScopeFlow>;
  inFunctions: Lazy | undefined;
}

const UNBOUND_ONLY = known([UNBOUND]);

/**
 * What one variable holds at each place. Its bindings are enough to tell what kind of value that is. Only for a dict
 * does it also follow the uses that change the keys.
 */
export class VariableValues {
  private readonly bindingQueries = new Map<Binding, Lazy>();
  private readonly pointQueries = new Map<Point<Step>, Lazy>();
  private readonly flows = new Map<Scope, ScopeFlow>();
  /** What it holds when a function is entered, which is the same for all of them. */
  private inFunctions: Lazy | undefined = undefined;
  /** What any binding gives it, and what those in other scopes give it. */
  private everBound: Lazy | undefined = undefined;
  private reboundByCalls: Lazy | undefined = undefined;
  private knownChanges: Derived<Changes> | undefined = undefined;
  private mayGainKeys: boolean | undefined = undefined;

  constructor(
    private readonly python: PythonFile,
    private readonly variable: Variable,
    private readonly definitions: VariableDefinitions,
  ) {}

  /** The values just before `place` is evaluated, with `unbound` if it may have none. */
  at(place: ast.Node): Values {
    const bound = this.read(place, "bindings");
    const values = bound.some((value) => this.mayChange(value)) ? this.withChanges(place) : bound;
    return this.definitions.mayBeDeletedByHandler(place) ? union(values, [UNBOUND]) : values;
  }

  /** The values for code that runs at another time, such as that which reads it as an attribute. */
  fromOutside(): Values {
    const { scope } = this.variable;
    if (!hasBody(scope)) return afterEscape(this.ever());
    const own = this.flowIn(scope, "bindings");
    return afterEscape(union(this.valuesAt(own, own.flow.atEnd()), this.rebound()));
  }

  private mayChange(value: Value): boolean {
    if (value.kind === "dict" || value.kind === "sequence") return value.type !== "tuple";
    if (value.kind !== "unknown" && value.kind !== "instance") return false;
    const { name, scope } = this.variable;
    return (
      value.keys !== undefined || (this.mayGainKeys ??= this.python.syntax.occurrencesOf(name, scope).some(mayAddKey))
    );
  }

  private withChanges(place: ast.Node): Values {
    const { all, escapes, removing, mayAddAnyKey } = this.changes;
    const { scope } = this.definitions.runningAt(place);
    let values = this.read(place, "changes");
    // The flow has the `del d[key]` of this scope, but one in another function may have run at any time.
    const removersInFlow = removing.has(scope) && hasBody(scope) ? 1 : 0;
    if (removing.size > removersInFlow) values = forgetKeys(values);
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

  private read(node: ast.Node, follows: Follows): Values {
    const { scope, place } = this.definitions.runningAt(node);
    const isStill = !this.definitions.mayDefineIn(scope) && !(follows === "changes" && this.changes.byScope.has(scope));
    const running = hasBody(scope) && !isStill ? this.flowIn(scope, follows) : undefined;
    const own = running ? this.valuesAt(running, running.flow.at(place)) : this.entryOf(scope, follows).read();
    if (this.definitions.isUnordered) return union(own, this.ever());
    if (scope === this.variable.scope) return union(own, this.rebound());
    // In `global x; x = 1; yield; use(x)`, other code may have bound `x` again by the time of the use.
    return this.definitions.bindingsByScope.has(scope) ? union(own, this.ever()) : own;
  }

  private valuesAt(running: ScopeFlow, point: Point<Step>): Values {
    if (point === running.flow.entry) return running.entry.read();
    return remembered(this.pointQueries, point, () => new Query(() => this.evaluateAt(running, point))).read();
  }

  private evaluateAt(running: ScopeFlow, point: Point<Step>): Values {
    const before = (): Values => unionOf(point.predecessors(), (it) => this.valuesAt(running, it));
    const step = point.definition;
    if (!step) return before();
    const skipped = step.isConditional ? before() : [];
    if ("change" in step) return union(skipped, applyChange(this.python, step.change, before()));
    return union(skipped, step.binding ? this.queryOf(step.binding).read() : this.fromStar(step.node));
  }

  private flowIn(scope: Body, follows: Follows): ScopeFlow {
    return remembered(follows === "changes" ? this.changes.flows : this.flows, scope, () => {
      const changes = follows === "changes" ? (this.changes.byScope.get(scope) ?? []) : [];
      const steps = [...this.definitions.definitionsIn(scope), ...changes.map(asStep)];
      return { flow: new Flow(this.python.local, scope.body, steps), entry: this.entryOf(scope, follows) };
    });
  }

  private entryOf(scope: Scope, follows: Follows): Lazy {
    const owner = this.variable.scope;
    const { bindingsByScope, parameter } = this.definitions;
    if (!hasBody(owner)) {
      const mayBeUnbound = (bindingsByScope.get(owner) ?? []).every(({ by }) => by.kind === "NamedExpr");
      return { read: () => union(this.ever(), mayBeUnbound ? [UNBOUND] : []) };
    }
    if (scope === owner) return parameter ? this.queryOf(parameter) : UNBOUND_ONLY;
    const query = (): Lazy => new Query(() => this.atAnyTime(owner, follows));
    return follows === "changes" ? (this.changes.inFunctions ??= query()) : (this.inFunctions ??= query());
  }

  /** A function may run at any time, but the keys that count are those of a dict that is fully set up. */
  private atAnyTime(owner: Body, follows: Follows): Values {
    const own = this.flowIn(owner, follows);
    const bound = this.valuesAt(own, own.flow.anywhere()).filter(({ kind }) => kind !== "unbound");
    const isSetUpAtOnce =
      this.variable.bindings.length === 1 && !(follows === "changes" && this.changes.byScope.has(owner));
    const meanwhile = isSetUpAtOnce ? bound : forgetKeys(bound);
    return union(union(this.valuesAt(own, own.flow.atEnd()), meanwhile), this.rebound());
  }

  private fromStar(node: ast.ImportFrom): Values {
    return fromStarImport(this.python, node, this.variable.name).filter(({ kind }) => kind !== "unbound");
  }

  private queryOf(binding: Binding): Lazy {
    return remembered(this.bindingQueries, binding, () => new Query(() => boundValues(this.python, binding)));
  }

  private ever(): Values {
    const { scope, bindings } = this.variable;
    const values = (this.everBound ??= this.joined(bindings)).read();
    const stars = scope.kind === "Module" ? this.definitions.laterStarImports : [];
    return stars.reduce((all, node) => union(all, this.fromStar(node)), values);
  }

  private rebound(): Values {
    const { scope, bindings } = this.variable;
    if (!this.definitions.isReboundElsewhere) return [];
    this.reboundByCalls ??= this.joined(bindings.filter((it) => this.python.scopes.scopeOfBinding(it) !== scope));
    return this.reboundByCalls.read();
  }

  private joined(bindings: readonly Binding[]): Lazy {
    return new Query(() => afterEscape(unionOf(bindings, (binding) => this.queryOf(binding).read())));
  }

  private get changes(): Changes {
    return (this.knownChanges ??= new Derived(() => this.readChanges())).read();
  }

  private readChanges(): Changes {
    const { python, variable } = this;
    const all = python.scopes.usesOf(variable).flatMap((use) => changeBy(python, use) ?? []);
    const byScope = new Map<Scope, Change[]>();
    const removing = new Set([...this.definitions.bindingsByScope.keys()].filter((scope) => scope !== variable.scope));
    let mayAdd = false;
    for (const change of all) {
      const { scope: running, place } = this.definitions.runningAt(change.use);
      // The statements of a class body are no part of the flow around it.
      const scope = place === change.use ? running : (place as ast.ClassDef);
      addTo(byScope, scope, change);
      if (scope === variable.scope) continue;
      if (change.kind === "remove" || change.kind === "escape") removing.add(scope);
      mayAdd ||= mayAddAnyKey(python, change);
    }
    const escapes = new Set(all.flatMap(({ kind, use }) => (kind === "escape" ? use : [])));
    return { all, escapes, byScope, removing, mayAddAnyKey: mayAdd, flows: new Map(), inFunctions: undefined };
  }
}

function asStep(change: Change): Step {
  return {
    change,
    node: change.use,
    // In `d = dict(d, x=d.pop(0))` the change comes before the binding, which is at the statement's very end.
    at: justBefore(change.node.end),
    isConditional: change.kind === "store" && !isAlwaysEvaluated(change.node),
  };
}
