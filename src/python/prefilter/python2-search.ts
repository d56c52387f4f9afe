import { python2Shebang } from "../lexical/python2-signs.js";
import { scan } from "./scan.js";

const TELLING_LINE = /(\n[ \t]*)(?:(?:print|exec)\b[ \t]*[^\s(=.,:]|(?:except|raise) [\w.]+,)/g;

/** Whether a source has a `python2` shebang, or a statement that starts as `print x`, `exec x`, `except E, e` or `raise E, x`. */
export function looksLikePython2(source: string): boolean {
  if (python2Shebang(source) !== undefined) return true;
  const matches = [...source.matchAll(TELLING_LINE)];
  if (matches.length === 0) return false;
  // The scan tells code from a docstring. One byte for each code unit keeps the offsets.
  const { lines, isOpaque } = scan(Buffer.from(source.replaceAll(/[^\0-\x7f]/g, "_"), "latin1"));
  return isOpaque || matches.some(({ index, 1: before = "" }) => lines.includes(index + before.length));
}
