import { lastName, type Node } from "../syntax/node.js";
import { BUILTIN_CLASSES, DICT_CLASS_NAMES } from "../words.js";
import type { Binding } from "./bindings.js";
import { isClass, type Scopes, type Variable } from "./scopes.js";

/** A dotted name from outside the file (a builtin has no module), a definition in it, or `undefined` if unknown. */
export type Origin = string | Node | undefined;

const MAX_ALIAS_DEPTH = 20;

/** Follows a name through imports and aliases to the function or class that it stands for. */
export class Origins {
  private readonly byVariable = new Map<Variable, readonly Origin[]>();
  private depth = 0;

  constructor(private readonly scopes: Scopes) {}

  /** Every origin that `expression` may have. There is at least one. */
  of(expression: Node | undefined): readonly Origin[] {
    if (!expression || this.depth > MAX_ALIAS_DEPTH) return [undefined];
    this.depth++;
    const origins = this.read(expression.bare);
    this.depth--;
    return origins;
  }

  /** Whether `expression` certainly stands for one of these outside names. */
  is(expression: Node | undefined, ...names: readonly string[]): boolean {
    return this.of(expression).every((origin) => typeof origin === "string" && names.includes(origin));
  }

  /** The last name that `expression` is written with, and those that it was imported under. */
  lastNamesOf(expression: Node | undefined): string[] {
    return [lastName(expression), ...this.of(expression).map(shortName)].filter((name) => name !== undefined);
  }

  /** Whether `expression` is a builtin under its own name. */
  isBuiltin(expression: Node | undefined, ...names: readonly string[]): boolean {
    const name = expression?.name;
    return name !== undefined && names.includes(name) && this.is(expression, name);
  }

  /** Whether new code at `place` can use these builtins. */
  hasBuiltins(place: Node, ...names: readonly string[]): boolean {
    return names.every((name) => {
      const variable = this.scopes.lookup(name, place);
      return !variable || this.ofVariable(variable).every((origin) => origin === name);
    });
  }

  /** The one `def` or `class` of this file that `expression` stands for. */
  definitionOf(expression: Node | undefined): Node | undefined {
    const [origin, ...others] = this.of(expression);
    return typeof origin === "object" && others.length === 0 ? origin : undefined;
  }

  /** A class, and then its bases and theirs as far as the file shows them. */
  lineageOf(start: Origin): Origin[] {
    const lineage = new Set([start]);
    for (const origin of lineage) {
      const bases = typeof origin === "object" ? origin.field("superclasses")?.children : [];
      for (const base of bases?.filter(({ type }) => type !== "keyword_argument") ?? []) {
        for (const found of this.of(withoutTypeArguments(base))) lineage.add(found);
      }
    }
    return [...lineage];
  }

  /** What a class of this file has or inherits under `name`, as far as the file shows. */
  inherited(definition: Origin, name: string): Variable | undefined {
    for (const origin of this.lineageOf(definition)) {
      const member = typeof origin === "object" && isClass(origin) ? this.scopes.memberOf(origin, name) : undefined;
      if (member) return member;
    }
    return undefined;
  }

  ofVariable(variable: Variable): readonly Origin[] {
    const known = this.byVariable.get(variable);
    if (known) return known;
    // An alias that leads back to itself is unknown.
    this.byVariable.set(variable, [undefined]);
    const origins = [...new Set(variable.bindings.flatMap((binding) => this.ofBinding(binding)))];
    if (origins.length === 0) origins.push(undefined);
    this.byVariable.set(variable, origins);
    return origins;
  }

  private read(node: Node): readonly Origin[] {
    if (node.name !== undefined) {
      const variable = this.scopes.variableOf(node);
      return variable ? this.ofVariable(variable) : [node.name];
    }
    const [first, , third] = node.children;
    if (node.type === "conditional_expression") return [...new Set([...this.of(first), ...this.of(third)])];
    if (node.type === "subscript") {
      return this.of(first).map((origin) => (DICT_CLASS_NAMES.includes(shortName(origin) ?? "") ? origin : undefined));
    }
    const name = lastName(node);
    if (name === undefined) return [undefined];
    return this.of(node.field("object")).flatMap((owner) => {
      if (typeof owner === "string") return [withoutBuiltins(`${owner}.${name}`)];
      const member = this.inherited(owner, name);
      return member ? this.ofVariable(member) : [undefined];
    });
  }

  private ofBinding(binding: Binding): readonly Origin[] {
    switch (binding.kind) {
      case "import":
        // After `import dict`, the name must not pass for the builtin.
        return [binding.isModule && BUILTIN_CLASSES.has(binding.source) ? undefined : withoutBuiltins(binding.source)];
      case "definition":
        return [binding.node];
      case "assignment":
        return this.of(binding.value);
      case "annotation":
        return [];
      default:
        return [undefined];
    }
  }
}

function withoutBuiltins(name: string): string {
  return name.startsWith("builtins.") ? name.slice("builtins.".length) : name;
}

/** `dict` for `dict[str, int]`. */
export function withoutTypeArguments(node: Node): Node {
  return node.type === "subscript" ? (node.children[0] ?? node) : node;
}

/** The last name of an outside origin. */
export function shortName(origin: Origin): string | undefined {
  return typeof origin === "string" ? origin.slice(origin.lastIndexOf(".") + 1) : undefined;
}
