import { CR, LF, SPACE, TAB } from "../../python/text/characters.js";
import type { Span } from "../../python/text/span.js";
import { FileProblem } from "../disk/errors.js";

/**
 * What to keep of a value: all of it, all of it with each string as a `JsonString`, or the members that are named.
 * For a list, it applies to each item.
 */
export type Selection = "value" | "located" | { readonly [key: string]: Selection };

/** A string and its place in the file. The span counts bytes, and includes the quotes. */
export class JsonString implements Span {
  constructor(
    private readonly bytes: Buffer,
    readonly start: number,
    readonly end: number,
    readonly line: number,
  ) {}

  /** Decoded at need, since that of a Markdown cell never is. */
  get text(): string {
    return decodeString(this.bytes, this.start, this.end);
  }
}

export interface SelectedJson {
  readonly value: unknown;
  /** A selected key that one object has twice. As in Python, the last one counts. */
  readonly repeatedKey?: string;
}

const byteOf = (char: string): number => char.charCodeAt(0);
const bytesOf = (chars: string): Uint8Array => {
  const table = new Uint8Array(256);
  for (const char of chars) table[byteOf(char)] = 1;
  return table;
};

const QUOTE = byteOf('"');
export const BACKSLASH = byteOf("\\");
export const LETTER_U = byteOf("u");
const MINUS = byteOf("-");
const ZERO = byteOf("0");
const DOT = byteOf(".");
const DIGITS = bytesOf("0123456789");
const HEX_DIGITS = bytesOf("0123456789abcdefABCDEF");
const EXPONENTS = bytesOf("eE");
const SIGNS = bytesOf("+-");
const SHORT_ESCAPES = bytesOf('"\\/bfnrt');

// Python writes the last three into a notebook's outputs.
const LITERALS = Object.entries({ null: null, true: true, false: false, NaN, Infinity, "-Infinity": -Infinity });

/**
 * Reads UTF-8 JSON as Python's json module does, from `start` on. What is not selected is checked but never decoded,
 * so it takes no memory. Throws a FileProblem.
 */
export function readJson(bytes: Buffer, start: number, selection: Selection): SelectedJson | undefined {
  try {
    return new JsonReader(bytes, start).readRoot(selection);
  } catch (error) {
    throw error instanceof RangeError ? new FileProblem("its JSON is nested too deeply") : error;
  }
}

function decodeString(bytes: Buffer, start: number, end: number): string {
  const inner = bytes.toString("utf8", start + 1, end - 1);
  return inner.includes("\\") ? (JSON.parse(`"${inner}"`) as string) : inner;
}

class JsonReader {
  private line = 1;
  private repeatedKey?: string;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Buffer,
    private at: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Nothing for a blank file. */
  readRoot(selection: Selection): SelectedJson | undefined {
    if (this.peek() === undefined) return undefined;
    const value = this.readValue(selection);
    if (this.peek() !== undefined) throw this.problem("end of file expected");
    return { value, repeatedKey: this.repeatedKey };
  }

  private readValue(selection: Selection | undefined): unknown {
    if (this.take("{")) return this.readObject(selection);
    if (this.take("[")) return this.readList(selection);
    if (this.peek() !== QUOTE) return this.readNumberOrLiteral(selection !== undefined);
    const start = this.at;
    const text = this.readString(selection !== undefined && selection !== "located");
    return selection === "located" ? new JsonString(this.bytes, start, this.at, this.line) : text;
  }

  private readObject(selection: Selection | undefined): unknown {
    const members = selection && (Object.create(null) as Record<string, unknown>);
    if (this.take("}")) return members;
    do {
      if (this.peek() !== QUOTE) throw this.problem("property name expected");
      const key = this.readString(selection !== undefined);
      if (!this.take(":")) throw this.problem("colon expected");
      const isNamed = typeof selection === "object" && Object.hasOwn(selection, key);
      const inner = typeof selection !== "object" ? selection : isNamed ? selection[key] : undefined;
      const value = this.readValue(inner);
      if (!members || !inner) continue;
      if (isNamed && key in members) this.repeatedKey ??= key;
      members[key] = value;
    } while (this.take(","));
    if (!this.take("}")) throw this.problem("comma or close brace expected");
    return members;
  }

  private readList(selection: Selection | undefined): unknown {
    const items: unknown[] | undefined = selection && [];
    if (this.take("]")) return items;
    do {
      const item = this.readValue(selection);
      items?.push(item);
    } while (this.take(","));
    if (!this.take("]")) throw this.problem("comma or close bracket expected");
    return items;
  }

  private readString(isWanted: boolean): string {
    const { bytes, at: start } = this;
    let at = start + 1;
    for (; bytes[(at = this.pastPlain(at))] !== QUOTE; at = this.pastEscape(at)) {
      const byte = bytes[at] ?? LF;
      if (byte !== BACKSLASH)
        throw this.problem(byte === LF || byte === CR ? "unexpected end of string" : "invalid character");
    }
    this.at = at + 1;
    return isWanted ? decodeString(bytes, start, this.at) : "";
  }

  /** The next quote, backslash or control character. Images make up most of a notebook, so it takes four bytes a step. */
  private pastPlain(start: number): number {
    const { bytes, view } = this;
    let at = start;
    for (const last = bytes.length - 4; at <= last; at += 4) {
      const word = view.getInt32(at, true);
      // Subtracting sets the top bit of a byte that is less than what is subtracted.
      const borrows = (word - 0x20202020) | ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
      if ((borrows & ~word & 0x80808080) !== 0) break;
    }
    for (let byte = bytes[at] ?? LF; byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH; byte = bytes[at] ?? LF)
      at++;
    return at;
  }

  private pastEscape(backslash: number): number {
    if (this.isAt(backslash + 1, SHORT_ESCAPES)) return backslash + 2;
    let at = backslash + 2;
    while (at < backslash + 6 && this.isAt(at, HEX_DIGITS)) at++;
    if (at === backslash + 6 && this.bytes[backslash + 1] === LETTER_U) return at;
    throw this.problem("invalid escape character");
  }

  private readNumberOrLiteral(isWanted: boolean): unknown {
    const { bytes, at: start } = this;
    const digits = bytes[start] === MINUS ? start + 1 : start;
    if (!this.isAt(digits, DIGITS)) return this.readLiteral();
    let at = bytes[digits] === ZERO ? digits + 1 : this.pastDigits(digits);
    if (bytes[at] === DOT) at = this.pastDigits(at + 1);
    if (this.isAt(at, EXPONENTS)) at = this.pastDigits(this.isAt(at + 1, SIGNS) ? at + 2 : at + 1);
    this.at = at;
    return isWanted ? Number(bytes.toString("latin1", start, at)) : undefined;
  }

  private pastDigits(start: number): number {
    let at = start;
    while (this.isAt(at, DIGITS)) at++;
    if (at === start) throw this.problem("unexpected end of number");
    return at;
  }

  private readLiteral(): unknown {
    for (const [spelling, value] of LITERALS) {
      let length = 0;
      while (length < spelling.length && this.bytes[this.at + length] === spelling.charCodeAt(length)) length++;
      if (length < spelling.length) continue;
      this.at += length;
      return value;
    }
    throw this.problem("value expected");
  }

  private isAt(at: number, table: Uint8Array): boolean {
    return table[this.bytes[at] ?? 0] === 1;
  }

  private take(char: string): boolean {
    if (this.peek() !== byteOf(char)) return false;
    this.at++;
    return true;
  }

  /** Moves to the next byte that is not white space. */
  private peek(): number | undefined {
    const { bytes } = this;
    for (; ; this.at++) {
      const byte = bytes[this.at];
      if (byte === LF || (byte === CR && bytes[this.at + 1] !== LF)) this.line++;
      else if (byte !== SPACE && byte !== TAB && byte !== CR) return byte;
    }
  }

  private problem(cause: string): FileProblem {
    return new FileProblem(`is not valid JSON: ${cause}`, this.line);
  }
}
