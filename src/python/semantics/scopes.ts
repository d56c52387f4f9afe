import type { Node } from "../syntax/node.js";
import type { Syntax } from "../syntax/syntax.js";
import { type Binding, roleOf } from "./bindings.js";

/** A scope is given by the node that opens it: the module, a function, a lambda, a class or a comprehension. */
export interface Variable {
  readonly scope: Node;
  /** In the order of the source. */
  readonly bindings: Binding[];
  readonly uses: Node[];
}

/** All that one name means in a file. */
interface Meanings {
  readonly declarations: Map<Node, "global" | "nonlocal">;
  readonly variables: Map<Node, Variable>;
}

export function isComprehension({ type }: Node): boolean {
  return type.endsWith("_comprehension") || type === "generator_expression";
}

export function isClass({ type }: Node): boolean {
  return type === "class_definition";
}

/** Python's scope rules. A name is worked out when it is first asked for, from its occurrences alone. */
export class Scopes {
  private readonly scopeByNode = new Map<Node, Node>();
  private readonly meaningsByName = new Map<string, Meanings>();
  private lastStarImport: number | undefined;

  constructor(private readonly syntax: Syntax) {}

  /** The scope in which `node` is evaluated. */
  scopeOf(node: Node): Node {
    const path: Node[] = [];
    let at = node;
    let scope = this.scopeByNode.get(at);
    while (!scope) {
      path.push(at);
      const { parent } = at;
      if (!parent) scope = at;
      else if (isInsideScope(at, parent)) scope = parent;
      else {
        at = isFirstIterable(at, parent) ? (parent.parent ?? parent) : parent;
        scope = this.scopeByNode.get(at);
      }
    }
    for (const step of path) this.scopeByNode.set(step, scope);
    return scope;
  }

  /** What `name` would mean if written at `place`: `undefined` for a builtin, or a name that nothing binds. */
  lookup(name: string, place: Node): Variable | undefined {
    return this.resolve(this.meaningsOf(name), this.scopeOf(place));
  }

  variableOf(node: Node): Variable | undefined {
    return node.name === undefined ? undefined : this.lookup(node.name, node);
  }

  /** The variable that `scope` itself has under this name. */
  memberOf(scope: Node, name: string): Variable | undefined {
    return this.meaningsOf(name).variables.get(scope);
  }

  /** Whether a `from m import *` may replace what the file gave the variable. */
  mayBeOverwritten({ scope, bindings: [first] }: Variable): boolean {
    this.lastStarImport ??= this.syntax.occurrencesOf("import").findLast(({ next }) => next.text === "*")?.start ?? -1;
    return !scope.parent && first !== undefined && first.name.start < this.lastStarImport;
  }

  /** Whether a function gives the variable a value through `global` or `nonlocal`, so that any call may. */
  mayBeReboundByCall({ scope, bindings }: Variable): boolean {
    return bindings.some((binding) => this.scopeOfBinding(binding) !== scope);
  }

  private resolve({ declarations, variables }: Meanings, from: Node): Variable | undefined {
    for (let scope = from; scope.parent; scope = this.scopeOf(scope)) {
      // What a class binds is not seen from the scopes inside it.
      if (scope !== from && isClass(scope)) continue;
      if (declarations.get(scope) === "global") break;
      const variable = variables.get(scope);
      if (variable) return variable;
    }
    return variables.get(this.syntax.root);
  }

  private meaningsOf(name: string): Meanings {
    let meanings = this.meaningsByName.get(name);
    if (!meanings) this.meaningsByName.set(name, (meanings = this.readMeanings(name)));
    return meanings;
  }

  private readMeanings(name: string): Meanings {
    const meanings: Meanings = { declarations: new Map(), variables: new Map() };
    const bindings: [Binding, Node][] = [];
    const uses: Node[] = [];
    for (const token of this.syntax.occurrencesOf(name)) {
      if (token.previous.text === ".") continue;
      const node = this.syntax.nodeAt(token);
      const role = node.type === "identifier" ? roleOf(this.syntax, node) : "none";
      if (role === "use") uses.push(node);
      else if (typeof role === "object") bindings.push([role, this.scopeOfBinding(role)]);
      else if (role !== "none") meanings.declarations.set(this.scopeOf(node), role);
    }
    for (const [, written] of bindings) {
      const declaration = meanings.declarations.get(written);
      const scope = declaration === "global" ? this.syntax.root : written;
      if (declaration !== "nonlocal") meanings.variables.set(scope, { scope, bindings: [], uses: [] });
    }
    for (const [binding, scope] of bindings) this.resolve(meanings, scope)?.bindings.push(binding);
    for (const use of uses) this.resolve(meanings, this.scopeOf(use))?.uses.push(use);
    return meanings;
  }

  private scopeOfBinding(binding: Binding): Node {
    if ("owner" in binding) return binding.owner;
    let scope = this.scopeOf(binding.name);
    while (binding.kind === "walrus" && isComprehension(scope)) scope = this.scopeOf(scope);
    return scope;
  }
}

/** Defaults, annotations, decorators and bases belong to the scope around a definition. */
function isInsideScope(child: Node, parent: Node): boolean {
  if (isComprehension(parent)) return true;
  const opensScope = parent.type === "function_definition" || parent.type === "lambda" || isClass(parent);
  return opensScope && parent.children.at(-1) === child;
}

function isFirstIterable(child: Node, parent: Node): boolean {
  return parent.type === "for_in_clause" && parent.children[0] !== child && parent.parent?.children[1] === parent;
}
