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

/** A bracket or an f-string that is open. It is plain memory, which no collector manages. */
@unmanaged
export class Level {
  frame: Frame = Frame.Top;
  /** The offset of its bracket or quote. */
  start: i32 = 0;
  /** The offset of its first `**` argument, or 0. */
  firstStars: i32 = 0;
  /** Whether it has an odd name before a `=`. */
  isOdd: bool = false;
  /** How many keywords it has so far, with those of the brackets around it. */
  keywordCount: u16 = 0;
}

// CPython's limit for brackets. Deeper than this, the scan gives up and leaves the source to the parser.
const MAX_DEPTH = 200;
const STACK = memory.data((offsetof<Level>() as i32) * (MAX_DEPTH + 2), 4);

export let depth = 0;

export function unwindTo(level: i32): void {
  depth = level;
}

export function levelAt(index: i32): Level {
  return changetype<Level>(STACK + offsetof<Level>() * index);
}

export function top(): Level {
  return levelAt(depth);
}

/** False if that is too deep. */
export function push(frame: Frame, start: i32): bool {
  const level = levelAt(++depth);
  level.frame = frame;
  level.start = start;
  level.firstStars = 0;
  level.isOdd = false;
  level.keywordCount = levelAt(depth - 1).keywordCount;
  return depth <= MAX_DEPTH;
}
