import { python2Shebang } from "../versions/python2-signs.js";
import * as b from "./bytes.js";
import { findWord, scan, searchIn } from "./scan.js";

const MAX_SHEBANG_LENGTH = 256;
const LINE_END = b.byteSet("\r\n\0");
const AFTER_FUNCTION = b.byteSet("(=.,:\r\n\0");

/** Whether a source has a `python2` shebang, or a statement that starts as `print x`, `exec x`, `except E, e` or `raise E, x`. */
export function looksLikePython2(bytes: Buffer): boolean {
  if (python2Shebang(bytes.toString("utf8", 0, MAX_SHEBANG_LENGTH)) !== undefined) return true;
  const hasOperand = (end: number): boolean => !AFTER_FUNCTION[b.byteAt(bytes, b.skip(bytes, end, b.SPACES))];
  const hasComma = (end: number): boolean => b.byteAt(bytes, b.skip(bytes, end + 1, b.DOTTED)) === b.COMMA;
  const offsetsOf = (word: string, isFollowedSo: (end: number) => boolean): number[] =>
    findWord(word, { start: 0, end: bytes.length }).filter(
      (at) => isFollowedSo(at + word.length) && LINE_END[b.byteAt(bytes, b.skipBack(bytes, at, b.SPACES) - 1)],
    );
  searchIn(bytes);
  const telling = [
    ...offsetsOf("print", hasOperand),
    ...offsetsOf("exec", hasOperand),
    ...offsetsOf("except", hasComma),
    ...offsetsOf("raise", hasComma),
  ];
  if (telling.length === 0) return false;
  // The scan tells code from a docstring.
  const { lines, isOpaque } = scan(bytes);
  return isOpaque || telling.some((at) => lines.includes(at));
}
