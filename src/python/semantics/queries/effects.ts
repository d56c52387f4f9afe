import type { Span } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { isPair } from "../signatures/mappings.js";
import type { Syntax } from "../../syntax/syntax.js";

/** Whether evaluating `expression` may run code. Attributes and operators can, unless they work on constants. */
export function mayHaveEffect(expression: ast.Expression): boolean {
  const pending = [{ node: expression, allowsNames: true }];
  for (const { node, allowsNames } of pending) {
    const parts = inertPartsOf(node);
    if (!parts && !(allowsNames && node.kind === "Name")) return true;
    const isOperation = node.kind === "UnaryOp" || node.kind === "BinOp";
    for (const part of parts ?? []) pending.push({ node: part, allowsNames: allowsNames && !isOperation });
  }
  return false;
}

/** The parts of a node that by itself runs no code. */
function inertPartsOf(node: ast.Expression): readonly ast.Expression[] | undefined {
  switch (node.kind) {
    case "Constant":
      return [];
    case "Str":
      return node.fields.length === 0 ? [] : undefined;
    case "Lambda":
      return node.parameters.some((parameter) => parameter.default) ? undefined : [];
    case "UnaryOp":
      return [node.operand];
    case "BinOp":
      return [node.left, node.right];
    case "Tuple":
    case "List":
    case "Set":
      return node.elts;
    case "Dict":
      return node.entries.every(isPair) ? node.entries.flatMap(({ key, value }) => [key, value]) : undefined;
    default:
      return undefined;
  }
}

export function bindsName(syntax: Syntax, span: Span): boolean {
  return syntax.tokensIn(span).some(({ text }) => text === ":=");
}

export function yields(syntax: Syntax, span: Span): boolean {
  return syntax.occurrencesOf("yield", span).length > 0;
}
