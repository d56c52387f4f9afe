import { python2Shebang } from "../lexical/python2-signs.js";
import * as b from "./bytes.js";
import { scan } from "./scan.js";

const FIRST_LETTERS = b.byteSet("per");
const TELLING_LINE = /^(?:(?:print|exec)\b[ \t]*[^\s(=.,:]|(?:except|raise) [\w.]+,)/;
const MAX_HEAD = 100;

/** Whether a source has a `python2` shebang, or a statement that starts as `print x`, `exec x`, `except E, e` or `raise E, x`. */
export function looksLikePython2(source: string): boolean {
  if (python2Shebang(source) !== undefined) return true;
  // One byte for each code unit keeps the offsets.
  const bytes = Buffer.from(source.replaceAll(/[^\0-\xff]/g, "_"), "latin1");
  // The scan gives up at a backtick, which Python 3 has no use for.
  const { lines, isOpaque } = scan(bytes);
  const isTelling = (at: number): boolean =>
    FIRST_LETTERS[b.byteAt(bytes, at)] === 1 && TELLING_LINE.test(source.slice(at, at + MAX_HEAD));
  return isOpaque || lines.some(isTelling);
}
