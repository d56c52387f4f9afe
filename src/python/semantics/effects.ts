import type { Span } from "../span.js";
import { startingIn } from "../span.js";
import type { Node } from "../syntax/node.js";
import type { Syntax } from "../syntax/syntax.js";

const ATOMS: ReadonlySet<string> = new Set("integer float true false none ellipsis".split(" "));
const CONTAINERS: ReadonlySet<string> = new Set(
  "tuple list set dictionary pair parenthesized_expression expression_list concatenated_string".split(" "),
);

/** Whether evaluating `expression` may run code. Attributes and operators can, unless they work on constants. */
export function mayHaveEffect(syntax: Syntax, expression: Node): boolean {
  const pending = [{ node: expression, allowsNames: true }];
  for (const { node, allowsNames } of pending) {
    const { type, children } = node;
    const isOperation = type === "unary_operator" || type === "binary_operator";
    if (isOperation || CONTAINERS.has(type)) {
      // A star iterates.
      if (!isOperation && children.some((child) => syntax.starsBefore(child) === "*")) return true;
      for (const child of children) pending.push({ node: child, allowsNames: allowsNames && !isOperation });
    } else if (!ATOMS.has(type) && !(allowsNames && type === "identifier") && !isInert(node)) return true;
  }
  return false;
}

function isInert(node: Node): boolean {
  if (node.type === "string") return !node.children.some(({ type }) => type === "interpolation");
  return node.type === "lambda" && !node.field("parameters")?.children.some(({ type }) => type === "default_parameter");
}

export function bindsName(syntax: Syntax, span: Span): boolean {
  return startingIn(syntax.tokens.all, span).some(({ text }) => text === ":=");
}

export function yields(syntax: Syntax, span: Span): boolean {
  return startingIn(syntax.occurrencesOf("yield"), span).length > 0;
}
