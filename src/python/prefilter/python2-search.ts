import { python2Shebang } from "../versions/python2-signs.js";
import { endOfMatch } from "../text/patterns.js";
import { findWord, scan, searchIn } from "./scan.js";

const MAX_SHEBANG_LENGTH = 256;
const STATEMENT = /(?<=^[ \t\f]*)(?:(?:print|exec)[ \t\f]*[^(=.,:\s]|(?:except|raise)[^][\w.]*,)/my;

/** Whether a source has a `python2` shebang, or a statement that starts as `print x`, `exec x`, `except E, e` or `raise E, x`. */
export function looksLikePython2(bytes: Buffer): boolean {
  if (python2Shebang(bytes.toString("utf8", 0, MAX_SHEBANG_LENGTH)) !== undefined) return true;
  searchIn(bytes);
  const text = bytes.toString("latin1");
  const telling = ["print", "exec", "except", "raise"]
    .flatMap((word) => findWord(word, { start: 0, end: bytes.length }))
    .filter((at) => endOfMatch(STATEMENT, text, at) !== undefined);
  if (telling.length === 0) return false;
  // The scan tells code from a docstring.
  const { lines, isOpaque } = scan(bytes);
  return isOpaque || telling.some((at) => lines.includes(at));
}
