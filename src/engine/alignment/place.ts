import { columnAfter, type Measure, TAB_SIZE } from "../../python/text/columns.js";

/** Where something stands on its line. */
export interface Place {
  /** The text of the line up to it. */
  readonly before: string;
  /** For a line that starts inside a string, that of the line on which the string starts. */
  readonly indent: string;
}

/** What a line keeps its distance from: a place's column, or the indentation of the place's line. */
export type Distance = Measure | "indent";

// Nobody aligns code to a column past this one.
export const MAX_COLUMN = 1000;

/** `NaN` past `MAX_COLUMN`. */
export function columnOf({ before }: Place, measure: Measure = "cells"): number {
  return before.length > MAX_COLUMN ? NaN : columnAfter(before, measure);
}

export function isFirstOnLine({ before, indent }: Place): boolean {
  return before === indent;
}

/** The indentation of a line that follows something from one place to another. */
export function following(indent: string, from: Place, to: Place, distance: Distance): string {
  if (distance === "indent" || (isFirstOnLine(from) && isFirstOnLine(to))) {
    return indent.startsWith(from.indent) ? to.indent + indent.slice(from.indent.length) : indent;
  }
  const shift = columnOf(to, distance) - columnOf(from, distance);
  const column = columnAfter(indent) + shift;
  if (!shift || column < 0) return indent;
  const alignsWithTabs = tabsIn(indent) > tabsIn(from.indent);
  return indentTo(column, alignsWithTabs ? Infinity : tabsIn(to.indent));
}

/** The indentation of a line that starts right below `place`. */
export function below(place: Place): string | undefined {
  const column = columnOf(place);
  return Number.isNaN(column) ? undefined : indentTo(column, tabsIn(place.indent));
}

function indentTo(column: number, maxTabs: number): string {
  const tabs = Math.min(maxTabs, Math.floor(column / TAB_SIZE));
  return "\t".repeat(tabs) + " ".repeat(column - tabs * TAB_SIZE);
}

function tabsIn(indent: string): number {
  return indent.lastIndexOf("\t") + 1;
}
