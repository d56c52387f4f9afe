// Where a source may give a name a value or a key, as far as the bytes around the name show.
import * as b from "../bytes.js";
import type { ScannedSource } from "../scanned-source.js";

const IN_TARGET_LIST = b.byteSet(", \t\f\r\n\\()[]*.");
const EMPTY_VALUES: readonly string[] = ["{}\n", "[]\n", "None\n", "dict()\n"];
const IN_LINE = b.byteSet("\r\n").map((isEnd) => 1 - isEnd);
// The name may end each line of a long comment.
const MAX_COMMENTS = 4;

/** With `countsText`, also the places that store or look up a string key: `name["key"]`, `name.get("key")`. */
export function placesThatMayGive(source: ScannedSource, name: string, countsText: boolean): number[] {
  const { bytes, lines } = source;
  return source.offsetsOf(name).filter((at) => {
    const [before, end] = [b.byteAt(bytes, at - 1), at + name.length];
    if (before === b.DOT || before === b.STAR) return false;
    const next = pastComments(bytes, end);
    if (isOnlyRead(bytes, at, next) || !mayGive(bytes, next, countsText)) return false;
    return !isKeywordOnOwnLine(bytes, lines.at(at).start, at, end);
  });
}

export function isBeforeWalrus(bytes: Buffer, nameEnd: number): boolean {
  const next = b.skip(bytes, nameEnd, b.BLANKS);
  return b.byteAt(bytes, next) === b.COLON && b.byteAt(bytes, next + 1) === b.EQUALS;
}

/** The offset of the next token, or of a comment if there are many. */
function pastComments(bytes: Buffer, from: number): number {
  let at = b.skip(bytes, from, b.BLANKS);
  for (let count = 0; count < MAX_COMMENTS && b.byteAt(bytes, at) === b.HASH; count++) {
    at = b.skip(bytes, b.skip(bytes, at, IN_LINE), b.BLANKS);
  }
  return at;
}

/** The commonest uses that look like targets: `if name:`, `f(name, a=1)` and `f(name=1)`. */
function isOnlyRead(bytes: Buffer, start: number, next: number): boolean {
  const before = b.skipBack(bytes, start, b.SPACES) - 1;
  const [previous, following] = [b.byteAt(bytes, before), b.byteAt(bytes, next)];
  if (following === b.COLON) return b.WORD[previous] === 1 && b.byteAt(bytes, next + 1) !== b.EQUALS;
  if (previous !== b.OPEN_PAREN) return false;
  const isCall = b.WORD[b.byteAt(bytes, before - 1)] === 1 && !b.isWordAt(bytes, before - "for".length, "for");
  return following === b.EQUALS || (isCall && following === b.COMMA);
}

/** For the offset of what follows a name. */
function mayGive(bytes: Buffer, next: number, countsText: boolean): boolean {
  switch (b.byteAt(bytes, next)) {
    case b.EQUALS:
      return b.byteAt(bytes, next + 1) !== b.EQUALS && !isEmptyValue(bytes, b.skip(bytes, next + 1, b.SPACES));
    case b.PIPE:
      return b.byteAt(bytes, next + 1) === b.EQUALS;
    case b.COLON:
    case b.HASH:
      return true;
    case b.OPEN_SQUARE:
      return countsText || !startsLoneString(bytes, next + 1);
    case b.DOT: {
      const method = b.skip(bytes, next + 1, b.BLANKS);
      if (b.byteAt(bytes, method) === b.HASH || (countsText && b.isWordAt(bytes, method, "get"))) return true;
      if (!b.isWordAt(bytes, method, "setdefault")) return b.isWordAt(bytes, method, "update");
      return countsText || !startsLoneString(bytes, method + "setdefault(".length, b.COMMA);
    }
    case b.CLOSE_PAREN:
      return endsTargetList(bytes, next) || mayGive(bytes, b.skip(bytes, next + 1, b.BLANKS), countsText);
    case b.COMMA:
    case b.CLOSE_SQUARE:
      return endsTargetList(bytes, next);
    default:
      return b.isWordAt(bytes, next, "in");
  }
}

/** Whether the line ends with one of the commonest values, which hold no key. */
function isEmptyValue(bytes: Buffer, start: number): boolean {
  return EMPTY_VALUES.some((value) => {
    for (let index = 0; index < value.length; index++) {
      if (b.byteAt(bytes, start + index) !== value.charCodeAt(index)) return false;
    }
    return true;
  });
}

/** Whether the name starts a line within a longer statement and has a `=` after it, which makes it a keyword. */
function isKeywordOnOwnLine(bytes: Buffer, statementStart: number, start: number, end: number): boolean {
  if (start === statementStart || b.byteAt(bytes, end) !== b.EQUALS) return false;
  const lineStart = b.skipBack(bytes, start, b.SPACES);
  const last = b.byteAt(bytes, lineStart - 2);
  return b.byteAt(bytes, lineStart - 1) === b.LF && last !== b.BACKSLASH && last !== b.CR;
}

/** `"key"]`, with nothing that could make it another kind of value. */
function startsLoneString(bytes: Buffer, start: number, closer = b.CLOSE_SQUARE): boolean {
  const quote = b.byteAt(bytes, start);
  if (b.QUOTES[quote] !== 1) return false;
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== quote && bytes[at] !== b.BACKSLASH) at++;
  return b.byteAt(bytes, at) === quote && b.byteAt(bytes, at + 1) === closer;
}

/** Whether names, commas and brackets lead from here to a `=` or an `in`, within the statement. */
function endsTargetList(bytes: Buffer, from: number): boolean {
  for (let at = from; ;) {
    const end = b.skip(bytes, at, IN_TARGET_LIST);
    const byte = b.byteAt(bytes, end);
    if (byte === b.EQUALS || byte === b.HASH || b.QUOTES[byte] === 1 || b.isWordAt(bytes, end, "in")) return true;
    const last = b.byteAt(bytes, b.skipBack(bytes, end, b.BLANKS) - 1);
    // A word after a closing bracket or another word starts the next statement.
    if (b.WORD[byte] === 0 || b.WORD[last] === 1 || last === b.CLOSE_PAREN || last === b.CLOSE_SQUARE) {
      // The index of a later target may hold anything: `key, rows[-1] = ...`.
      return isInOpenBracket(bytes, from, end);
    }
    at = b.skip(bytes, end, b.WORD);
  }
}

function isInOpenBracket(bytes: Buffer, from: number, end: number): boolean {
  let depth = 0;
  for (let at = from; at < end; at++) {
    const byte = bytes[at];
    if (byte === b.OPEN_SQUARE || byte === b.OPEN_PAREN) depth++;
    else if (depth > 0 && (byte === b.CLOSE_SQUARE || byte === b.CLOSE_PAREN)) depth--;
  }
  return depth > 0;
}
