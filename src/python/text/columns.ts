import { eastAsianWidth } from "get-east-asian-width";

export const TAB_SIZE = 8;

/** Editors align by the cells that text fills, and pycodestyle by its characters. */
export type Measure = "cells" | "characters";

/** In terminal cells. */
export function displayWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character < "\x80") width++;
    else if (!/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

/** The column, from 0, that follows this start of a line. */
export function columnAfter(text: string, measure: Measure = "cells"): number {
  if (!/[^ -~]/.test(text)) return text.length;
  return text
    .replace(/^\ufeff/, "")
    .split("\t")
    .reduce((column, part, index) => {
      const start = index === 0 ? 0 : column + TAB_SIZE - (column % TAB_SIZE);
      return start + (measure === "cells" ? displayWidth(part) : [...part].length);
    }, 0);
}

/** That of black and ruff, where a project sets none. */
export const FORMATTERS_LIMIT = 88;

const USUAL_LIMITS: readonly number[] = [79, FORMATTERS_LIMIT, 100, 120];

/** The project's `line-length`, or else the first usual limit that the file keeps to. */
export function lineLimitOf(source: string, lineLength: number | undefined): number {
  if (lineLength !== undefined) return lineLength;
  const lengths = source.split(/\r\n|[\r\n]/).map(({ length }) => length);
  // One line in a hundred may be a long URL.
  const isKept = (limit: number): boolean => lengths.filter((it) => it > limit).length <= lengths.length / 100;
  return USUAL_LIMITS.find(isKept) ?? Math.max(...USUAL_LIMITS);
}
