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
