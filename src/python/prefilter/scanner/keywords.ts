// The keywords of the calls that are open, to find one that is given twice.
import { keywordCount, setKeywordCount } from "./frames";
import { byteAt, classOf, isAt, isWordAt, SOURCE, SPACES, WORD } from "./source";

// Past this many, the source is left to the parser.
const MAX_KEYWORDS = 2048;
const ENTRY_BYTES = 8;
const KEYWORDS = memory.data(ENTRY_BYTES * MAX_KEYWORDS, 4);
const IN_PARAMETERS = WORD | SPACES | classOf(",=.*");

/** Notes a keyword of the bracket at `level`. Returns whether that may have it already. */
export function repeatsKeyword(level: i32, start: i32, end: i32): bool {
  const count = keywordCount(level);
  const size = end - start;
  // Few names of one call share their size and their first and last bytes.
  const mark = (size << 16) | (byteAt(start) << 8) | byteAt(end - 1);
  for (let index = keywordCount(level - 1); index < count; index++) {
    const entry = KEYWORDS + ENTRY_BYTES * index;
    const other = load<i32>(entry);
    if (load<i32>(entry, 4) != mark || memory.compare(SOURCE + other, SOURCE + start, size) != 0) continue;
    if (!followsLambda(other) && !followsLambda(start)) return true;
  }
  if (count == MAX_KEYWORDS) return true;
  store<i32>(KEYWORDS + ENTRY_BYTES * count, start);
  store<i32>(KEYWORDS + ENTRY_BYTES * count, mark, 4);
  setKeywordCount(count + 1);
  return false;
}

/** The `size` of `f(lambda item, size=1: ...)` is a parameter. */
function followsLambda(name: i32): bool {
  for (let at = name - 1; isAt(at, IN_PARAMETERS); at--) if (isWordAt(at, "lambda")) return true;
  return false;
}
