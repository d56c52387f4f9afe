// Where a reserved word is bound as a name: `lambda = 0.5`, `def async(`, `from jobs import async`. For the three words
// that older Pythons do not reserve, a use counts too. Parameters and attributes are in odd-spellings.ts.
import { COLON, COMMA, EQUALS, PIPE, STAR } from "../../characters";
import { nextToken } from "./odd-spellings";
import { BLANKS, byteAt, classOf, isAt, isWordAt, length, skip, skipBack, SOURCE, SPACES, WORD } from "./source";
import { startsReservedWord } from "./word-tables";

const OPENERS = classOf("([");
const CLOSERS = classOf(")]");
const IN_TARGETS = classOf(",.*") | OPENERS | CLOSERS | WORD;
const AFTER_TARGET = classOf(",:=") | CLOSERS;
const NAME_JOINERS = classOf(",.");
const BEFORE_OPERANDS = classOf("{,=+-*/%&|^<>~@") | OPENERS;
const OPERAND_STARTS = classOf("'\"{~+-") | OPENERS | WORD;
const SMALL_A: i8 = 0x61;
const SMALL_F: i8 = 0x66;
const SMALL_I: i8 = 0x69;
const SMALL_L: i8 = 0x6c;
const SMALL_M: i8 = 0x6d;
const SMALL_N: i8 = 0x6e;
const SMALL_O: i8 = 0x6f;
const SMALL_S: i8 = 0x73;
const SMALL_W: i8 = 0x77;

/** For the first token of a statement: `def async(`, `from async import`, `lambda, mu = `, or the field `from: str`. */
export function statementBindsReservedWord(start: i32): bool {
  if (!startsReservedWord(start)) return false;
  const next = skip(skip(start, WORD), SPACES);
  if (byteAt(next) == COMMA) return true;
  if (byteAt(next) == COLON) {
    return !(
      isWordAt(start, "else") ||
      isWordAt(start, "try") ||
      isWordAt(start, "except") ||
      isWordAt(start, "finally")
    );
  }
  if (isWordAt(start, "global")) return listHasReservedWord(next);
  const bindsNext = isWordAt(start, "def") || isWordAt(start, "class") || isWordAt(start, "from");
  return bindsNext && startsReservedWord(nextToken(next));
}

/** For the `=` of `lambda = 0.5`, `a, (b, None) = c` or `(in := 1)`. It reads the targets from right to left. */
export function assignsToReservedWord(equals: i32): bool {
  let depth = 0;
  // Whether the brackets that are open hold one.
  let hasFound = false;
  let end = skipBack(byteAt(equals - 1) == COLON ? equals - 1 : equals, SPACES);
  while (isAt(end - 1, IN_TARGETS)) {
    const start = isAt(end - 1, WORD) ? skipBack(end, WORD) : end - 1;
    const before = skipBack(start, SPACES);
    if (isAt(start, CLOSERS)) depth++;
    else if (isAt(start, OPENERS)) {
      if (--depth < 0) return false;
      // `table[None] = 0` binds no `None`.
      if (isAt(before - 1, WORD | CLOSERS)) hasFound = false;
      if (depth == 0 && hasFound) return true;
    } else if (startsReservedWord(start) && isAt(skip(end, SPACES), AFTER_TARGET)) {
      if (depth == 0) return !isTypeOrDefault(before, end);
      hasFound = true;
    }
    end = before;
  }
  return false;
}

/** For the word between these offsets: the `None` of `size: int | None = 0` or of `lambda a=None, b=1: a`. */
function isTypeOrDefault(before: i32, end: i32): bool {
  return byteAt(before - 1) == PIPE || (byteAt(before - 1) == EQUALS && byteAt(skip(end, SPACES)) == COMMA);
}

/** For a word that `nextWordToCheck` found in code. */
export function wordShowsReservedName(start: i32): bool {
  const end = skip(start, WORD);
  if (isWordAt(start, "for") || isWordAt(start, "as") || isWordAt(start, "lambda")) return listHasReservedWord(end);
  if (isWordAt(start, "import")) return byteAt(nextToken(end)) != STAR && listHasReservedWord(end);
  if (isWordAt(start, "nonlocal")) return !isAt(skip(end, SPACES), WORD) || listHasReservedWord(end);
  if (isWordAt(start, "await")) return !startsOperand(skip(end, SPACES));
  if (!isWordAt(start, "async")) return false;
  const next = skip(end, SPACES);
  if (isWordAt(next, "def")) return statementBindsReservedWord(next);
  // In `[async for job in jobs]` it is a name.
  return !isWordAt(next, "with") && (!isWordAt(next, "for") || isAt(skipBack(start, BLANKS) - 1, BEFORE_OPERANDS));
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
    if (startsReservedWord(at)) return !(isWordAt(at, "in") && startsOperand(skip(at + "in".length, SPACES)));
    at = nextToken(skip(at, WORD));
    while (isAt(at, CLOSERS)) at = nextToken(at + 1);
  } while (isAt(at, NAME_JOINERS));
  return false;
}

/**
 * The next word from `from` on that starts with the two letters of one in `wordShowsReservedName`, also in a string or a
 * comment. Or the source's length. It tests 16 bytes at once.
 */
export function nextWordToCheck(from: i32): i32 {
  for (let block = from; block < length; block += 16) {
    const first = v128.load(SOURCE + block);
    const second = v128.load(SOURCE + block + 1);
    const isAsOrAw = v128.and(equal(first, SMALL_A), v128.or(equal(second, SMALL_S), equal(second, SMALL_W)));
    const isFoOrNo = v128.and(v128.or(equal(first, SMALL_F), equal(first, SMALL_N)), equal(second, SMALL_O));
    const isIm = v128.and(equal(first, SMALL_I), equal(second, SMALL_M));
    const isLa = v128.and(equal(first, SMALL_L), equal(second, SMALL_A));
    const pairs = v128.or(v128.or(isAsOrAw, isFoOrNo), v128.or(isIm, isLa));
    const hits = i8x16.bitmask(v128.andnot(pairs, areSmallLetters(v128.load(SOURCE + block - 1))));
    if (hits != 0) return block + ctz(hits);
  }
  return length;
}

function equal(bytes: v128, code: i8): v128 {
  return i8x16.eq(bytes, i8x16.splat(code));
}

function areSmallLetters(bytes: v128): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(SMALL_A)), i8x16.splat(26));
}
