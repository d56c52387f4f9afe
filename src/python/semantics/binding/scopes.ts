import { remembered } from "../../../util/collections.js";
import { isKeyword } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import type { Syntax } from "../../syntax/syntax.js";
import { isComprehension } from "../../syntax/tree.js";
import { type Binding, bindingOf, isTypeParameter, mayBind } from "./bindings.js";

export type Scope = ast.Module | ast.FunctionDef | ast.ClassDef | ast.Lambda | ast.Comprehension;

export interface Variable {
  readonly name: string;
  readonly scope: Scope;
  /** In the order of the source. */
  readonly bindings: Binding[];
  /** Kept by `usesOf`. */
  uses?: readonly ast.Name[];
}

/** The module, or an outermost function. The variables of the scopes in it can be worked out from its text alone. */
type Region = ast.Module | ast.FunctionDef;

/** What one name means in each scope of a region. */
interface Symbols {
  readonly declarations: Map<Scope, ast.Declaration["kind"]>;
  readonly variables: Map<Scope, Variable>;
}

const NO_SYMBOLS: Symbols = { declarations: new Map(), variables: new Map() };

/** Python's scope rules. A name is worked out when it is first asked for, from its occurrences alone. */
export class Scopes {
  private readonly scopeByNode = new Map<ast.Node, Scope>();
  private readonly symbolsByName = new Map<string, Map<Region, Symbols>>();
  private hasPatterns: boolean | undefined = undefined;
  private stars: readonly ast.ImportFrom[] | undefined = undefined;

  private constructor(private readonly syntax: Syntax) {}

  /** They depend on nothing but the syntax. A WeakMap in place of its field slows a run on many files by a tenth. */
  static of(syntax: Syntax): Scopes {
    return syntax.scopes instanceof Scopes ? syntax.scopes : (syntax.scopes = new Scopes(syntax));
  }

  /** The scope in which `node` is evaluated. For a scope, the one around it. */
  scopeOf(node: ast.Node): Scope {
    let far: ast.Node[] | undefined;
    let scope: Scope | undefined;
    for (let at = node, steps = 0; !scope; steps++) {
      const { parent } = at;
      if (!parent) scope = this.syntax.root;
      else if (opensScopeFor(parent, at)) scope = parent;
      else at = isFirstIterable(at, parent) ? parent.parent : parent;
      // In `a + b + ...` with thousands of terms, the way up is long enough to be worth remembering.
      if (!scope && steps > 16) {
        scope = this.scopeByNode.get(at);
        (far ??= []).push(at);
      }
    }
    if (far) for (const step of far) this.scopeByNode.set(step, scope);
    return scope;
  }

  /** What `name` would mean if written at `place`: `undefined` for a builtin, or a name that nothing binds. */
  lookup(name: string, place: ast.Node): Variable | undefined {
    if (this.isKnownUnbound(name)) return undefined;
    const scope = this.scopeOf(place);
    const variable = this.resolve(this.symbolsOf(name, this.regionOf(scope)), scope);
    // A global may also be bound outside this function, so ask the module for all its bindings.
    return variable && variable.scope.kind !== "Module" ? variable : this.globalNamed(name);
  }

  variableOf(node: ast.Node): Variable | undefined {
    return node.kind === "Name" ? this.lookup(node.id, node) : undefined;
  }

  /** The variable that `scope` itself has under this name. */
  memberOf(scope: Scope, name: string): Variable | undefined {
    return this.isKnownUnbound(name) ? undefined : this.symbolsOf(name, this.regionOf(scope)).variables.get(scope);
  }

  variableOfParameter({ parent, target }: ast.Parameter): Variable | undefined {
    return target.kind === "Name" ? this.memberOf(parent, target.id) : undefined;
  }

  globalNamed(name: string): Variable | undefined {
    return this.memberOf(this.syntax.root, name);
  }

  /** The names that read the variable, in order. */
  usesOf(variable: Variable): readonly ast.Name[] {
    const isUse = (node: ast.Node | undefined): node is ast.Name =>
      node?.kind === "Name" && !isDeclaration(node.parent) && !bindingOf(node) && this.variableOf(node) === variable;
    return (variable.uses ??= this.syntax
      .occurrencesOf(variable.name, variable.scope)
      .map((token) => (token.previous.text === "." ? undefined : this.syntax.nodeOf(token)))
      .filter(isUse));
  }

  /** The classes whose own bodies bind this name. */
  classesWith(name: string): ast.ClassDef[] {
    return [...this.symbolsOf(name, this.syntax.root).variables.keys()].filter((scope) => scope.kind === "ClassDef");
  }

  /** Each `from m import *`. */
  get starImports(): readonly ast.ImportFrom[] {
    return (this.stars ??= this.syntax.occurrencesOf("import").flatMap((token) => {
      const node = token.next.text === "*" ? this.syntax.nodeOf(token) : undefined;
      return node?.kind === "ImportFrom" ? node : [];
    }));
  }

  /** Whether a function gives the variable a value through `global` or `nonlocal`, so that any call may. */
  mayBeReboundByCall({ scope, bindings }: Variable): boolean {
    return bindings.some((binding) => this.scopeOfBinding(binding) !== scope);
  }

  /** The scope whose code makes the binding. */
  scopeOfBinding(binding: Binding): Scope {
    const { name, by } = binding;
    if (by.kind === "Parameter") return by.parent;
    if (isTypeParameter(binding)) return by as ast.FunctionDef | ast.ClassDef;
    let scope = this.scopeOf(name);
    while (by.kind === "NamedExpr" && isComprehension(scope)) scope = this.scopeOf(scope);
    return scope;
  }

  /** A builtin is asked for in each function, and `__new__` in each class. The module's answer holds for all. */
  private isKnownUnbound(name: string): boolean {
    return this.symbolsByName.get(name)?.get(this.syntax.root) === NO_SYMBOLS;
  }

  private resolve({ declarations, variables }: Symbols, from: Scope): Variable | undefined {
    for (let scope = from; variables.size > 0 && scope.parent; scope = this.scopeOf(scope)) {
      // What a class binds is not seen from the scopes inside it.
      if (scope !== from && scope.kind === "ClassDef") continue;
      if (declarations.get(scope) === "Global") break;
      const variable = variables.get(scope);
      if (variable) return variable;
    }
    return variables.get(this.syntax.root);
  }

  private regionOf(scope: Scope): Region {
    let region: Region = this.syntax.root;
    for (let at = scope; at.parent; at = this.scopeOf(at)) if (at.kind === "FunctionDef") region = at;
    return region;
  }

  private symbolsOf(name: string, region: Region): Symbols {
    const byRegion = remembered(this.symbolsByName, name, () => new Map<Region, Symbols>());
    return remembered(byRegion, region, () => this.readSymbols(name, region));
  }

  private readSymbols(name: string, region: Region): Symbols {
    const hasPatterns = (this.hasPatterns ??= this.syntax.occurrencesOf("case").some((it) => isKeyword(it, "case")));
    const tokens = this.syntax.occurrencesOf(name, region).filter((it) => mayBind(it, hasPatterns));
    if (tokens.length === 0) return NO_SYMBOLS;
    const symbols: Symbols = { declarations: new Map(), variables: new Map() };
    const bindings: [Binding, Scope][] = [];
    for (const token of tokens) {
      const node = this.syntax.nodeOf(token);
      if (node?.kind !== "Name") continue;
      const binding = bindingOf(node);
      if (binding) bindings.push([binding, this.scopeOfBinding(binding)]);
      else if (isDeclaration(node.parent)) symbols.declarations.set(this.scopeOf(node), node.parent.kind);
    }
    for (const [, written] of bindings) {
      const declaration = symbols.declarations.get(written);
      const scope = declaration === "Global" ? this.syntax.root : written;
      if (declaration !== "Nonlocal" && !symbols.variables.has(scope)) {
        symbols.variables.set(scope, { name, scope, bindings: [], uses: undefined });
      }
    }
    for (const [binding, scope] of bindings) this.resolve(symbols, scope)?.bindings.push(binding);
    return symbols.variables.size + symbols.declarations.size > 0 ? symbols : NO_SYMBOLS;
  }
}

function isDeclaration(node: ast.Node): node is ast.Declaration {
  return node.kind === "Global" || node.kind === "Nonlocal";
}

/** Defaults, annotations, decorators and bases belong to the scope around a definition. */
function opensScopeFor(parent: ast.Node, child: ast.Node): parent is Scope {
  if (parent.kind === "FunctionDef" || parent.kind === "ClassDef" || parent.kind === "Lambda")
    return parent.body === child;
  return isComprehension(parent);
}

function isFirstIterable(child: ast.Node, parent: ast.Node): parent is ast.Generator {
  return parent.kind === "Generator" && parent.iter === child && parent.parent.generators[0] === parent;
}
