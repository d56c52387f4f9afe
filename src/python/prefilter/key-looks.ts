import { isBytes } from "../lexical/string-literals.js";
import { directlyInside, type Token } from "../lexical/token.js";
import { BUILTIN_CLASSES, CONSTANT_WORDS, NON_STRING_BUILTINS } from "../words.js";
import * as b from "./bytes.js";
import type { WordSearch } from "./word-search.js";

const SIGNS = "-+~.(";
const VALUE_STARTS = b.byteSet(`0123456789${SIGNS}`);
const QUOTES = b.byteSet("'\"");
const STATEMENT_BOUNDARIES = b.byteSet("\0\r\n;:=\\\xbf");

/** Whether `semantics/keys.ts` may find that the key that starts at `first`, in code at `place`, is not a string. */
export function mayBeNonString(first: Token, search: WordSearch, place: number): boolean {
  let token = first;
  for (; token.text === "("; token = token.next) {
    if (token.next === token.partner || directlyInside(token).some(({ text }) => text === ",")) return true;
  }
  const { kind, text, next } = token;
  if (kind === "string") return isBytes(token);
  if (kind !== "name")
    return kind === "number" || startsNonString(text) || (text !== "" && SIGNS.includes(text.charAt(0)));
  if (next.text === "(") return NON_STRING_BUILTINS.has(text);
  if (next.text === ".") return search.includes("enum") && search.mayDefineClass(text);
  return (
    next.text !== "[" &&
    (BUILTIN_CLASSES.has(text) || search.occurrences(text, isGivenNonString).some((at) => search.reaches(at, place)))
  );
}

function startsNonString(word: string): boolean {
  return CONSTANT_WORDS.has(word) || NON_STRING_BUILTINS.has(word) || word === "lambda";
}

/** `NAME = 1` or `NAME: Final = 1`, as far as one line shows. */
function isGivenNonString(bytes: Buffer, start: number, end: number): boolean {
  const sign = b.byteAt(bytes, b.skip(bytes, end, b.SPACES));
  const before = b.byteAt(bytes, b.skipBack(bytes, start, b.SPACES) - 1);
  if ((sign !== b.EQUALS && sign !== b.COLON) || STATEMENT_BOUNDARIES[before] === 0) return false;
  const lineEnd = b.endOfLine(bytes, end);
  for (let at = end; at < lineEnd; at++) {
    if (bytes[at] !== b.EQUALS) continue;
    const value = b.skip(bytes, at + 1, b.SPACES);
    const wordEnd = b.skip(bytes, value, b.WORD);
    const word = bytes.toString("latin1", value, wordEnd);
    const isPrefix = QUOTES[b.byteAt(bytes, wordEnd)] === 1 && word.toLowerCase().includes("b");
    if (VALUE_STARTS[b.byteAt(bytes, value)] === 1 || isPrefix || (startsNonString(word) && word !== "None"))
      return true;
    if (sign === b.EQUALS) break;
  }
  return false;
}
