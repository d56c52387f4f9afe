import type { BadName, Group } from "../lexical/groups.js";
import { type Item, itemsOf } from "../lexical/item-lists.js";
import type { Token } from "../lexical/token.js";
import type { Span } from "../span.js";
import { normalised } from "../words.js";
import type { Node } from "./node.js";
import type { Syntax } from "./syntax.js";

export interface Argument extends Item {
  /** The name of a valid keyword. */
  readonly keyword: string | undefined;
  readonly badName: BadName | undefined;
  readonly value: Node;
}

/** A call, or the header of a class, which takes arguments in the same way. */
export interface Call extends Span {
  readonly node: Node;
  /** Absent in a class header. */
  readonly callee: Node | undefined;
  readonly open: Token;
  readonly arguments: readonly Argument[];
}

export interface MethodCall {
  readonly receiver: Node;
  readonly method: Node;
}

export function readCall(syntax: Syntax, { open, items, badNames }: Omit<Group, "role">): Call {
  const list = syntax.nodeAt({ start: open.start, end: open.partner.end });
  const node = list.parent ?? list;
  const badNameOf = new Map(badNames.map((name) => [name.item, name]));
  return {
    start: node.start,
    end: open.partner.end,
    node,
    callee: node.field("function"),
    open,
    arguments: items.map((item) => {
      const { equals, first, stars, end } = item;
      const badName = badNameOf.get(item);
      const { start } = equals?.next ?? (stars ? first.next : first);
      const keyword = equals && !badName ? normalised(first.text) : undefined;
      return { ...item, keyword, badName, value: syntax.nodeAt({ start, end }) };
    }),
  };
}

/** The arguments of a `call` node. */
export function argumentsOf(syntax: Syntax, call: Node): readonly Argument[] {
  const open = syntax.lastToken(call).partner;
  return readCall(syntax, { open, items: itemsOf(open), badNames: [] }).arguments;
}

/** The parts of `receiver.method(...)`, if the method has this name. */
export function methodCall(callee: Node | undefined, name: string): MethodCall | undefined {
  const receiver = callee?.field("object");
  const method = callee?.field("attribute");
  return receiver && method?.name === name ? { receiver, method } : undefined;
}
