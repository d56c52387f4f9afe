import { MAX_NESTING } from "../faults.js";
import type { Span } from "../span.js";
import * as b from "./bytes.js";
import { isValidName, precedesReservedWord, startsDef, startsOddParameter } from "./odd-spellings.js";
import { markStops, nextStop, stopsAt } from "./stops.js";
import * as strings from "./strings.js";

/** The parentheses of a call that has a `**` argument. */
export interface UnpackingSite {
  readonly open: number;
  readonly firstStars: number;
  close: number;
}

/** A logical line with a dict key, or a store by subscript, that is not plainly a string. */
export interface DoubtfulLine extends Span {
  /** The names that may get such a key stand before this offset. */
  readonly headEnd: number;
}

/** Told of the first byte of each logical line, and of each string, comment and opening bracket. */
export type Trace = (kind: "line" | "string" | "template" | "comment" | "bracket", start: number, end: number) => void;

// What the scan is inside of. Each has its own row in `ACTIONS`.
const TOP = 0;
const PARENS = 1;
const PARAMETERS = 2;
const SQUARE = 3;
const BRACES = 4;
const FIELD = 5;
// These two are read by `readTemplateText`.
const TEMPLATE = 6;
const SPEC = 7;

const QUOTE = 1;
const COMMENT = 2;
const OPEN = 3;
const CLOSE = 4;
const DOT = 5;
const LINE_END = 6;
const CONTINUATION = 7;
const ASSIGNMENT = 8;
const KEYWORD = 9;
const STAR = 10;
const PARAMETER = 11;
const KEY = 12;
const FORMAT_SPEC = 13;
// A backtick, or a byte that is not ASCII.
const FOREIGN = 14;

const COMMON_ACTIONS = { "'\"": QUOTE, "#": COMMENT, "([{": OPEN, ")]}": CLOSE, ".": DOT, "`": FOREIGN };
const OWN_ACTIONS: readonly [number, Readonly<Record<string, number>>][] = [
  [TOP, { "\n\r": LINE_END, "\\": CONTINUATION, "=": ASSIGNMENT }],
  [PARENS, { "=": KEYWORD, "*": STAR }],
  [PARAMETERS, { ",": PARAMETER }],
  [SQUARE, {}],
  [BRACES, { ":": KEY }],
  [FIELD, { ":": FORMAT_SPEC }],
];

const ACTIONS = new Uint8Array(256 * OWN_ACTIONS.length);
const STOPS = new Uint8Array(OWN_ACTIONS.length);
for (const [frame, own] of OWN_ACTIONS) {
  STOPS[frame] = stopsAt(Object.keys({ ...COMMON_ACTIONS, ...own }).join(""));
  const row = ACTIONS.subarray(256 * frame, 256 * (frame + 1)).fill(FOREIGN, 0x80);
  for (const [characters, action] of Object.entries<number>({ ...COMMON_ACTIONS, ...own })) {
    for (const code of Buffer.from(characters)) row[code] = action;
  }
}

const BEFORE_EQUALS_IN_OPERATOR = b.byteSet("!<>:");
const TEMPLATE_STOPS = b.byteSet("'\"{}\\\r\n");

// An f-string takes up to three frames for each bracket that CPython counts.
const MAX_DEPTH = 3 * MAX_NESTING;
// One scan runs at a time, so all share these stacks.
const frames = new Uint8Array(MAX_DEPTH + 2);
const starts = new Int32Array(MAX_DEPTH + 2);

/** One pass over the bytes of a source that follows strings, comments and brackets, and notes what looks odd. */
export class Scan {
  hasOddKeyword = false;
  hasOddAttribute = false;
  /** The scan met something that it cannot judge, such as a name that is not ASCII. */
  isOpaque = false;
  readonly unpackingSites: UnpackingSite[] = [];
  readonly doubtfulLines: DoubtfulLine[] = [];

  private depth = 0;
  private readonly openSites: UnpackingSite[] = [];
  private innermostSite = -1;
  private oddFrame = -1;
  private lineStart = 0;
  private awaitsParameters = false;
  private headEnd = -1;
  private textStringEnd = -1;
  private commentEnd = -1;
  private codeEndBeforeComment = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly trace?: Trace,
  ) {
    const hasBom = b.byteAt(bytes, 0) === 0xef && b.byteAt(bytes, 1) === 0xbb && b.byteAt(bytes, 2) === 0xbf;
    markStops(bytes);
    this.run(this.startLine(hasBom ? 3 : 0));
    this.startLine(bytes.length);
  }

  private run(from: number): void {
    const { bytes } = this;
    const { length } = bytes;
    for (let at = from; at < length;) {
      const frame = frames[this.depth] as number;
      at = nextStop(STOPS[frame] as number, at);
      if (at >= length) return;
      const action = ACTIONS[(frame << 8) | (bytes[at] as number)];
      switch (action) {
        case QUOTE:
          at = this.readString(at);
          break;
        case OPEN:
          at = this.open(at);
          break;
        case CLOSE:
          at = this.close(at);
          break;
        case DOT:
          if (precedesReservedWord(bytes, at++)) this.hasOddAttribute = true;
          break;
        case LINE_END:
          at = this.startLine(at);
          break;
        case KEYWORD:
          at = this.readKeyword(at);
          break;
        case PARAMETER:
          if (startsOddParameter(bytes, ++at)) this.hasOddKeyword = true;
          break;
        case COMMENT:
          at = this.readComment(at);
          break;
        default:
          at = this.readRare(action, at);
      }
    }
  }

  private readRare(action: number | undefined, at: number): number {
    const { bytes } = this;
    if (action === ASSIGNMENT) {
      const end = this.codeEndBefore(at);
      const isStore = b.byteAt(bytes, end - 1) === b.CLOSE_SQUARE && b.byteAt(bytes, at + 1) !== b.EQUALS;
      if (isStore && end - 1 !== this.textStringEnd) this.headEnd = starts[1] as number;
    } else if (action === KEY) {
      if (at !== this.textStringEnd) this.headEnd = starts[1] as number;
    } else if (action === STAR) return this.readStar(at);
    else if (action === CONTINUATION) return strings.pastEscape(bytes, at);
    else if (action === FORMAT_SPEC) {
      frames[this.depth] = SPEC;
      return this.readTemplateText(at + 1);
    } else if (action === FOREIGN) return this.giveUp();
    return at + 1;
  }

  private giveUp(): number {
    this.isOpaque = true;
    return this.bytes.length;
  }

  private startLine(end: number): number {
    if (this.headEnd >= 0) this.doubtfulLines.push({ start: this.lineStart, end, headEnd: this.headEnd });
    this.headEnd = -1;
    this.lineStart = b.skip(this.bytes, end, b.BLANKS);
    this.awaitsParameters = startsDef(this.bytes, this.lineStart);
    this.trace?.("line", this.lineStart, this.lineStart);
    return this.lineStart;
  }

  private readComment(start: number): number {
    if (this.depth > 0) this.codeEndBeforeComment = this.codeEndBefore(start);
    const end = strings.endOfComment(this.bytes, start);
    if (this.depth > 0) this.commentEnd = end;
    this.trace?.("comment", start, end);
    return end;
  }

  /** Where the last token before `at` ends. */
  private codeEndBefore(at: number): number {
    const end = b.skipBack(this.bytes, at, b.BLANKS);
    return end <= this.commentEnd ? this.codeEndBeforeComment : end;
  }

  private open(at: number): number {
    const byte = this.bytes[at];
    let frame = byte === b.OPEN_PAREN ? PARENS : byte === b.OPEN_SQUARE ? SQUARE : BRACES;
    if (this.awaitsParameters && frame === PARENS && this.depth === 0) {
      this.awaitsParameters = false;
      frame = PARAMETERS;
      if (startsOddParameter(this.bytes, at + 1)) this.hasOddKeyword = true;
    }
    this.trace?.("bracket", at, at + 1);
    return this.push(frame, at) ? at + 1 : this.giveUp();
  }

  private push(frame: number, start: number): boolean {
    frames[++this.depth] = frame;
    starts[this.depth] = start;
    return this.depth <= MAX_DEPTH;
  }

  private close(at: number): number {
    if (this.depth === 0) return at + 1;
    const start = starts[this.depth];
    if (start === this.oddFrame) this.hasOddKeyword = true;
    if (start === this.innermostSite) {
      const site = this.openSites.pop();
      if (site) site.close = at;
      this.innermostSite = this.openSites.at(-1)?.open ?? -1;
    }
    return frames[this.depth--] === FIELD ? this.readTemplateText(at + 1) : at + 1;
  }

  private readKeyword(equals: number): number {
    const { bytes } = this;
    if (b.byteAt(bytes, equals + 1) === b.EQUALS) return equals + 2;
    if (BEFORE_EQUALS_IN_OPERATOR[b.byteAt(bytes, equals - 1)] === 1) return equals + 1;
    const end = b.skipBack(bytes, equals, b.SPACES);
    const start = b.skipBack(bytes, end, b.WORD);
    const before = this.codeEndBefore(start);
    const startsItem = this.startsItem(before) || b.isWordAt(bytes, before - "lambda".length, "lambda");
    if (startsItem && isValidName(bytes, start, end)) return equals + 1;
    // After a bracket that is never closed every assignment looks odd, and there is nothing to fix.
    if (b.byteAt(bytes, before - 1) === b.HYPHEN) this.hasOddKeyword = true;
    this.oddFrame = starts[this.depth] as number;
    return equals + 1;
  }

  private startsItem(codeEnd: number): boolean {
    const byte = b.byteAt(this.bytes, codeEnd - 1);
    return byte === b.COMMA || byte === b.OPEN_PAREN;
  }

  private readStar(at: number): number {
    if (b.byteAt(this.bytes, at + 1) !== b.STAR) return at + 1;
    const open = starts[this.depth] as number;
    if (open !== this.innermostSite && this.startsItem(this.codeEndBefore(at))) {
      const site = { open, firstStars: at, close: this.bytes.length };
      this.unpackingSites.push(site);
      this.openSites.push(site);
      this.innermostSite = open;
    }
    return at + 2;
  }

  private readString(start: number): number {
    const { bytes } = this;
    const quote = bytes[start] as number;
    const isLong = strings.isTripled(bytes, start, quote);
    const body = start + (isLong ? 3 : 1);
    const prefix = strings.prefixBits(bytes, start);
    if (prefix & strings.HAS_FIELDS) return this.push(TEMPLATE, start) ? this.readTemplateText(body) : this.giveUp();
    const end = isLong ? strings.endOfLongString(bytes, body, quote) : strings.endOfShortString(bytes, body, quote);
    if (!(prefix & strings.IS_BYTES)) this.textStringEnd = end;
    this.trace?.("string", start, end);
    return end;
  }

  /** Reads an f-string's text or format spec, up to its next field or past its end. */
  private readTemplateText(from: number): number {
    const { bytes } = this;
    let level = this.depth;
    while (frames[level] !== TEMPLATE) level--;
    const start = starts[level] as number;
    const quote = bytes[start] as number;
    const isLong = strings.isTripled(bytes, start, quote);
    for (let at = from; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (TEMPLATE_STOPS[byte] === 0) continue;
      const inSpec = this.depth > level;
      const next = b.byteAt(bytes, at + 1);
      if (byte === b.BACKSLASH) at = this.pastTemplateEscape(at, start) - 1;
      else if (byte === b.OPEN_BRACE && (inSpec || next !== byte)) return this.push(FIELD, at) ? at + 1 : this.giveUp();
      else if (byte === b.OPEN_BRACE) at++;
      else if (byte === b.CLOSE_BRACE && inSpec) this.depth--;
      else if (byte === quote ? !isLong || strings.isTripled(bytes, at, quote) : byte <= b.CR && !isLong && !inSpec) {
        this.depth = level - 1;
        this.textStringEnd = byte !== quote ? at : at + (isLong ? 3 : 1);
        this.trace?.("template", start, this.textStringEnd);
        return this.textStringEnd;
      }
    }
    return bytes.length;
  }

  private pastTemplateEscape(backslash: number, start: number): number {
    const { bytes } = this;
    const next = b.byteAt(bytes, backslash + 1);
    if (next === b.OPEN_BRACE || next === b.CLOSE_BRACE) return backslash + 1;
    const isNamed = next === 0x4e && b.byteAt(bytes, backslash + 2) === b.OPEN_BRACE;
    if (!isNamed || strings.prefixBits(bytes, start) & strings.IS_RAW) return strings.pastEscape(bytes, backslash);
    return bytes.indexOf(b.CLOSE_BRACE, backslash) + 1 || bytes.length;
  }
}
