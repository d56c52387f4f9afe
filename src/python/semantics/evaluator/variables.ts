// What a variable holds at each place.
import { groupBy, onlyItem, remembered } from "../../../util/collections.js";
import type * as ast from "../../syntax/nodes.js";
import { BUILTIN_NAMES } from "../../language/builtins.js";
import { closest } from "../../syntax/tree.js";
import { justBefore } from "../../text/span.js";
import type { Binding } from "../binding/bindings.js";
import type { Scope, Variable } from "../binding/scopes.js";
import { isAlwaysEvaluated } from "../flow/control-flow.js";
import { type BindingDefinition, type Body, hasBody, type VariableDefinitions } from "../flow/definitions.js";
import { type Definition, Flow, type Point } from "../flow/flow.js";
import { boundValues } from "./assignments.js";
import { applyChange, type Change, changeBy, mayAddAnyKey, mayGainKeys } from "./changes.js";
import { afterEscape, forgetKeys, withAnyKeys } from "./dicts.js";
import { fromStarImport, fromStarImports } from "./imports.js";
import type { PythonFile } from "./python-file.js";
import { Query } from "./query.js";
import { holdsKeys, union, unionOf } from "./union.js";
import { isBound, type Lazy, UNBOUND, type Value, type Values } from "./values.js";

/** A name that a class body has not bound yet falls back to the module, and one of the module to the builtin. */
export function valuesOfVariable(python: PythonFile, variable: Variable, place: ast.Node): Values {
  const { name, scope } = variable;
  const values = valuesAt(python, variable, place);
  if (values.every(isBound)) return values;
  const bound = values.filter(isBound);
  if (scope.kind !== "ClassDef" && scope.kind !== "Module") return bound;
  const global = scope.kind === "ClassDef" ? python.scopes.globalNamed(name) : undefined;
  if (global) return union(bound, valuesOfVariable(python, global, place));
  const mayBeOutside = BUILTIN_NAMES.has(name) || python.scopes.starImports.length > 0;
  return mayBeOutside ? union(bound, valuesOfUnbound(python, name)) : bound;
}

/** For a name that the module does not bind: a builtin, or what a star import brings. */
export function valuesOfUnbound(python: PythonFile, name: string): Values {
  const builtin: Values = [{ kind: "external", name }];
  if (!python.followsImports || python.scopes.starImports.length === 0 || name === "super") return builtin;
  return unionOf(python.solve(name, fromStarImports), (value) => (isBound(value) ? [value] : builtin));
}

/**
 * The values just before `place` is evaluated, with `unbound` if it may have none. The bindings are enough to tell
 * what kind of value that is. Only for a dict or a list are the uses that change it followed too.
 */
export function valuesAt(python: PythonFile, variable: Variable, place: ast.Node): Values {
  // `self`, and any other parameter that is never assigned, needs no history.
  const only = onlyItem(variable.bindings);
  const given = only?.by.kind === "Parameter" ? python.solve(only, boundValues) : undefined;
  if (given && !given.some((it) => mayChange(python, variable, it))) return given;
  const history = python.derived(variable, historyOfBindings);
  const bound = history.at(place);
  const values = bound.some((it) => mayChange(python, variable, it)) ? withChanges(python, variable, place) : bound;
  return history.definitions.mayBeDeletedByHandler(place) ? union(values, [UNBOUND]) : values;
}

/** The values for code that runs at another time, such as that which reads it as an attribute. */
export function valuesFromOutside(python: PythonFile, variable: Variable): Values {
  return afterEscape(python.derived(variable, historyOfBindings).atEnd());
}

function mayChange(python: PythonFile, variable: Variable, value: Value): boolean {
  if (value.kind === "dict" || value.kind === "sequence") return value.type !== "tuple";
  return holdsKeys(value) && (value.keys !== undefined || python.derived(variable, mayGainKeys));
}

function withChanges(python: PythonFile, variable: Variable, place: ast.Node): Values {
  const { history, isChanged, shared, removing, mayGainAnyKey } = python.derived(variable, changesTo);
  const { scope } = history.definitions.runningAt(place);
  let values = history.at(place);
  // The flow has the `del d[key]` of this scope, but one in another function may have run at any time.
  const removersInFlow = removing.has(scope) && hasBody(scope) ? 1 : 0;
  if (removing.size > removersInFlow) values = forgetKeys(values);
  if (mayGainAnyKey) values = withAnyKeys(values);
  if (isChanged) values = values.map((it) => (it.kind === "sequence" ? { ...it, mayHaveChanged: true } : it));
  return shared.has(place) ? afterEscape(values) : values;
}

/** The changes to a variable's dict or list. */
interface Changes {
  readonly history: History;
  readonly isChanged: boolean;
  /** The `d` of each `alias = d`, if `alias` can see a change that is made through `d`. */
  readonly shared: ReadonlySet<ast.Node>;
  /** The scopes, other than the variable's own, that may take keys out. */
  readonly removing: ReadonlySet<Scope>;
  /** Whether one of those scopes may put in a key that is no string. */
  readonly mayGainAnyKey: boolean;
}

function changesTo(python: PythonFile, variable: Variable): Changes {
  const definitions = python.definitionsOf(variable);
  const all = python.scopes.usesOf(variable).flatMap((use) => stepAt(python, use) ?? []);
  const byScope = groupBy(all, ({ node }) => {
    const { scope, place } = definitions.runningAt(node);
    // The statements of a class body are no part of the flow around it.
    return place.kind === "ClassDef" ? place : scope;
  });
  const others = [...byScope].filter(([scope]) => scope !== variable.scope);
  const removes = ({ change }: ChangeStep): boolean => change.kind === "remove" || change.kind === "escape";
  const removing = new Set([
    ...definitions.elsewhere.map((binding) => python.scopes.scopeOfBinding(binding)),
    ...others.flatMap(([scope, steps]) => (steps.some(removes) ? scope : [])),
  ]);
  const isAugmentedLater = variable.bindings.at(-1)?.by.kind === "AugAssign";
  const mayChangeAfter = (step: ChangeStep): boolean =>
    step !== all.at(-1) ||
    byScope.size > 1 ||
    isAugmentedLater ||
    (all.length > 1 && !!closest(step.node, "For", "While"));
  return {
    history: new History(python, definitions, byScope),
    isChanged: all.length > 0,
    shared: new Set(all.filter((it) => it.change.kind === "escape" && mayChangeAfter(it)).map(({ node }) => node)),
    removing,
    mayGainAnyKey: others.some(([, steps]) => steps.some(({ change }) => mayAddAnyKey(python, change))),
  };
}

type ChangeStep = Definition & { readonly change: Change };
type Step = BindingDefinition | ChangeStep;

function stepAt(python: PythonFile, use: ast.Name): ChangeStep | undefined {
  const change = changeBy(python, use);
  if (!change) return undefined;
  const isConditional = change.kind === "store" && !isAlwaysEvaluated(change.node);
  // In `d = dict(d, x=d.pop(0))` the change comes before the binding, which is at the statement's very end.
  return { change, node: use, at: justBefore(change.node.end), isConditional };
}

function historyOfBindings(python: PythonFile, variable: Variable): History {
  return new History(python, python.definitionsOf(variable));
}

/** The values of one variable along the control flow, in which its bindings and the given changes are steps. */
class History {
  private readonly flows = new Map<Body, Flow<Step>>();
  private readonly points = new Map<Point<Step>, Lazy>();
  /** What it holds when a function is entered, which is the same for all of them. */
  private inFunctions: Lazy | undefined = undefined;

  constructor(
    private readonly python: PythonFile,
    readonly definitions: VariableDefinitions,
    private readonly changes?: ReadonlyMap<Scope, readonly ChangeStep[]>,
  ) {}

  at(node: ast.Node): Values {
    const { definitions } = this;
    const { scope, place } = definitions.runningAt(node);
    const hasSteps = hasBody(scope) && (definitions.mayDefineIn(scope) || this.changes?.has(scope));
    const own = hasSteps ? this.atPoint(scope, this.flowIn(scope).at(place)) : this.onEntry(scope);
    if (definitions.isUnordered) return union(own, this.ever());
    if (scope === definitions.variable.scope) return union(own, this.givenBy(definitions.elsewhere));
    // In `global x; x = 1; yield; use(x)`, other code may have bound `x` again by the time of the use.
    return definitions.bindingsByScope.has(scope) ? union(own, this.ever()) : own;
  }

  /** Once the variable's own scope has run. */
  atEnd(meanwhile: Values = []): Values {
    const { variable, elsewhere } = this.definitions;
    if (!hasBody(variable.scope)) return this.ever();
    const last = this.atPoint(variable.scope, this.flowIn(variable.scope).atEnd());
    return union(union(last, meanwhile), this.givenBy(elsewhere));
  }

  private atPoint(scope: Body, point: Point<Step>): Values {
    if (point === this.flowIn(scope).entry) return this.onEntry(scope);
    return remembered(this.points, point, () => new Query(() => this.evaluate(scope, point))).read();
  }

  private evaluate(scope: Body, point: Point<Step>): Values {
    const { python, definitions } = this;
    const before = (): Values => unionOf(point.predecessors(), (it) => this.atPoint(scope, it));
    const step = point.definition;
    if (!step) return before();
    const skipped = step.isConditional ? before() : [];
    if ("change" in step) return union(skipped, applyChange(python, step.change, before()));
    if (step.binding) return union(skipped, python.solve(step.binding, boundValues));
    return union(skipped, fromStarImport(python, step.node, definitions.variable.name));
  }

  private flowIn(scope: Body): Flow<Step> {
    const { python, definitions } = this;
    const changes = this.changes?.get(scope);
    if (!changes) return definitions.flowIn(scope);
    const steps = (): Step[] => [...definitions.definitionsIn(scope), ...changes];
    return remembered(this.flows, scope, () => new Flow(python.local, scope.body, steps()));
  }

  private onEntry(scope: Scope): Values {
    const { variable, bindingsByScope, parameter } = this.definitions;
    const owner = variable.scope;
    if (!hasBody(owner)) {
      const mayBeUnbound = (bindingsByScope.get(owner) ?? []).every(({ by }) => by.kind === "NamedExpr");
      return union(this.ever(), mayBeUnbound ? [UNBOUND] : []);
    }
    if (scope === owner) return parameter ? this.python.solve(parameter, boundValues) : [UNBOUND];
    const sole = this.changes?.has(owner) ? undefined : this.definitions.soleBinding;
    if (sole) return this.python.solve(sole, boundValues);
    return (this.inFunctions ??= new Query(() => this.atAnyTime(owner))).read();
  }

  /** A function may run at any time, but the keys that count are those of a dict that is fully set up. */
  private atAnyTime(owner: Body): Values {
    const bound = this.atPoint(owner, this.flowIn(owner).anywhere()).filter(isBound);
    const isSetUpAtOnce = this.definitions.variable.bindings.length === 1 && !this.changes?.has(owner);
    return this.atEnd(isSetUpAtOnce ? bound : forgetKeys(bound));
  }

  private ever(): Values {
    const { variable, laterStarImports } = this.definitions;
    const stars = variable.scope.kind === "Module" ? laterStarImports : [];
    const starred = unionOf(stars, (node) => fromStarImport(this.python, node, variable.name));
    return union(this.givenBy(variable.bindings), starred);
  }

  private givenBy(bindings: readonly Binding[]): Values {
    return bindings.length > 0 ? this.python.solve(bindings, valuesOfAny) : [];
  }
}

function valuesOfAny(python: PythonFile, bindings: readonly Binding[]): Values {
  return afterEscape(unionOf(bindings, (binding) => python.solve(binding, boundValues)));
}
