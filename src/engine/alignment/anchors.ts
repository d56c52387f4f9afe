import { columnAfter, type Measure } from "../../python/text/columns.js";
import { endsOperand, type Token } from "../../python/lexical/token.js";
import { firstIndexWhere, type Span } from "../../python/text/span.js";
import { Layout } from "../../python/syntax/layout.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import type { Edit } from "../../transforms/editing/edit.js";
import { columnOf, type Distance, isFirstOnLine, type Place } from "./place.js";

/** What a continuation line is lined up with. */
export interface Anchor {
  readonly offset: number;
  readonly distance: Distance;
  /** If it is the line's own bracket or the first item in it, a fix may put another bracket in that one's place. */
  readonly role?: "bracket" | "first item";
}

const MEASURES: readonly Measure[] = ["cells", "characters"];
const INDENT_STEP = 4;

/** Reads from a source, before it is fixed, how its continuation lines are laid out. */
export class Anchors {
  readonly layout: Layout;

  constructor(readonly syntax: Syntax) {
    this.layout = new Layout(syntax);
  }

  /** Whether the edit is in a logical line that has several physical ones, and may shift what follows it. */
  mayMoveLines(edit: Edit): boolean {
    const { start, end, parts } = edit;
    // `max_temp` takes the room of `max-temp`.
    const isRespelling =
      parts.length === 1 && end > start && parts[0] === this.syntax.textOf(edit).replaceAll("-", "_");
    if (isRespelling) return false;
    const { lines } = this.syntax.tokens;
    const line = lines[firstIndexWhere(lines, ({ last }) => last.end >= start)];
    return line !== undefined && !this.layout.isOnOneLine({ start: line.first.start, end: line.last.end });
  }

  placeOf(offset: number): Place {
    const { lines } = this.layout;
    let start = lines.startAround(offset);
    for (let token = this.wholeTokenAt(start); token.start < start; token = this.wholeTokenAt(start)) {
      start = lines.startAround(token.start);
    }
    return { before: this.layout.textBefore(offset), indent: this.layout.indentAt(start) };
  }

  /** The first token that ends after `offset`. An f-string counts as one token. */
  wholeTokenAt(offset: number): Token {
    let whole = this.syntax.tokenAt(offset);
    for (let open = bracketOf(whole); open; open = open.parent) if (open.kind === "template-start") whole = open;
    return whole;
  }

  /** For a line that starts with `first`, which is `token` or a comment before it. */
  anchorOf(first: Span, token: Token): Anchor | undefined {
    const column = columnAfter(this.layout.indentAt(first.start));
    const open = bracketOf(token);
    const item = open && this.alignedWith(open.next, column);
    if (item) return { ...item, role: "first item" };
    if (open?.partner === first) {
      const bracket = this.layout.startsLine(open.start) ? undefined : this.alignedWith(open, column);
      return bracket ? { ...bracket, role: "bracket" } : this.hangOf(open);
    }
    const comment = first === token ? undefined : this.commentAbove(first);
    return (comment && this.alignedWith(comment, column)) ?? this.inItems(token, column) ?? (open && this.hangOf(open));
  }

  /** A hanging indent is measured from the line of its bracket or, if it is set in further, from an argument there. */
  hangOf(open: Token): Anchor {
    const { layout } = this;
    const ofLine: Anchor = { offset: open.start, distance: "indent" };
    if (!layout.startsLine(open.next.start)) return ofLine;
    const place = this.placeOf(open.start);
    const hang = columnOf(this.placeOf(open.next.start));
    const margin = columnAfter(place.indent);
    const closer = layout.startsLine(open.partner.start) ? columnOf(this.placeOf(open.partner.start)) : hang;
    const isSetIn = closer < hang ? closer > margin : hang > margin + 2 * INDENT_STEP;
    if (!isSetIn || Number.isNaN(columnOf(place))) return ofLine;
    const lineStart = open.start - place.before.length;
    for (let token = open; token.start >= lineStart && token.kind !== "newline"; token = token.previous) {
      const base =
        this.alignedWith(token, closer < hang ? closer : hang - INDENT_STEP) ??
        (token.previous === token.parent ? this.alignedWith(token, hang) : undefined);
      if (base) return base;
    }
    return ofLine;
  }

  /** Looks back through the same bracket, as far as the nearest line that is set in no further. */
  private inItems(token: Token, column: number): Anchor | undefined {
    const open = bracketOf(token);
    for (let last = token.previous; last !== open && last.kind !== "newline"; last = last.partner.previous) {
      const earlier = last.partner;
      const place = this.placeOf(earlier.start);
      if (Number.isNaN(columnOf(place))) return undefined;
      const isFirst = isFirstOnLine(place);
      const aligned = isFirst || startsPhrase(earlier) ? this.alignedWith(earlier, column) : undefined;
      if (aligned) return aligned;
      if (columnOf(place) > column) continue;
      if (isFirst) return { offset: earlier.start, distance: "indent" };
      const continuesItem = open && token.previous.text !== ",";
      if (continuesItem && earlier.previous === open) return { offset: earlier.start, distance: "cells" };
    }
    return undefined;
  }

  private commentAbove({ start }: Span): Span | undefined {
    const { comments } = this.syntax.tokens;
    const { lines } = this.layout;
    const comment = comments[firstIndexWhere(comments, (it) => it.start >= start) - 1];
    return comment && lines.lineOf(comment.start) === lines.lineOf(start) - 1 ? comment : undefined;
  }

  private alignedWith({ start }: Span, column: number): Anchor | undefined {
    const place = this.placeOf(start);
    const distance = MEASURES.find((measure) => columnOf(place, measure) === column);
    return distance && { offset: start, distance };
  }
}

/** The bracket that a token is in or closes. */
export function bracketOf(token: Token): Token | undefined {
  return token.partner.start < token.start ? token.partner : token.parent;
}

/** Whether a line below this token is likely to be there on purpose. */
function startsPhrase({ previous, start, text }: Token): boolean {
  if (text === ".") return true;
  return text !== "," && (previous.end < start || (!endsOperand(previous) && previous.text !== "."));
}
