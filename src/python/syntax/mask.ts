import { isStringStart } from "../lexical/string-literals.js";
import { endsOperand, following, holdsFor, type Token, type TokenRange } from "../lexical/token.js";

/** One word of a shape, and the tokens that it stands for. */
export interface Word extends TokenRange {
  readonly text: string;
}

/** What stands before and after a fragment of an expression, so that the grammar can read it alone. */
export type Frame = readonly [before: string, after: string];

/** That of what a display or a subscript holds. */
export function frameOf({ text, previous, partner }: Token): Frame {
  return [text === "[" && endsOperand(previous) ? "a[" : text, partner.text];
}

/**
 * Rewrites a fragment into the plain subset that tree-sitter-python reads right. Most stars are gone, and an operand is
 * just `a`: what its brackets hold are fragments of their own. What is left is a shape, and real code has few.
 * `len(self.items) + 1` is `a + a`.
 */
export function wordsOf({ first, last }: TokenRange): Word[] {
  const words: Word[] = [];
  for (let token = first; token.start <= last.start && token !== last.next;) {
    const end = endOfOperand(token);
    const text = end ? "a" : spellingOf(token);
    if (text !== "") words.push({ first: token, last: end ?? token, text });
    token = (end ?? token).next;
  }
  return words;
}

/** The last token of the operand that starts at `head`, if one does: an atom with its attributes, calls and subscripts. */
export function endOfOperand(head: Token): Token | undefined {
  let end = isStringStart(head) ? endOfStrings(head) : head.partner;
  if (!endsOperand(end)) return undefined;
  for (let next = end.next; next.text === "." || next.text === "(" || next.text === "["; next = end.next) {
    end = next.text === "." ? next.next : next.partner;
  }
  return end;
}

export function endOfStrings(first: Token): Token {
  let token = first;
  while (isStringStart(token)) token = following(token);
  return token.previous;
}

/** Empty for a token that the shape leaves out. */
function spellingOf({ text, previous, next, parent }: Token): string {
  // The grammar reads `[*f(x)]` as a call of `*f`, and knows no `[*x for x in y]`.
  if (text === "*") return endsOperand(previous) || next.text === "," ? text : "";
  if (text !== "**") return text;
  return endsOperand(previous) || (parent?.text === "{" && !(previous === parent && holdsFor(parent))) ? text : "";
}
