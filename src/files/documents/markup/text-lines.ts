import { bomLength, fromByteString, toByteString } from "../bytes.js";

const TAB_WIDTH = 8;

/** A line of a file, cut into what belongs to the markup around a block and what is in the block. */
export interface TextLine {
  /** Counted from 1. */
  readonly number: number;
  /** Where `prefix` starts, in bytes. */
  readonly start: number;
  /** Indentation, the marks of block quotes, and prompts. */
  readonly prefix: string;
  readonly text: string;
  /** Empty for a last line that has none. */
  readonly terminator: string;
}

/** The lines of UTF-8 text. */
export function splitLines(bytes: Buffer): TextLine[] {
  const skipped = bomLength(bytes);
  const matches = toByteString(bytes.subarray(skipped)).matchAll(/(?!$)([^\r\n]*)(\r\n?|\n|$)/g);
  return Array.from(matches, ({ 1: raw = "", 2: terminator = "", index }, at) => {
    const text = /[\x80-\xff]/.test(raw) ? fromByteString(raw).toString() : raw;
    return { number: at + 1, start: skipped + index, prefix: "", text, terminator };
  });
}

/** Moves the first `length` characters of the text to the prefix. */
export function advance(line: TextLine, length: number): TextLine {
  return { ...line, prefix: line.prefix + line.text.slice(0, length), text: line.text.slice(length) };
}

export function isBlank({ text }: TextLine): boolean {
  return !/[^ \t\f\v]/.test(text);
}

export function leadingSpace({ text }: TextLine): string {
  return /^[ \t]*/.exec(text)?.[0] ?? "";
}

/** In columns, with tabs as docutils and doctest expand them. */
export function widthOf(text: string): number {
  let width = 0;
  for (const char of text) width += char === "\t" ? TAB_WIDTH - (width % TAB_WIDTH) : 1;
  return width;
}

export function indentOf(line: TextLine): number {
  return widthOf(leadingSpace(line));
}

/** Without the blank lines at both ends, and without the indentation that all lines share. */
export function trimmed(lines: readonly TextLine[]): TextLine[] {
  const filled = lines.filter((line) => !isBlank(line));
  const width = filled.reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
  const [first, last] = [filled[0], filled.at(-1)];
  if (!first || !last) return [];
  return lines.slice(lines.indexOf(first), lines.indexOf(last) + 1).map((line) => {
    const space = leadingSpace(line).slice(0, width);
    let length = space.length;
    // A tab that reaches past the shared indentation stays in the code.
    while (widthOf(space.slice(0, length)) > width) length--;
    return advance(line, length);
  });
}
