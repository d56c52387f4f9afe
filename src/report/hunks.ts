import { applyEdits, relativeTo } from "../engine/text-edits.js";
import type { TextEdit } from "../engine/types.js";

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
  const old = splitLines(text);
  const hunks: { oldStart: number; newStart: number; lines: string[] }[] = [];
  let shown = 0;
  let growth = 0;
  const show = (sign: string, lines: readonly string[]): void => {
    for (const line of lines) hunks.at(-1)?.lines.push(sign + line);
  };
  for (const { from, to, added } of replacements(text, old, edits)) {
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

function* replacements(text: string, old: readonly string[], edits: readonly TextEdit[]): Generator<Replacement> {
  let line = 0;
  let lineStart = 0;
  /** Moves to the line that holds `offset`, and returns where that line ends. */
  const seek = (offset: number): number => {
    let length = old[line]?.length ?? 0;
    while (line + 1 < old.length && lineStart + length <= offset) {
      lineStart += length;
      length = old[++line]?.length ?? 0;
    }
    return lineStart + length;
  };

  for (let next = 0; next < edits.length;) {
    const first = next;
    let end = seek(edits[first]?.start ?? 0);
    const [from, start] = [line, lineStart];
    // Edits on the same line or the next one belong together.
    for (let edit = edits[next]; edit && edit.start < end + (old[line + 1]?.length ?? 1); edit = edits[++next]) {
      end = seek(edit.end);
    }
    const inLines = edits.slice(first, next).map((edit) => relativeTo(start, edit));
    const added = splitLines(applyEdits(text.slice(start, end), inLines));
    yield* changedParts(old, withoutCommonLines(old, { from, to: Math.min(line + 1, old.length), added }));
  }
}

/** One edit may rewrite a template of sixty lines and change two of them. */
function* changedParts(old: readonly string[], { from, to, added }: Replacement): Generator<Replacement> {
  const removed = old.slice(from, to);
  for (let [oldAt, newAt] = [0, 0]; oldAt < removed.length || newAt < added.length;) {
    const [oldSame, newSame] = nextCommonLine(removed, oldAt, added, newAt);
    if (oldSame > oldAt || newSame > newAt) {
      yield { from: from + oldAt, to: from + oldSame, added: added.slice(newAt, newSame) };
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

function withoutCommonLines(old: readonly string[], { from, to, added }: Replacement): Replacement {
  const most = Math.min(to - from, added.length);
  let head = 0;
  while (head < most && old[from + head] === added[head]) head++;
  let tail = 0;
  while (head + tail < most && old[to - 1 - tail] === added[added.length - 1 - tail]) tail++;
  return { from: from + head, to: to - tail, added: added.slice(head, added.length - tail) };
}

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
