import type { Node as GrammarNode } from "web-tree-sitter";
import { contains, firstIndexWhere, type Span } from "../span.js";
import { normalised } from "../words.js";

/**
 * A named node of the syntax tree, with tree-sitter-python's type and field names and the source's own text.
 * Each look into the WASM tree is slow, so children are fetched at first need, and kept.
 */
export class Node implements Span {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  private fetched: Node[] | undefined;
  private fields: Record<string, Node | undefined> | undefined;

  constructor(
    private readonly inner: GrammarNode,
    private readonly source: string,
    readonly parent?: Node,
  ) {
    this.start = inner.startIndex;
    this.end = inner.endIndex;
    const { type } = inner;
    // The mask spells some names with digits.
    this.type = type === "integer" && source.charAt(this.start) > "9" ? "identifier" : type;
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** For an identifier, the name that it stands for. */
  get name(): string | undefined {
    return this.type === "identifier" ? normalised(this.text) : undefined;
  }

  get children(): readonly Node[] {
    return (this.fetched ??= this.inner.namedChildren.map((child) => new Node(child, this.source, this)));
  }

  field(name: string): Node | undefined {
    const fields = (this.fields ??= {});
    if (!(name in fields)) {
      const start = this.inner.childForFieldName(name)?.startIndex;
      fields[name] = start === undefined ? undefined : this.childAround({ start, end: start + 1 });
    }
    return fields[name];
  }

  childAround(span: Span): Node | undefined {
    const child = this.children[firstIndexWhere(this.children, ({ start }) => start > span.start) - 1];
    return child && contains(child, span) ? child : undefined;
  }

  /** The parent, if it is of this type and has this node as that field. */
  parentAs(type: string, field: string): Node | undefined {
    return this.parent?.type === type && this.parent.field(field) === this ? this.parent : undefined;
  }

  /** The expression inside any parentheses. */
  get bare(): Node {
    return this.type === "parenthesized_expression" ? (this.children[0]?.bare ?? this) : this;
  }

  /** This expression with any parentheses around it. */
  get wrapped(): Node {
    return this.parent?.type === "parenthesized_expression" ? this.parent.wrapped : this;
  }
}

/** `a.b.c` for a chain of names. */
export function dottedName(node: Node): string | undefined {
  const names: (string | undefined)[] = [];
  let head: Node | undefined = node;
  for (; head?.type === "attribute"; head = head.field("object")) names.push(head.field("attribute")?.name);
  return head?.name === undefined ? undefined : [head.name, ...names.reverse()].join(".");
}

/** `c` for `c` and for `anything.c`. */
export function lastName(node: Node | undefined): string | undefined {
  return node?.type === "attribute" ? node.field("attribute")?.name : node?.name;
}

export function isStatement({ parent }: Node): boolean {
  return parent?.type === "block" || parent?.type === "module";
}

export function closest(from: Node | undefined, test: (node: Node) => boolean): Node | undefined {
  let node = from;
  while (node && !test(node)) node = node.parent;
  return node;
}
