import { SourceFault, syntaxFault } from "../faults.js";
import type { LogicalLine, Token } from "./token.js";

// CPython stops at 100.
const MAX_BLOCK_DEPTH = 200;

/** Throws for what the grammar overlooks: wrong indentation, and a line that stops in mid-expression. */
export function checkLines(lines: readonly LogicalLine[]): void {
  const indents = [0];
  let header: Token | undefined;
  for (const { first, last, indent } of lines) {
    const current = indents.at(-1) ?? 0;
    if (header && indent <= current) throw syntaxFault("expected an indented block", first.start);
    if (!header && indent > current) throw syntaxFault("unexpected indent", first.start);
    if (header && indents.push(indent) > MAX_BLOCK_DEPTH) {
      throw new SourceFault(`more than ${MAX_BLOCK_DEPTH} nested blocks, which CPython refuses too`, first.start);
    }
    while (indent < (indents.at(-1) ?? 0)) indents.pop();
    if (indent !== indents.at(-1)) throw syntaxFault("the indentation matches no outer block", first.start);
    if (!canEndLine(last)) throw syntaxFault(`the line ends after '${last.text}'`, last.start);
    header = last.text === ":" ? last : undefined;
  }
  if (header) throw syntaxFault("expected an indented block", header.start);
}

function canEndLine(token: Token): boolean {
  if (token.endsOperand) return true;
  if (token.text === "*") return token.previous.is("import");
  return [":", ",", ";", "pass", "break", "continue", "return", "raise", "yield"].includes(token.text);
}
