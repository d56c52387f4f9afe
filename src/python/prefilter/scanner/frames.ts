import { addStops, stopsAt } from "./stops";

/** What the scan is inside of. */
export enum Frame {
  Top,
  Parens,
  Parameters,
  Square,
  Braces,
  Field,
  // These two hold text, not code.
  Template,
  Spec,
}

export enum Action {
  None,
  Quote,
  Comment,
  Open,
  Close,
  Dot,
  LineEnd,
  Continuation,
  Assignment,
  Keyword,
  Star,
  Parameter,
  FormatSpec,
  // A backtick, or a byte that is not ASCII.
  Foreign,
}

const CODE_FRAMES = Frame.Template;
const ACTIONS = memory.data(256 * CODE_FRAMES);
const STOPS = memory.data(4 * CODE_FRAMES, 4);

export function actionOf(frame: Frame, byte: i32): Action {
  return load<u8>(ACTIONS + 256 * frame + byte);
}

export function stopsOf(frame: Frame): usize {
  return load<usize>(STOPS + 4 * frame);
}

function define(frame: Frame, characters: string, action: Action): void {
  addStops(stopsOf(frame), characters);
  for (let index = 0; index < characters.length; index++) {
    store<u8>(ACTIONS + 256 * frame + characters.charCodeAt(index), action);
  }
}

for (let frame = 0; frame < CODE_FRAMES; frame++) {
  store<usize>(STOPS + 4 * frame, stopsAt(""));
  memory.fill(ACTIONS + 256 * frame + 128, Action.Foreign as u8, 128);
  define(frame, "'\"", Action.Quote);
  define(frame, "#", Action.Comment);
  define(frame, "([{", Action.Open);
  define(frame, ")]}", Action.Close);
  define(frame, ".", Action.Dot);
  define(frame, "`", Action.Foreign);
}
define(Frame.Top, "\n\r", Action.LineEnd);
define(Frame.Top, "\\", Action.Continuation);
define(Frame.Top, "=", Action.Assignment);
define(Frame.Square, "=", Action.Assignment);
define(Frame.Braces, "=", Action.Assignment);
define(Frame.Parens, "=", Action.Keyword);
define(Frame.Parens, "*", Action.Star);
define(Frame.Parameters, ",", Action.Parameter);
define(Frame.Field, ":", Action.FormatSpec);

// CPython's limit for brackets. Deeper than this, the scan gives up and leaves the source to the parser.
const MAX_DEPTH = 200;
const ENTRY_BYTES = 16;
const STACK = memory.data(ENTRY_BYTES * (MAX_DEPTH + 2), 4);

export let depth = 0;

export function unwindTo(level: i32): void {
  depth = level;
}

/** False if that is too deep. */
export function push(frame: Frame, start: i32): bool {
  depth++;
  setFrame(frame);
  store<i32>(STACK + ENTRY_BYTES * depth, start, 4);
  setFirstStars(0);
  store<bool>(STACK + ENTRY_BYTES * depth, false, 12);
  setKeywordCount(keywordCount(depth - 1));
  return depth <= MAX_DEPTH;
}

export function frameAt(level: i32): Frame {
  return load<i32>(STACK + ENTRY_BYTES * level);
}

export function setFrame(frame: Frame): void {
  store<i32>(STACK + ENTRY_BYTES * depth, frame);
}

/** The offset of the bracket or quote that opened this level. */
export function startAt(level: i32): i32 {
  return load<i32>(STACK + ENTRY_BYTES * level, 4);
}

/** The offset of the first `**` argument in the innermost bracket, or 0. */
export function firstStars(): i32 {
  return load<i32>(STACK + ENTRY_BYTES * depth, 8);
}

export function setFirstStars(offset: i32): void {
  store<i32>(STACK + ENTRY_BYTES * depth, offset, 8);
}

/** Whether the innermost bracket has an odd name before a `=`. */
export function isOdd(): bool {
  return load<bool>(STACK + ENTRY_BYTES * depth, 12);
}

export function markOdd(): void {
  store<bool>(STACK + ENTRY_BYTES * depth, true, 12);
}

/** How many keywords the brackets up to this level have so far. */
export function keywordCount(level: i32): i32 {
  return load<u16>(STACK + ENTRY_BYTES * level, 14);
}

export function setKeywordCount(count: i32): void {
  store<u16>(STACK + ENTRY_BYTES * depth, count as u16, 14);
}
