import { isBytes, NAMED_CHARACTER, valueOf } from "../lexical/string-literals.js";
import type { Token } from "../lexical/token.js";
import type { Span } from "../text/span.js";
import type { Node, Str } from "./nodes.js";
import type { Syntax } from "./syntax.js";

/** The pieces of a text literal that has no f-string among them. */
export function plainPiecesOf(syntax: Syntax, node: Node): readonly Token[] | undefined {
  const isText = (piece: Token): boolean => piece.kind === "string" && (!isBytes(piece) || syntax.isPython2Only);
  return node.kind === "Str" && node.pieces.every(isText) ? node.pieces : undefined;
}

/** The value of a text literal, if it is known in full. */
export function stringValue(syntax: Syntax, node: Node): string | undefined {
  const pieces = plainPiecesOf(syntax, node);
  const value = pieces && valueOf(pieces);
  return value?.includes(NAMED_CHARACTER) ? undefined : value;
}

/** The string literals within `span` whose source has this text. */
export function stringsHolding(syntax: Syntax, text: string, span: Span = syntax.root): Str[] {
  const tokens = syntax.tokensIn(span).filter((it) => it.kind === "string" && it.text.includes(text));
  const nodes = tokens.map((token) => {
    let first = token;
    while (first.previous.kind === "string") first = first.previous;
    return syntax.nodeOf(first);
  });
  return [...new Set(nodes.filter((node) => node?.kind === "Str"))];
}
