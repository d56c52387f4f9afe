import { DOT, HASH, STAR } from "../../text/characters";
import {
  BLANKS,
  byteAt,
  classOf,
  DIGITS,
  isAt,
  isWordAt,
  skip,
  skipBack,
  skipBlanks,
  skipWord,
  skipWordBack,
  WORD,
  wordAt,
  wordOf,
} from "./source";
import { endOfComment } from "./string-ends";
import { startsReservedWord } from "./word-tables";

const PARAMETER_ENDS = classOf(",:=)");
const NAMELESS_PARAMETERS = classOf(",)/(");
const STARS = classOf("*");
const DOTS = classOf(".");
export const ASYNC = wordOf("async");
export const DEF = wordOf("def");

/** Whether the word from `start` to `end` can name a keyword or a parameter. */
export function isValidName(start: i32, end: i32): bool {
  if (start == end || isAt(start, DIGITS) || startsReservedWord(start)) return false;
  return end - start != "__debug__".length || !isWordAt(start, "__debug__");
}

export function nextToken(from: i32): i32 {
  let at = skipBlanks(from);
  while (byteAt(at) == HASH) at = skipBlanks(endOfComment(at));
  return at;
}

/** For the offset after the `(` or a `,` of a `def`. */
export function startsOddParameter(from: i32): bool {
  let start = nextToken(from);
  if (byteAt(start) == STAR) start = nextToken(skip(start, STARS));
  if (isAt(start, NAMELESS_PARAMETERS)) return false;
  const end = skipWord(start);
  return !isValidName(start, end) || !isAt(nextToken(end), PARAMETER_ENDS);
}

/** Whether a reserved word follows the dot at `dot` as an attribute. */
export function precedesReservedWord(dot: i32): bool {
  const word = isAt(dot + 1, WORD) ? dot + 1 : nextToken(dot + 1);
  return startsReservedWord(word) && !isOtherDot(dot, word);
}

/** `1. if`, `... if` and `from . import`. */
function isOtherDot(dot: i32, word: i32): bool {
  const before = skipWordBack(dot);
  const isWholeNumber = before < dot && skip(before, DIGITS) == dot && byteAt(before - 1) != DOT;
  if (isWholeNumber || (byteAt(dot - 1) == DOT && byteAt(dot - 2) == DOT)) return true;
  return isWordAt(word, "import") && isWordAt(skipBack(dot, DOTS | BLANKS) - "from".length, "from");
}

export function startsDef(start: i32): bool {
  const word = wordAt(start);
  return word == DEF || (word == ASYNC && wordAt(skipBlanks(start + "async".length)) == DEF);
}
