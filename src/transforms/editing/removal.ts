import type { Item } from "../../python/lexical/item-lists.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { contains, type Span } from "../../python/text/span.js";
import { type Edit, remove, replace } from "./edit.js";

export interface Run<T> {
  readonly items: readonly T[];
  readonly first: T;
  readonly last: T;
  readonly before: T | undefined;
}

/** The stretches of neighbours that pass `test`. */
export function runsOf<T>(all: readonly T[], test: (item: T) => boolean): Run<T>[] {
  const runs: { items: T[]; first: T; last: T; before: T | undefined }[] = [];
  for (const [index, item] of all.entries()) {
    if (!test(item)) continue;
    const run = runs.at(-1);
    if (run && run.last === all[index - 1]) run.items.push((run.last = item));
    else runs.push({ items: [item], first: item, last: item, before: all[index - 1] });
  }
  return runs;
}

/** Takes arguments or entries out of their list, with their commas. Their comments stay, unless they `move` with them. */
export function removeItems<T extends Item>(
  python: PythonFile,
  all: readonly T[],
  removed: ReadonlySet<T>,
  move = false,
): Edit[] {
  const { layout, syntax } = python;
  return runsOf(all, (item) => removed.has(item)).flatMap(({ items, first, last, before }) => {
    const commentsIn = (span: Span): Span[] =>
      syntax.commentsIn(span).filter((comment) => !move || !items.some((it) => contains(it, comment)));
    const span = { start: first.start, end: last.comma?.end ?? last.end };
    const next = (last.comma ?? last.last).next;
    const isLast = last === all.at(-1);
    const hasOwnLines = layout.startsLine(span.start) && layout.endsCode(span.end);
    // The next item, or the closing bracket, takes the place of the first.
    const head = { start: isLast ? first.first.previous.end : first.start, end: next.start };
    if (!before && (isLast || !hasOwnLines) && commentsIn(head).length === 0) return [remove(head)];
    const removal = withBlankLines(python, removeCode(python, span, commentsIn(span)), { isFirst: !before, isLast });
    if (!before?.comma || !isLast) return [removal];
    const tail = { start: before.end, end: last.end };
    if (!hasOwnLines && commentsIn(tail).length === 0) return [remove(tail)];
    return last.comma ? [removal] : [remove(before.comma), removal];
  });
}

/** Widens a removal of whole lines to the blank lines that would be doubled, or left next to a bracket. */
function withBlankLines({ layout }: PythonFile, edit: Edit, ends: { isFirst: boolean; isLast: boolean }): Edit {
  const { lines } = layout;
  let [from, to] = [lines.lineOf(edit.start), lines.lineOf(edit.end)];
  if (edit.parts.length > 0 || lines.startOf(from) !== edit.start || lines.startOf(to) !== edit.end) return edit;
  if (ends.isFirst || ends.isLast || layout.isBlank(from - 1)) while (layout.isBlank(to)) to++;
  if (ends.isLast) while (layout.isBlank(from - 1)) from--;
  return remove({ start: lines.startOf(from), end: lines.startOf(to) });
}

/** Removes code inside brackets, and the space or lines that it would leave behind. The `comments` in it stay. */
export function removeCode({ layout, syntax }: PythonFile, span: Span, comments: readonly Span[]): Edit {
  const { lines } = layout;
  const start = layout.beforeSpaces(span.start);
  const end = layout.pastSpaces(span.end);
  const startsLine = layout.startsLine(span.start);
  if (comments.length > 0) {
    const breakBefore = (offset: number): string => layout.lineEndAt(span.start) + layout.indentAt(offset);
    const parts = comments.flatMap((comment, index) => {
      if (startsLine) return index === 0 ? [comment] : [breakBefore(span.start), comment];
      return [layout.isOnOneLine({ start, end: comment.start }) ? "  " : breakBefore(comment.start), comment];
    });
    const rest = layout.endsLine(end) ? [] : [breakBefore(span.start)];
    return replace({ start: startsLine ? span.start : start, end }, ...parts, ...rest);
  }
  if (startsLine && layout.endsLine(end) && syntax.source[lines.endOf(lines.lineOf(start) - 1) - 1] !== "\\") {
    return remove({ start, end: lines.startOf(lines.lineOf(end) + 1) });
  }
  return remove(!startsLine && layout.endsCode(end) ? { start, end: span.end } : { start: span.start, end });
}

/** Removes the `**` of an argument. */
export function removeStars({ layout }: PythonFile, { first }: Item): Edit {
  return remove({ start: first.start, end: layout.pastSpaces(first.end) });
}
