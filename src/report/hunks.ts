import { applyEdits } from "../engine/fixing/text-edits.js";
import type { TextEdit } from "../engine/types.js";
import { firstIndexWhere } from "../python/text/span.js";

/** Each of `lines` starts with a space, `-` or `+`, and keeps its line end. */
export interface Hunk {
  readonly oldStart: number;
  readonly newStart: number;
  readonly lines: readonly string[];
}

/** Whole lines that replace those from index `from` up to `to`. */
interface Replacement {
  readonly from: number;
  readonly to: number;
  readonly added: readonly string[];
}

const CONTEXT_LINES = 3;

/**
 * The hunks of a unified diff, where only LF ends a line. They come from the edits, in linear time; comparing the two
 * texts would take time quadratic in the number of changes.
 */
export function hunksOf(text: string, edits: readonly TextEdit[]): Hunk[] {
  const old = new OldLines(text);
  const hunks: { oldStart: number; newStart: number; lines: string[] }[] = [];
  let shown = 0;
  let growth = 0;
  const show = (sign: string, lines: readonly string[]): void => {
    for (const line of lines) hunks.at(-1)?.lines.push(sign + line);
  };
  for (const { from, to, added } of replacements(old, edits)) {
    if (hunks.length === 0 || from - shown > 2 * CONTEXT_LINES) {
      show(" ", old.slice(shown, shown + CONTEXT_LINES));
      shown = Math.max(0, from - CONTEXT_LINES);
      hunks.push({ oldStart: shown + 1, newStart: shown + growth + 1, lines: [] });
    }
    show(" ", old.slice(shown, from));
    show("-", old.slice(from, to));
    show("+", added);
    shown = to;
    growth += added.length - (to - from);
  }
  show(" ", old.slice(shown, shown + CONTEXT_LINES));
  return hunks;
}

/** The lines of a text, of which only those near an edit are ever read. */
class OldLines {
  private readonly starts = [0];

  constructor(readonly text: string) {
    for (let at = text.indexOf("\n"); at >= 0 && at + 1 < text.length; at = text.indexOf("\n", at + 1))
      this.starts.push(at + 1);
  }

  /** The index of the line that holds `offset`. The end of the text is in its last line. */
  indexAt(offset: number): number {
    return firstIndexWhere(this.starts, (start) => start > offset) - 1;
  }

  startOf(index: number): number {
    return this.starts[index] ?? this.text.length;
  }

  slice(from: number, to: number): string[] {
    return splitLines(this.text.slice(this.startOf(from), this.startOf(to)));
  }
}

function* replacements(old: OldLines, edits: readonly TextEdit[]): Generator<Replacement> {
  const edited = applyEdits(old.text, edits);
  let growth = 0;
  for (let next = 0, edit = edits[0]; edit;) {
    const from = old.indexAt(edit.start);
    const start = old.startOf(from) + growth;
    let to = from + 1;
    // Edits on the same line or the next one belong together.
    for (; edit && old.indexAt(edit.start) <= to; edit = edits[++next]) {
      to = old.indexAt(edit.end) + 1;
      growth += edit.text.length - (edit.end - edit.start);
    }
    yield* changedParts(from, old.slice(from, to), splitLines(edited.slice(start, old.startOf(to) + growth)));
  }
}

/** One edit may rewrite a template of sixty lines and change two of them. `before` starts at the index `first`. */
function* changedParts(first: number, before: string[], after: string[]): Generator<Replacement> {
  // The lines that both start or end with stay.
  let head = 0;
  while (head < before.length && before[head] === after[head]) head++;
  while (head < Math.min(before.length, after.length) && before.at(-1) === after.at(-1)) {
    before.pop();
    after.pop();
  }
  for (let [oldAt, newAt] = [head, head]; oldAt < before.length || newAt < after.length;) {
    const [oldSame, newSame] = nextCommonLine(before, oldAt, after, newAt);
    if (oldSame > oldAt || newSame > newAt) {
      yield { from: first + oldAt, to: first + oldSame, added: after.slice(newAt, newSame) };
    }
    [oldAt, newAt] = [oldSame + 1, newSame + 1];
  }
}

/** The nearest line that both lists have from these positions on, by its index in each, or else the ends of both. */
function nextCommonLine(a: readonly string[], aFrom: number, b: readonly string[], bFrom: number): [number, number] {
  const [inA, inB] = [new Map<string, number>(), new Map<string, number>()];
  for (let [aAt, bAt] = [aFrom, bFrom]; aAt < a.length || bAt < b.length; aAt++, bAt++) {
    const [aLine, bLine] = [a[aAt], b[bAt]];
    if (aLine !== undefined && !inA.has(aLine)) inA.set(aLine, aAt);
    if (bLine !== undefined && !inB.has(bLine)) inB.set(bLine, bAt);
    const [bIndex, aIndex] = [inB.get(aLine ?? ""), inA.get(bLine ?? "")];
    if (bIndex !== undefined) return [aAt, bIndex];
    if (aIndex !== undefined) return [aIndex, bAt];
  }
  return [a.length, b.length];
}

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
