// The bindings of a variable as steps of control flow, and which of them reach a place.
import { groupBy, onlyItem, remembered } from "../../../util/collections.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { statementOf } from "../../syntax/tree.js";
import { type Binding, isTypeParameter } from "../binding/bindings.js";
import type { Scope, Scopes, Variable } from "../binding/scopes.js";
import { type FlowFacts, isAlwaysEvaluated } from "./control-flow.js";
import { type Definition, Flow } from "./flow.js";

/** A scope that has statements. */
export type Body = ast.Module | ast.FunctionDef | ast.ClassDef;

/** A binding, or a `from m import *` that may bind the name. */
export type BindingDefinition = Definition &
  ({ readonly binding: Binding } | { readonly binding?: undefined; readonly node: ast.ImportFrom });

/** The bindings from which a variable may have its value at one place. */
export interface Reaching {
  /** In the order of the source. For `x += y`, ask again at its `name` to see what it adds to. */
  readonly bindings: readonly Binding[];
  /** Whether some path leads here with no binding, or after a `del`. */
  readonly mayBeUnbound: boolean;
  /**
   * Whether code outside this scope's control flow may give the value: the variable is a closure's, a global or a
   * builtin, or a `global`, a `nonlocal`, a star import or another notebook cell may rebind it. `bindings` then has
   * each of those that the file shows.
   */
  readonly mayComeFromOutside: boolean;
}

const PLAIN_BINDERS: readonly string[] = ["Alias", "Assign", "ClassDef", "FunctionDef"];

/** The definitions of one variable, by the scope whose code makes them. */
export class VariableDefinitions {
  readonly bindingsByScope: ReadonlyMap<Scope, readonly Binding[]>;
  /** The binding that it has when its scope is entered. */
  readonly parameter: Binding | undefined;
  /** The bindings that functions make through `global` or `nonlocal`. */
  readonly elsewhere: readonly Binding[];
  /** The bindings that give a value. */
  private readonly giving: readonly Binding[];
  private readonly handlers: readonly ast.Node[];
  private readonly flows = new Map<Body, Flow<BindingDefinition>>();

  constructor(
    private readonly facts: FlowFacts,
    private readonly scopes: Scopes,
    readonly variable: Variable,
    /** Whether the statements of its scope can run in any order, as the cells of a notebook do. */
    readonly isUnordered: boolean,
  ) {
    this.bindingsByScope = groupBy(variable.bindings, (binding) => scopes.scopeOfBinding(binding));
    this.parameter = this.bindingsByScope.get(variable.scope)?.find(isBoundOnEntry);
    this.giving = variable.bindings.filter(givesValue);
    this.elsewhere = variable.bindings.filter((it) => scopes.scopeOfBinding(it) !== variable.scope);
    this.handlers = variable.bindings.flatMap(({ by }) => (by.kind === "ExceptHandler" ? by : []));
  }

  reaching(node: ast.Node): Reaching {
    const { scope, place } = this.runningAt(node);
    const all = this.giving;
    if (scope !== this.variable.scope || this.isUnordered) {
      return { bindings: all, mayBeUnbound: this.mayBeUnboundAtEnd(), mayComeFromOutside: true };
    }
    if (!hasBody(scope)) {
      return { bindings: all, mayBeUnbound: all.every(({ by }) => by.kind === "NamedExpr"), mayComeFromOutside: false };
    }
    const found = new Set(this.elsewhere.filter(givesValue));
    let mayComeFromOutside = found.size > 0;
    let mayBeUnbound = this.mayBeDeletedByHandler(node);
    const flow = this.flowIn(scope);
    for (const definition of flow.reaching(flow.at(place))) {
      const binding = definition === "entry" ? this.parameter : definition.binding;
      if (binding && givesValue(binding)) found.add(binding);
      else if (binding || definition === "entry") mayBeUnbound = true;
      else mayComeFromOutside = true;
    }
    return { bindings: [...found].sort((a, b) => a.name.start - b.name.start), mayBeUnbound, mayComeFromOutside };
  }

  /** Whether the variable has a value on some path to `place`, which is in its own scope. */
  mayBeBoundAt(place: ast.Node): boolean {
    const { scope } = this.variable;
    if (!hasBody(scope) || this.elsewhere.length > 0) return true;
    const flow = this.flowIn(scope);
    let isReached = false;
    for (const definition of flow.reaching(flow.at(place))) {
      if (definition === "entry" ? this.parameter : definition.binding?.by.kind !== "Delete") return true;
      isReached = true;
    }
    return !isReached;
  }

  /** Most globals have one binding, which every path passes: an import, a `def` or `LIMIT = 3`. They need no flow. */
  get soleBinding(): Binding | undefined {
    const { scope, bindings } = this.variable;
    const binding = onlyItem(bindings);
    if (!binding || !hasBody(scope) || !PLAIN_BINDERS.includes(binding.by.kind) || this.parameter) return undefined;
    return statementOf(binding.by)?.parent === scope.body && this.laterStarImports.length === 0 ? binding : undefined;
  }

  /** The star imports that may replace a value which a binding gave. */
  get laterStarImports(): ast.ImportFrom[] {
    const first = this.variable.bindings[0]?.name.start ?? 0;
    return this.scopes.starImports.filter(({ start }) => start > first);
  }

  /** `except E as e:` deletes `e` when it ends. */
  mayBeDeletedByHandler(place: ast.Node): boolean {
    if (this.handlers.length === 0) return false;
    const index = this.handlers.findLastIndex((handler) => contains(handler, place));
    const [around, next] = [this.handlers[index], this.handlers[index + 1]];
    return !around || (next !== undefined && contains(around, next));
  }

  /** The scope whose control flow leads to `node`. A class body or a list comprehension runs where it stands. */
  runningAt(node: ast.Node): { scope: Scope; place: ast.Node } {
    let place = node;
    let scope = this.scopes.scopeOf(node);
    while (scope !== this.variable.scope && (scope.kind === "ClassDef" || scope.kind.endsWith("Comp"))) {
      if (scope.kind === "ClassDef") place = scope;
      scope = this.scopes.scopeOf(scope);
    }
    return { scope, place };
  }

  /** False if the variable keeps, all through this scope, what it has when the scope is entered. */
  mayDefineIn(scope: Scope): boolean {
    const bindings = this.bindingsByScope.get(scope);
    return (bindings !== undefined && !bindings.every(isBoundOnEntry)) || this.scopes.starImports.length > 0;
  }

  flowIn(scope: Body): Flow<BindingDefinition> {
    return remembered(this.flows, scope, () => new Flow(this.facts, scope.body, this.definitionsIn(scope)));
  }

  definitionsIn(scope: Body): BindingDefinition[] {
    const bindings = (this.bindingsByScope.get(scope) ?? []).filter((it) => !isBoundOnEntry(it) && !onlyDeclares(it));
    const stars = this.laterStarImports.filter((node) => this.scopes.scopeOf(node) === scope);
    return [
      ...bindings.map((binding, index) => ({
        binding,
        node: binding.name,
        ...timingOf(binding, bindings[index - 1], bindings[index + 1]),
      })),
      ...stars.map((node) => ({ node, at: node.end, isConditional: true })),
    ];
  }

  /** For code that runs at another time. It is taken to run once the variable's scope is set up. */
  private mayBeUnboundAtEnd(): boolean {
    const { scope, bindings } = this.variable;
    if (bindings.some(({ by }) => by.kind === "Delete" || by.kind === "ExceptHandler")) return true;
    if (!hasBody(scope) || this.parameter || this.soleBinding) return false;
    const flow = this.flowIn(scope);
    return [...flow.reaching(flow.atEnd())].includes("entry");
  }
}

export function hasBody(scope: ast.Node): scope is Body {
  return scope.kind === "Module" || scope.kind === "FunctionDef" || scope.kind === "ClassDef";
}

function isBoundOnEntry(binding: Binding): boolean {
  return binding.by.kind === "Parameter" || isTypeParameter(binding);
}

/** `x: int` */
function onlyDeclares({ by }: Binding): boolean {
  return by.kind === "AnnAssign" && !by.value;
}

function givesValue(binding: Binding): boolean {
  return binding.by.kind !== "Delete" && !onlyDeclares(binding);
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
  // In `[y for x in z if (y := x)]` the binding runs before a use that is written earlier.
  const isInOrder = isAlone && isAlwaysEvaluated(by) && !hasTargetBeforeValue(statement);
  return isInOrder ? { at: by.end, isConditional: false } : { at: statement.start, isConditional: true };
}

/** `table[key] = (key := next_key())` reads `key` after it binds it. */
function hasTargetBeforeValue(statement: ast.Node): boolean {
  if (statement.kind === "Assign") return statement.targets.some(({ kind }) => kind !== "Name");
  return statement.kind === "AnnAssign" && statement.target.kind !== "Name";
}
