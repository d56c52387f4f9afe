import type { Group } from "../lexical/groups.js";
import type { Token } from "../lexical/token.js";
import { firstIndexWhere, type Span } from "../text/span.js";
import { normalised } from "../language/words.js";
import type { Name, Node } from "./nodes.js";
import type { Shapes } from "./shapes.js";

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Makes nodes, children first, and links each to its parent and to the token that it is found by. */
export class Builder {
  private readonly byToken = new Map<Token, Node>();
  private readonly orphans: Node[] = [];

  constructor(
    readonly shapes: Shapes,
    private readonly groups: readonly Group[],
  ) {}

  groupAt(open: Token): Group | undefined {
    const group = this.groups[firstIndexWhere(this.groups, (it) => it.open.start >= open.start)];
    return group?.open === open ? group : undefined;
  }

  nodeOf(token: Token): Node | undefined {
    return this.byToken.get(token);
  }

  /** The node adopts those that were made before it and lie within its span. */
  add<T extends Node>(fields: Omit<T, "parent">, token?: Token): T {
    const node = fields as T;
    const { orphans } = this;
    for (let last = orphans.at(-1); last && last.start >= node.start && last.end <= node.end; last = orphans.at(-1)) {
      (last as Mutable<Name>).parent = node;
      orphans.pop();
    }
    orphans.push(node);
    if (token) this.byToken.set(token, node);
    return node;
  }

  name(token: Token): Name {
    return this.add<Name>({ kind: "Name", start: token.start, end: token.end, id: normalised(token.text) }, token);
  }

  parenthesize(node: Node, parentheses: Span): void {
    (node as Mutable<Name>).parentheses = parentheses;
  }

  /** Ends the making of a statement, and forgets what a failed one left behind. */
  finish(node: Node, parent: Node): void {
    (node as Mutable<Name>).parent = parent;
    this.orphans.length = 0;
  }
}
