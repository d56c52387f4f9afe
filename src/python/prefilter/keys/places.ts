// Where a source may give a name a value or a key, as far as the text around the name shows. Only those are tokenized.
import { findText, findWord } from "../scan.js";
import type { ScannedSource } from "../scanned-source.js";

/** A pattern for what follows a name, past any space and any `)`. */
function followedBy(...forms: readonly RegExp[]): RegExp {
  return new RegExp(String.raw`[\s\\)]*(?:${forms.map(({ source }) => source).join("|")})`, "y");
}

const GIVES = followedBy(
  // The commonest values hold no key.
  /=(?!=| *(?:\{\}|\[\]|None|dict\(\))\n)/,
  // `name |= more`, `name: T`, `name := value`, `for name in`, or a comment that hides what follows.
  /\|=|:|in\b|#/,
  // `name[key]` and `name.setdefault(key)`, unless the key is a plain string.
  /\[(?!"[^"\\]*"\]|'[^'\\]*'\])/,
  /\.[\s\\]*(?:#|update\b|setdefault\b(?!\("[^"\\]*",|\('[^'\\]*',))/,
);
const HAS_STRING_KEY = followedBy(/\[/, /\.[\s\\]*(?:get|setdefault)\b/);
const IS_LISTED = followedBy(/[,\]]/);
// `a.name` and `*name`, and the commonest uses that look like targets: `if name:`, `f(name=1)` and `f(name, a=1)`.
const IS_NO_TARGET = /(?<=[.*])|(?<=\w[ \t]+)\w+:(?!=)|(?<=\()\w+=|(?<=\w\()(?<!\bfor\()\w+,/y;

/** With `countsText`, also the places that store or look up a string key: `name["key"]`, `name.get("key")`. */
export function placesThatMayGive(source: ScannedSource, name: string, countsText: boolean): number[] {
  return source.offsetsOf(name).filter((at) => {
    const end = at + name.length;
    if (source.has(IS_NO_TARGET, at)) return false;
    if (source.has(GIVES, end) || (countsText && source.has(HAS_STRING_KEY, end))) return true;
    if (!source.has(IS_LISTED, end)) return false;
    // `name, b = pair` or `for name, b in pairs`
    const rest = { start: end, end: source.lineAt(at).end };
    return findText("=", rest) || findWord("in", rest).length > 0;
  });
}
