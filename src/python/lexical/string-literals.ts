import { isLineEnd, pastLineEnd } from "../text/lines.js";
import { endOfMatch } from "../text/patterns.js";
import type { Span } from "../text/span.js";
import { directlyInside, following, type Token } from "./token.js";

export interface StringParts {
  /** In lower case. */
  readonly prefix: string;
  readonly quote: string;
}

/** One character of a string's value, and the source that spells it. */
export interface Spelled extends Span {
  /** Empty for a line continuation. */
  readonly value: string;
}

/** Stands for a `\N{...}` escape, whose value would take a table of Unicode's names. */
export const NAMED_CHARACTER = "\ufffd";

const NAMED_SYNTAX: Readonly<Record<string, string>> = {
  "LEFT CURLY BRACKET": "{",
  "RIGHT CURLY BRACKET": "}",
  "PERCENT SIGN": "%",
};
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  ...{ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" },
  ...{ "\\": "\\", "'": "'", '"': '"', "\n": "", "\r": "", "\r\n": "" },
};
const PLAIN_TEXT = /[^"'\\\r\n]*/y;
const PLAIN_LINES = /[^"'\\]*/y;
const RAW_UNIT = /\r\n|[^]/g;
const BYTES_UNIT = /\\(?:\r\n|[0-7]{1,3}|x[\da-fA-F]{2}|[\r\n\\'"abfnrtv])|\r\n|[^]/g;
const TEXT_UNIT = new RegExp(String.raw`\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[^}]*\})|${BYTES_UNIT.source}`, "g");

/** The one or three marks with which a string opens at `offset`. */
export function quoteAt(text: string, offset: number): string {
  const mark = text.charAt(offset);
  return text[offset + 1] === mark && text[offset + 2] === mark ? mark.repeat(3) : mark;
}

/** For a string without fields. One that is never closed ends with its line or, if its quote is long, with the text. */
export function endOfString(
  text: string,
  start: number,
  quote = quoteAt(text, start),
): { end: number; isClosed: boolean } {
  const plain = quote.length === 1 ? PLAIN_TEXT : PLAIN_LINES;
  for (let at = start + quote.length; ; at = text[at] === "\\" ? pastLineEnd(text, at + 1) : at + 1) {
    at = endOfMatch(plain, text, at) ?? text.length;
    if (text.startsWith(quote, at)) return { end: at + quote.length, isClosed: true };
    if (at === text.length || isLineEnd(text[at])) return { end: at, isClosed: false };
  }
}

/** For a `string` or `template-start` token. */
export function partsOf({ text }: Token): StringParts {
  let length = 0;
  while (length < text.length && text[length] !== '"' && text[length] !== "'") length++;
  return { prefix: text.slice(0, length).toLowerCase(), quote: quoteAt(text, length) };
}

export function isStringStart({ kind }: Token): boolean {
  return kind === "string" || kind === "template-start";
}

/** The last token of adjacent strings, of a bracket, or of any other atom. */
export function endOfAtom(first: Token): Token {
  let token = first;
  while (isStringStart(token)) token = following(token);
  return token === first ? first.partner : token.previous;
}

export function isBytes(token: Token): boolean {
  return partsOf(token).prefix.includes("b");
}

export function bodyOf(token: Token): string {
  const { prefix, quote } = partsOf(token);
  return token.text.slice(prefix.length + quote.length, -quote.length);
}

export function spellingOf(token: Token): Spelled[] {
  const { prefix, quote } = partsOf(token);
  const unit = prefix.includes("r") ? RAW_UNIT : prefix.includes("b") ? BYTES_UNIT : TEXT_UNIT;
  const base = token.start + prefix.length + quote.length;
  return Array.from(bodyOf(token).matchAll(unit), ({ 0: text, index }) => ({
    start: base + index,
    end: base + index + text.length,
    value: decodeUnit(text),
  }));
}

/** The value of adjacent `string` tokens, with `NAMED_CHARACTER` for what is not known. */
export function valueOf(pieces: readonly Token[]): string {
  const decode = (piece: Token): string => {
    if (!/[\\\r]/.test(piece.text)) return bodyOf(piece);
    return spellingOf(piece).reduce((text, unit) => text + unit.value, "");
  };
  return pieces.map(decode).join("");
}

/** The text of an f-string, with `gap` for each field and each escape. */
export function textOfFString(source: string, start: Token, gap: string): string {
  const fields = directlyInside(start);
  const isRaw = partsOf(start).prefix.includes("r");
  let text = "";
  let openFields = 0;
  for (let at = start.end, next = 0; at < start.partner.start; at++) {
    const field = fields[next];
    const char = source.charAt(at);
    if (field?.start === at) {
      if (openFields++ === 0) text += gap;
      // The field's own end is a `}` or the start of its conversion or spec.
      at = field.partner.start - 1;
      next++;
    } else if (openFields > 0) openFields -= char === "}" ? 1 : 0;
    else if (char === "\\" && !isRaw) {
      text += gap;
      if (source.startsWith("N{", at + 1)) at = source.indexOf("}", at);
      else if (!"{}".includes(source.charAt(at + 1))) at++;
    } else {
      text += char;
      if (char === "{" || char === "}") at++;
    }
  }
  return text;
}

function decodeUnit(text: string): string {
  if (text.startsWith("\r")) return "\n";
  if (text.length === 1) return text;
  const escape = text.slice(1);
  if (escape.startsWith("N")) return NAMED_SYNTAX[escape.slice(2, -1).toUpperCase()] ?? NAMED_CHARACTER;
  const simple = SIMPLE_ESCAPES[escape];
  if (simple !== undefined) return simple;
  const code = escape < "8" ? parseInt(escape, 8) : parseInt(escape.slice(1), 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : NAMED_CHARACTER;
}

export function writeString(value: string, quote: string): string {
  const body = value.replaceAll("\\", "\\\\").replaceAll(quote, `\\${quote}`);
  return quote + body.replaceAll("\n", "\\n").replaceAll("\r", "\\r") + quote;
}

/** Respells the characters of a non-raw literal that are not ASCII, so that any encoding can hold it. */
export function asciiOnly(literal: string): string {
  return literal.replaceAll(/[^\0-\x7f]/gu, (char) => {
    const hex = (char.codePointAt(0) ?? 0).toString(16);
    return hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
  });
}
