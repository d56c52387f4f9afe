// AssemblyScript, which the build compiles to WebAssembly. See ../scan.ts for what the scan is for.
// `inline.always` marks the calls that are made for most stops. It saves a tenth of the time.
import * as c from "../../text/characters";
import * as stack from "./frames";
import { Action, actionOf, Frame, stopsOf } from "./frames";
import * as host from "./host";
import { Landmark } from "./host";
import { repeatsKeyword } from "./keywords";
import { isValidName, precedesReservedWord, startsDef, startsOddParameter } from "./odd-spellings";
import {
  assignsToReservedWord,
  nextWordToCheck,
  statementBindsReservedWord,
  wordShowsReservedName,
} from "./reserved-names";
import * as s from "./source";
import { nextStop, stopsAt } from "./stops";
import * as strings from "./string-ends";
import { HAS_FIELDS, prefixBits } from "./word-tables";

export { PADDING, setLength, SOURCE } from "./source";
export { find, MAX_TEXT_LENGTH, TEXT } from "./search";
export { fillWordFilter } from "./word-filter";
export { learnPrefix, learnReservedWord } from "./word-tables";

const BEFORE_EQUALS_IN_OPERATOR = s.classOf("!<>:");
// Its four bytes as one number, since each bracket is compared with it.
const EXEC = (s.wordOf("exec") >> 32) as u32;
const IN_TEMPLATE = stopsAt("'\"{}\\\r\n");

let isTracing: bool = false;
let nextLine: usize = 0;
let awaitsParameters: bool = false;
let commentEnd = -1;
let codeEndBeforeComment = 0;

/** Writes the start of each logical line to `lines`, and then the source's length. Returns the end of that table. */
export function scan(lines: usize, wantsLandmarks: bool): usize {
  isTracing = wantsLandmarks;
  nextLine = lines;
  commentEnd = -1;
  stack.unwindTo(0);
  const hasBom = s.byteAt(0) == 0xef && s.byteAt(1) == 0xbb && s.byteAt(2) == 0xbf;
  let at = startLine(hasBom ? 3 : 0);
  let word = -1;
  while (at < s.length) {
    const frame = stack.frameAt(stack.depth);
    const stop = nextStop(stopsOf(frame), at);
    if (word < stop) word = readWords(word < at ? nextWordToCheck(at) : word, stop);
    at = inline.always(act(actionOf(frame, s.byteAt(stop)), stop));
  }
  while (stack.depth > 0) pop(s.length);
  startLine(s.length);
  return nextLine;
}

/** Checks the words in the code from `first` to `end`. Returns the next word to check. */
function readWords(first: i32, end: i32): i32 {
  let word = first;
  for (; word < end; word = nextWordToCheck(word + 2)) {
    if (wordShowsReservedName(word)) host.onReservedName();
  }
  return word;
}

/** Each reader returns the offset at which the scan goes on. */
function act(action: Action, at: i32): i32 {
  switch (action) {
    case Action.Quote:
      return readString(at);
    case Action.Open:
      return open(at);
    case Action.Close:
      return close(at);
    case Action.Dot:
      if (inline.always(precedesReservedWord(at))) host.onOddAttribute();
      break;
    case Action.LineEnd:
      return inline.always(startLine(at));
    case Action.Assignment:
      if (s.byteAt(at + 1) == c.EQUALS) return at + 2;
      if (inline.always(assignsToReservedWord(at))) host.onReservedName();
      break;
    case Action.Keyword:
      return readKeyword(at);
    case Action.Parameter:
      if (startsOddParameter(at + 1)) host.onOddKeyword();
      break;
    case Action.Comment:
      return readComment(at);
    case Action.Star:
      return readStar(at);
    case Action.Continuation:
      return strings.pastEscape(at);
    case Action.FormatSpec:
      stack.setFrame(Frame.Spec);
      return readTemplateText(at + 1);
    case Action.Foreign:
      return giveUp();
  }
  return at + 1;
}

function trace(kind: Landmark, start: i32, end: i32): void {
  if (isTracing) host.onLandmark(kind, start, end);
}

function giveUp(): i32 {
  host.onOpaque();
  return s.length;
}

function startLine(end: i32): i32 {
  const lineStart = s.skipBlanks(end);
  awaitsParameters = inline.always(startsDef(lineStart));
  if (inline.always(statementBindsReservedWord(lineStart))) host.onReservedName();
  if (s.byteAt(lineStart) != c.HASH) {
    store<i32>(nextLine, lineStart);
    nextLine += 4;
  }
  return lineStart;
}

function readComment(start: i32): i32 {
  const end = strings.endOfComment(start);
  if (stack.depth > 0) {
    codeEndBeforeComment = codeEndBefore(start);
    commentEnd = end;
  }
  trace(Landmark.Comment, start, end);
  return end;
}

/** Where the last token before `at` ends. */
function codeEndBefore(at: i32): i32 {
  const end = s.skipBack(at, s.BLANKS);
  return end <= commentEnd ? codeEndBeforeComment : end;
}

function open(at: i32): i32 {
  const byte = s.byteAt(at);
  let frame = byte == c.OPEN_PAREN ? Frame.Parens : byte == c.OPEN_SQUARE ? Frame.Square : Frame.Braces;
  if (awaitsParameters && frame == Frame.Parens && stack.depth == 0) {
    awaitsParameters = false;
    frame = Frame.Parameters;
    if (startsOddParameter(at + 1)) host.onOddKeyword();
  }
  const callee = (s.byteAt(at - 1) == c.SPACE ? s.skipBack(at, s.BLANKS) : at) - "exec".length;
  if (load<u32>(s.SOURCE + callee) == EXEC && !s.isAt(callee - 1, s.WORD)) host.onExec();
  trace(Landmark.Bracket, at, at + 1);
  return stack.push(frame, at) ? at + 1 : giveUp();
}

function close(at: i32): i32 {
  if (stack.depth == 0 || s.byteAt(at) != closerOf(s.byteAt(stack.startAt(stack.depth)))) host.onStrayCloser();
  if (stack.depth == 0) return at + 1;
  if (stack.isOdd()) host.onOddKeyword();
  const start = stack.startAt(stack.depth);
  if (codeEndBefore(at) == start + 1) readEmptyCall(start);
  const wasField = stack.frameAt(stack.depth) == Frame.Field;
  inline.always(pop(at));
  return wasField ? readTemplateText(at + 1) : at + 1;
}

function closerOf(opener: i32): i32 {
  return opener == c.OPEN_PAREN ? c.CLOSE_PAREN : opener == c.OPEN_SQUARE ? c.CLOSE_SQUARE : c.CLOSE_BRACE;
}

function readEmptyCall(open: i32): void {
  const end = s.skipBack(open, s.BLANKS);
  if (s.isWordAt(end - "locals".length, "locals")) host.onLocals(end - "locals".length);
  else if (s.isWordAt(end - "vars".length, "vars")) host.onLocals(end - "vars".length);
}

function pop(end: i32): void {
  if (stack.firstStars() > 0) host.onUnpacking(stack.startAt(stack.depth), stack.firstStars(), end);
  stack.unwindTo(stack.depth - 1);
}

function readKeyword(equals: i32): i32 {
  if (s.byteAt(equals + 1) == c.EQUALS) return equals + 2;
  if (s.byteAt(equals - 1) == c.COLON && assignsToReservedWord(equals)) host.onReservedName();
  if (s.isAt(equals - 1, BEFORE_EQUALS_IN_OPERATOR)) return equals + 1;
  const end = s.skipBack(equals, s.SPACES);
  const start = s.skipWordBack(end);
  const before = codeEndBefore(start);
  const isInPlace = startsItem(before) || s.isWordAt(before - "lambda".length, "lambda");
  if (isInPlace && isValidName(start, end)) {
    if (startsItem(before) && repeatsKeyword(stack.depth, start, end)) stack.markOdd();
    return equals + 1;
  }
  // After a bracket that is never closed every assignment looks odd, and there is nothing to fix.
  if (s.byteAt(before - 1) == c.HYPHEN) host.onOddKeyword();
  stack.markOdd();
  return equals + 1;
}

function startsItem(codeEnd: i32): bool {
  const byte = s.byteAt(codeEnd - 1);
  return byte == c.COMMA || byte == c.OPEN_PAREN;
}

function readStar(at: i32): i32 {
  if (s.byteAt(at + 1) != c.STAR) return at + 1;
  if (stack.firstStars() == 0 && startsItem(codeEndBefore(at))) stack.setFirstStars(at);
  return at + 2;
}

function readString(start: i32): i32 {
  const quote = s.byteAt(start);
  const isLong = strings.isTripled(start, quote);
  const body = start + (isLong ? 3 : 1);
  if (inline.always(prefixBits(start)) & HAS_FIELDS)
    return stack.push(Frame.Template, start) ? readTemplateText(body) : giveUp();
  const end = isLong ? strings.endOfLongString(body, quote) : strings.endOfShortString(body, quote);
  trace(Landmark.String, start, end);
  return end;
}

/** Reads an f-string's text or format spec, up to its next field or past its end. */
function readTemplateText(from: i32): i32 {
  let level = stack.depth;
  while (stack.frameAt(level) != Frame.Template) level--;
  const start = stack.startAt(level);
  const quote = s.byteAt(start);
  const isLong = strings.isTripled(start, quote);
  for (let at = nextStop(IN_TEMPLATE, from); at < s.length; at = nextStop(IN_TEMPLATE, at + 1)) {
    const byte = s.byteAt(at);
    const inSpec = stack.depth > level;
    if (byte == c.BACKSLASH) at = strings.pastTemplateEscape(at, start) - 1;
    else if (byte == c.OPEN_BRACE) {
      if (inSpec || s.byteAt(at + 1) != byte) return stack.push(Frame.Field, at) ? at + 1 : giveUp();
      at++;
    } else if (byte == c.CLOSE_BRACE && inSpec) stack.unwindTo(stack.depth - 1);
    else if (byte == quote ? !isLong || strings.isTripled(at, quote) : strings.isLineEnd(byte) && !isLong && !inSpec) {
      stack.unwindTo(level - 1);
      const end = byte != quote ? at : at + (isLong ? 3 : 1);
      trace(Landmark.Template, start, end);
      return end;
    }
  }
  return s.length;
}
