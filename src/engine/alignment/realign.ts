import type { Token } from "../../python/lexical/token.js";
import type { Span } from "../../python/text/span.js";
import { type Edit, replace } from "../../transforms/editing/edit.js";
import { type Anchors, bracketOf } from "./anchors.js";
import { type Bracket, Output } from "./edited-text.js";
import { below, following, isFirstOnLine, MAX_COLUMN, type Place } from "./place.js";

/**
 * Adds the changes of indentation that keep continuation lines where their author lined them up. `edits` are those of
 * one fix or of many, in order and without overlaps, and so is the result. Only the lines that may move are read.
 */
export function realign(anchors: Anchors, edits: readonly Edit[]): Edit[] {
  const done: Edit[] = [];
  for (let index = 0, edit; (edit = edits[index]);) {
    const next = anchors.mayMoveLines(edit) ? new Sweep(anchors, edits, index, done).run() : index;
    if (next === index) done.push(edit);
    index = Math.max(next, index + 1);
  }
  return done;
}

interface Position {
  readonly place: Place;
  readonly bracket: Bracket | undefined;
}

/** Goes through a statement from one edit on, until the lines no longer move. */
class Sweep {
  private readonly first: Token;
  private readonly output: Output;
  /** Where the tokens and comments that start at these offsets of the source now are. */
  private readonly places = new Map<number, Position>();
  /** For those that a new bracket opens right before: where they are for the lines inside that bracket. */
  private readonly enclosed = new Map<number, Position>();
  /** How much of the source has been written or replaced. */
  private at: number;
  private replaced: (Position & { readonly start: number }) | undefined = undefined;
  private tokensLeft = MAX_COLUMN;

  constructor(
    private readonly anchors: Anchors,
    private readonly edits: readonly Edit[],
    private index: number,
    private readonly done: Edit[],
  ) {
    const start = this.edit?.start ?? 0;
    this.first = anchors.wholeTokenAt(start);
    this.at = Math.min(start, this.first.start);
    this.output = new Output(anchors, this.at, this.first);
  }

  /** Returns the index of the first edit that it did not reach. */
  run(): number {
    const { syntax } = this.anchors;
    for (let token = this.first; token.kind !== "newline" && this.tokensLeft-- > 0;) {
      const last = token.kind === "template-start" ? token.partner : token;
      const gap = { start: token === this.first ? this.at : token.previous.end, end: token.start };
      for (const comment of gap.end > gap.start ? syntax.commentsIn(gap) : []) {
        this.startLine(comment, token);
        this.pass(comment);
      }
      if (this.startLine(token, token) === "stays" && (this.output.bracket?.isOuter ?? true)) break;
      this.pass({ start: token.start, end: last.end }, token);
      token = last.next;
    }
    return this.index;
  }

  private get edit(): Edit | undefined {
    return this.edits[this.index];
  }

  /** Indents the line, if `first` starts a continuation line both before and after the edits. */
  private startLine(first: Span, token: Token): "moves" | "stays" | undefined {
    const { layout, syntax } = this.anchors;
    if (token.previous.kind === "newline" || !layout.startsLine(first.start)) return undefined;
    this.tokensLeft = MAX_COLUMN;
    const margin = { start: layout.beforeSpaces(first.start), end: first.start };
    this.advance(margin.start);
    const { edit } = this;
    const takesLine = edit?.start === first.start && edit.end > edit.start && layout.startsLine(edit.end);
    if (this.at !== margin.start || this.output.place.before !== "") return undefined;
    if (edit && (edit.start < first.start || (takesLine && layout.beforeSpaces(edit.end) === edit.end)))
      return undefined;

    const old = syntax.textOf(margin);
    const indent = this.indentOf(old, first, token);
    this.output.write(indent);
    this.at = first.start;
    if (indent === old) return "stays";
    let same = 0;
    while (old[same] === indent[same]) same++;
    this.done.push(replace({ start: margin.start + same, end: margin.end }, indent.slice(same)));
    return "moves";
  }

  private indentOf(old: string, first: Span, token: Token): string {
    const { anchors } = this;
    const { bracket } = this.output;
    const open = bracketOf(token);
    let anchor = anchors.anchorOf(first, token);
    // A line that went into a new bracket no longer leads the lines after that bracket.
    while (anchor && !anchor.role && this.isShutIn(anchor.offset)) {
      const leader = anchors.syntax.tokenAt(anchor.offset);
      anchor = anchors.anchorOf(leader, leader);
    }
    if (open && anchor?.role === "first item" && !bracket?.firstItem) anchor = anchors.hangOf(open);
    // However an item was indented, in a new bracket it stands below the first.
    const isEnclosed = open && bracket && !bracket.token && bracket.origin > open.start && token.previous.text === ",";
    if (isEnclosed && bracket.firstItem && !anchor?.role && first === token) return below(bracket.firstItem) ?? old;
    if (!anchor) return old;
    const { role, offset, distance } = anchor;
    const place = role ? (role === "bracket" ? bracket?.place : bracket?.firstItem) : this.placeOf(offset);
    return place ? following(old, anchors.placeOf(offset), place, distance) : old;
  }

  private placeOf(offset: number): Place | undefined {
    const enclosed = this.enclosed.get(offset);
    return (enclosed && this.output.isOpen(enclosed.bracket) ? enclosed : this.places.get(offset))?.place;
  }

  /** Whether a token that started a line is now in a bracket that has closed. */
  private isShutIn(offset: number): boolean {
    const { layout, syntax } = this.anchors;
    const isLeader = layout.startsLine(offset) && syntax.tokenAt(offset).start === offset;
    return isLeader && !this.output.isOpen(this.places.get(offset)?.bracket);
  }

  /** Writes a token or a comment, unless an edit replaces it. */
  private pass(span: Span, token?: Token): void {
    const { output, places } = this;
    this.advance(span.start);
    const outside = { place: output.place, bracket: output.bracket };
    while (this.edit?.end === span.start) this.apply(this.edit);
    if (this.at > span.start) {
      const { replaced } = this;
      const isOnItsLine = replaced && this.anchors.layout.isOnOneLine({ start: replaced.start, end: span.start });
      if (isOnItsLine) places.set(span.start, replaced);
      return;
    }
    // What is inserted before a token, such as the `f` of an f-string, becomes its start.
    const { place, bracket } = output;
    places.set(span.start, isFirstOnLine(place) ? { place, bracket } : outside);
    if (bracket !== outside.bracket) this.enclosed.set(span.start, { place, bracket });
    if (this.edit?.start === span.start && this.edit.end >= span.end) return;
    if (token) output.startToken(token.text, token.start, token);
    this.advance(span.end, true);
  }

  private advance(offset: number, isInToken = false): void {
    const { source } = this.anchors.syntax;
    while (this.at < offset) {
      const { edit } = this;
      const end = Math.min(edit?.start ?? offset, offset);
      this.output.write(source.slice(this.at, end), isInToken);
      this.at = end;
      if (edit && end < offset) this.apply(edit, isInToken);
    }
  }

  private apply(edit: Edit, isInToken = false): void {
    const { output } = this;
    const { layout, syntax } = this.anchors;
    const { start, end } = edit;
    const startsInMargin = layout.startsLine(start) && layout.pastSpaces(start) > start;
    this.replaced = startsInMargin ? undefined : { start, place: output.place, bracket: output.bracket };
    const parts = edit.parts.map((part) => {
      if (typeof part === "string" && !isInToken) return output.writeCode(part, start);
      const text = typeof part === "string" ? part : syntax.textOf(part);
      if (!isInToken && !text.startsWith("#")) output.startToken("", start);
      output.write(text, true);
      return part;
    });
    this.done.push({ start, end, parts });
    this.at = end;
    this.index++;
    this.tokensLeft = MAX_COLUMN;
  }
}
