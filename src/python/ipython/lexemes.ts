import { endOfString } from "../lexical/string-literals.js";
import { isLineEnd } from "../text/lines.js";
import { endOfMatch } from "../text/patterns.js";
import type { Span } from "../text/span.js";
import { endOfIdentifier } from "../language/words.js";

/** A word, a comparison or a single other character, outside strings and comments. */
export interface Lexeme extends Span {
  readonly text: string;
  /** How many brackets are open before it. */
  readonly depth: number;
}

/** A logical line. It ends before its line break. */
export interface Statement extends Span {
  readonly lexemes: readonly Lexeme[];
  /** Whether it closes every string and bracket that it opens, and no other. */
  readonly isBalanced: boolean;
  /** Set for `x = !ls` and `x = %pwd`. The statement then ends where the magic starts. */
  readonly assignsMagic: boolean;
}

const BLANKS = /[ \t\f]+|\\(?:\r\n?|\n)|#[^\r\n]*/y;
const NUMBER_OR_OPERATOR = /\d\w*|[=!<>:]=|<<|[^]/y;
const MAGIC_AHEAD = /[ \t]*(?=!|%[ \t]*[_\p{XID_Start}])/uy;
const CLOSER_OF: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/**
 * Reads the logical line at `start`, so that `% x` inside a string or a bracket is not taken for a magic. Unlike the
 * tokenizer, it accepts any text, since a cell need not be Python.
 */
export function readStatement(text: string, start: number): Statement {
  const lexemes: Lexeme[] = [];
  const closers: string[] = [];
  let isBalanced = true;
  let hasAssignment = false;
  let at = start;
  while (at < text.length) {
    const char = text.charAt(at);
    const blanksEnd = endOfMatch(BLANKS, text, at);
    if (blanksEnd !== undefined) at = blanksEnd;
    else if (isLineEnd(char)) {
      if (closers.length === 0) break;
      at++;
    } else if (char === '"' || char === "'") {
      const { end, isClosed } = endOfString(text, at);
      isBalanced &&= isClosed;
      at = end;
    } else {
      const end = endOfIdentifier(text, at) ?? endOfMatch(NUMBER_OR_OPERATOR, text, at) ?? at + 1;
      const lexeme = { start: at, end, text: text.slice(at, end), depth: closers.length };
      lexemes.push(lexeme);
      at = end;
      const closer = CLOSER_OF[char];
      if (closer) closers.push(closer);
      else if (")]}".includes(char) && closers.pop() !== char) isBalanced = false;
      else if (isEqualsSign(lexeme) && !hasAssignment) {
        // IPython looks only behind the first `=`.
        hasAssignment = true;
        const magicStart = endOfMatch(MAGIC_AHEAD, text, at);
        if (magicStart !== undefined) return { start, end: magicStart, lexemes, isBalanced, assignsMagic: true };
      }
    }
  }
  return { start, end: at, lexemes, isBalanced: isBalanced && closers.length === 0, assignsMagic: false };
}

export function isEqualsSign({ text, depth }: Lexeme): boolean {
  return text === "=" && depth === 0;
}
