// Where a reserved word is bound as a name: `lambda = 0.5`, `def async(`, `from jobs import async`. For the three words
// that older Pythons do not reserve, a use counts too. Parameters and attributes are in odd-spellings.ts.
import { COLON, COMMA, EQUALS, PIPE, STAR } from "../../text/characters";
import { ASYNC, DEF, nextToken } from "./odd-spellings";
import {
  areInRange,
  BLANKS,
  byteAt,
  classOf,
  isAt,
  isWordAt,
  length,
  skipBack,
  skipSpaces,
  skipSpacesBack,
  skipWord,
  skipWordBack,
  SOURCE,
  WORD,
  wordAt,
  wordOf,
} from "./source";
import { isReserved, startsReservedWord } from "./word-tables";

const OPENERS = classOf("([");
const CLOSERS = classOf(")]");
const IN_TARGETS = classOf(",.*") | OPENERS | CLOSERS | WORD;
const AFTER_TARGET = classOf(",:=") | CLOSERS;
const AFTER_FIRST_TARGET = classOf(",:");
const NAME_JOINERS = classOf(",.");
const BEFORE_OPERANDS = classOf("{,=+-*/%&|^<>~@") | OPENERS;
const OPERAND_STARTS = classOf("'\"{~+-") | OPENERS | WORD;

const AS = wordOf("as");
const AWAIT = wordOf("await");
const CLASS = wordOf("class");
const ELSE = wordOf("else");
const EXCEPT = wordOf("except");
const FINALLY = wordOf("finally");
const FOR = wordOf("for");
const FROM = wordOf("from");
const GLOBAL = wordOf("global");
const IMPORT = wordOf("import");
const LAMBDA = wordOf("lambda");
const NONLOCAL = wordOf("nonlocal");
const TRY = wordOf("try");
const WITH = wordOf("with");

/** For the first token of a statement: `def async(`, `from async import`, `lambda, mu = `, or the field `from: str`. */
export function statementBindsReservedWord(start: i32): bool {
  const word = wordAt(start);
  const next = skipSpaces(skipWord(start));
  // Half of all statements start with a reserved word, so testing that first would often mispredict.
  if (isAt(next, AFTER_FIRST_TARGET)) {
    const isClause = word == ELSE || word == TRY || word == EXCEPT || word == FINALLY;
    return isReserved(word) && (byteAt(next) == COMMA || !isClause);
  }
  if (word == GLOBAL) return listHasReservedWord(next);
  const bindsNext = word == DEF || word == CLASS || word == FROM;
  return bindsNext && startsReservedWord(nextToken(next));
}

/** For the `=` of `lambda = 0.5`, `a, (b, None) = c` or `(in := 1)`. It reads the targets from right to left. */
export function assignsToReservedWord(equals: i32): bool {
  let depth = 0;
  // Whether the brackets that are open hold one.
  let hasFound = false;
  let end = skipSpacesBack(byteAt(equals - 1) == COLON ? equals - 1 : equals);
  while (isAt(end - 1, IN_TARGETS)) {
    const start = isAt(end - 1, WORD) ? skipWordBack(end) : end - 1;
    const before = skipSpacesBack(start);
    if (isAt(start, CLOSERS)) depth++;
    else if (isAt(start, OPENERS)) {
      if (--depth < 0) return false;
      // `table[None] = 0` binds no `None`.
      if (isAt(before - 1, WORD | CLOSERS)) hasFound = false;
      if (depth == 0 && hasFound) return true;
    } else if (startsReservedWord(start) && isAt(skipSpaces(end), AFTER_TARGET)) {
      if (depth == 0) return !isTypeOrDefault(before, end);
      hasFound = true;
    }
    end = before;
  }
  return false;
}

/** For the word between these offsets: the `None` of `size: int | None = 0` or of `lambda a=None, b=1: a`. */
function isTypeOrDefault(before: i32, end: i32): bool {
  return byteAt(before - 1) == PIPE || (byteAt(before - 1) == EQUALS && byteAt(skipSpaces(end)) == COMMA);
}

/** For a word that `nextWordToCheck` found in code. */
export function wordShowsReservedName(start: i32): bool {
  const word = wordAt(start);
  const end = skipWord(start);
  if (word == FOR || word == AS || word == LAMBDA) return listHasReservedWord(end);
  if (word == IMPORT) return byteAt(nextToken(end)) != STAR && listHasReservedWord(end);
  if (word == NONLOCAL) return !isAt(skipSpaces(end), WORD) || listHasReservedWord(end);
  if (word == AWAIT) return !startsOperand(skipSpaces(end));
  if (word != ASYNC) return false;
  const next = skipSpaces(end);
  if (wordAt(next) == DEF) return statementBindsReservedWord(next);
  // In `[async for job in jobs]` it is a name.
  return wordAt(next) != WITH && (wordAt(next) != FOR || isAt(skipBack(start, BLANKS) - 1, BEFORE_OPERANDS));
}

function startsOperand(at: i32): bool {
  return isAt(at, OPERAND_STARTS) && !startsReservedWord(at);
}

/** Reads names from `from` on, as long as commas or dots join them: `a, (b, *c)` or `a.b, c`. */
function listHasReservedWord(from: i32): bool {
  let at = from - 1;
  do {
    at = nextToken(at + 1);
    while (isAt(at, OPENERS) || byteAt(at) == STAR) at = nextToken(at + 1);
    // The list of `for row, in rows` ends with a comma.
    if (startsReservedWord(at)) return !(isWordAt(at, "in") && startsOperand(skipSpaces(at + "in".length)));
    at = nextToken(skipWord(at));
    while (isAt(at, CLOSERS)) at = nextToken(at + 1);
  } while (isAt(at, NAME_JOINERS));
  return false;
}

// The second letter of each of those words, at the place of its first letter in the alphabet.
const SECOND_LETTERS = memory.data(16, 16);
const PAIRS = "as fo im la no";
for (let at = 0; at < PAIRS.length; at += 3)
  store<u8>(SECOND_LETTERS + PAIRS.charCodeAt(at) - 0x60, PAIRS.charCodeAt(at + 1) | 4);

/**
 * The next word from `from` on that starts as one of those in `wordShowsReservedName` does, also in a string or a comment.
 * Or the source's length. It tests 16 offsets at once.
 */
export function nextWordToCheck(from: i32): i32 {
  for (let block = from; block < length; block += 16) {
    const letter = i8x16.sub(v128.load(SOURCE + block), i8x16.splat(0x60));
    // Bit 2 is all that tells the `s` of `as` from the `w` of `await`.
    const second = i8x16.eq(
      v128.or(v128.load(SOURCE + block + 1), i8x16.splat(4)),
      i8x16.swizzle(v128.load(SECOND_LETTERS), letter),
    );
    const hits = i8x16.bitmask(v128.andnot(second, areInRange(v128.load(SOURCE + block - 1), 0x5f, 28)));
    if (hits != 0) return block + ctz(hits);
  }
  return length;
}
