import type { Node } from "./nodes.js";
import type { Syntax } from "./syntax.js";

const MAX_QUOTED_LENGTH = 60;

/** Source text for a message: in backticks, on one line, and short. */
export function quoted(text: string): string {
  const whole = text.slice(0, 4 * MAX_QUOTED_LENGTH).replaceAll(/\s+/g, " ");
  const line = whole.length > MAX_QUOTED_LENGTH ? shortened(whole) : whole;
  return line.includes("`") ? line : `\`${line}\``;
}

/** It never cuts a surrogate pair. */
function shortened(text: string): string {
  const characters = [...text];
  return characters.slice(0, MAX_QUOTED_LENGTH).join("") + (characters.length > MAX_QUOTED_LENGTH ? "..." : "");
}

/** A piece of a string, for a message. It leaves out literals and arguments, which an earlier fix may have rewritten. */
export function described(syntax: Syntax, node: Node): string {
  if (node.kind !== "Call") return isPath(node) ? syntax.quote(node) : "this expression";
  const callee = isPath(node.func) ? syntax.textOf(node.func) : node.func.kind === "Attribute" && `.${node.func.attr}`;
  return callee ? quoted(`${callee}(${node.arguments.length > 0 ? "..." : ""})`) : "a call";
}

/** `texts.greetings[key]` */
function isPath(node: Node): boolean {
  let head = node;
  while (head.kind === "Attribute" || head.kind === "Subscript") head = head.value;
  return head.kind === "Name";
}
