import * as b from "./bytes.js";

const PARAMETER_ENDS = b.byteSet(",:=)");
const NAMELESS_PARAMETERS = b.byteSet(",)/(");
const STARS = b.byteSet("*");
const DOTS_AND_BLANKS = b.byteSet(". \t\f\r\n\\");

/** Whether the word from `start` to `end` can name a keyword or a parameter. */
export function isValidName(bytes: Uint8Array, start: number, end: number): boolean {
  if (start === end || b.DIGITS[b.byteAt(bytes, start)] === 1 || b.startsReservedWord(bytes, start)) return false;
  return end - start !== "__debug__".length || !b.isWordAt(bytes, start, "__debug__");
}

function nextToken(bytes: Uint8Array, from: number): number {
  let at = b.skip(bytes, from, b.BLANKS);
  while (b.byteAt(bytes, at) === b.HASH) at = b.skip(bytes, b.endOfLine(bytes, at), b.BLANKS);
  return at;
}

/** For the offset after the `(` or a `,` of a `def`. */
export function startsOddParameter(bytes: Uint8Array, from: number): boolean {
  let start = nextToken(bytes, from);
  if (b.byteAt(bytes, start) === b.STAR) start = nextToken(bytes, b.skip(bytes, start, STARS));
  if (NAMELESS_PARAMETERS[b.byteAt(bytes, start)] === 1) return false;
  const end = b.skip(bytes, start, b.WORD);
  return !isValidName(bytes, start, end) || PARAMETER_ENDS[b.byteAt(bytes, nextToken(bytes, end))] === 0;
}

/** Whether a reserved word follows the dot at `dot` as an attribute. */
export function precedesReservedWord(bytes: Uint8Array, dot: number): boolean {
  const word = b.WORD[b.byteAt(bytes, dot + 1)] === 1 ? dot + 1 : nextToken(bytes, dot + 1);
  return b.startsReservedWord(bytes, word) && !isOtherDot(bytes, dot, word);
}

/** `1. if`, `... if` and `from . import`. */
function isOtherDot(bytes: Uint8Array, dot: number, word: number): boolean {
  const before = b.skipBack(bytes, dot, b.WORD);
  const isWholeNumber =
    before < dot && b.skip(bytes, before, b.DIGITS) === dot && b.byteAt(bytes, before - 1) !== b.DOT;
  if (isWholeNumber || (b.byteAt(bytes, dot - 1) === b.DOT && b.byteAt(bytes, dot - 2) === b.DOT)) return true;
  const keyword = b.skipBack(bytes, dot, DOTS_AND_BLANKS) - "from".length;
  return b.isWordAt(bytes, word, "import") && b.isWordAt(bytes, keyword, "from");
}

export function startsDef(bytes: Uint8Array, start: number): boolean {
  const first = b.byteAt(bytes, start);
  if (first === 0x64) return b.isWordAt(bytes, start, "def");
  if (first !== 0x61 || !b.isWordAt(bytes, start, "async")) return false;
  return b.isWordAt(bytes, b.skip(bytes, start + "async".length, b.BLANKS), "def");
}
