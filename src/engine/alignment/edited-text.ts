import { columnAfter } from "../../python/text/columns.js";
import type { Token } from "../../python/lexical/token.js";
import { tokenizeFragment } from "../../python/lexical/tokenizer.js";
import { unlessFault } from "../../python/text/faults.js";
import { type Anchors, bracketOf } from "./anchors.js";
import { below, columnOf, following, isFirstOnLine, type Place } from "./place.js";

/** A bracket that is open in the fixed text. */
export interface Bracket {
  readonly place: Place;
  /** Where it, or the edit that wrote it, is in the source. */
  readonly origin: number;
  /** Absent if an edit wrote it. */
  readonly token: Token | undefined;
  /** Whether it opened before the first edit, and so has not moved. */
  readonly isOuter: boolean;
  firstItem?: Place;
}

/** Follows the fixed text as it is written, and keeps only its current line and its open brackets. */
export class Output {
  private line: string;
  /** Absent while the line is blank. */
  private indent: string | undefined = undefined;
  private readonly brackets: Bracket[] = [];

  /** Starts at `offset` of the source, at or before `token`. */
  constructor(
    private readonly anchors: Anchors,
    offset: number,
    token: Token,
  ) {
    const { before, indent } = anchors.placeOf(offset);
    this.line = before;
    this.indent = anchors.layout.startsLine(offset) ? undefined : indent;
    for (let open = bracketOf(token); open; open = open.parent) {
      const firstItem = open.next.start < offset ? anchors.placeOf(open.next.start) : undefined;
      this.brackets.unshift({
        place: anchors.placeOf(open.start),
        origin: open.start,
        token: open,
        isOuter: true,
        firstItem,
      });
    }
  }

  get place(): Place {
    return { before: this.line, indent: this.indent ?? this.line };
  }

  get bracket(): Bracket | undefined {
    return this.brackets.at(-1);
  }

  /** The statement itself, which is no bracket, always is. */
  isOpen(bracket: Bracket | undefined): boolean {
    return !bracket || this.brackets.includes(bracket);
  }

  /** Writes space and comments, or else text that belongs to a token. */
  write(text: string, isInToken = false): void {
    const start = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
    if (start > 0) this.line = "";
    if (start > 0 && !isInToken) this.indent = undefined;
    const margin = this.indent === undefined ? text.slice(start).search(/[^ \t]/) : -1;
    if (margin >= 0) this.indent = this.line + text.slice(start, start + margin);
    this.line += text.slice(start);
  }

  /** Notes that a token is about to be written. */
  startToken(text: string, origin: number, token?: Token): void {
    if (text === ")" || text === "]" || text === "}") return void this.brackets.pop();
    const { bracket, place } = this;
    if (bracket) bracket.firstItem ??= place;
    this.indent = place.indent;
    if (text === "(" || text === "[" || text === "{") this.brackets.push({ place, origin, token, isOuter: false });
  }

  /** Writes the new code of an edit at `origin`, and returns it with its own lines set in to match their bracket. */
  writeCode(code: string, origin: number): string {
    const tokens = tokensOf(code);
    if (!tokens) {
      this.startToken("", origin);
      this.write(code, true);
      return code;
    }
    let written = "";
    let at = 0;
    for (const token of tokens) {
      written += this.writeSpace(code.slice(at, token.start));
      at = token.kind === "template-start" ? token.partner.end : token.end;
      this.startToken(token.text, origin);
      this.write(code.slice(token.start, at), true);
      written += code.slice(token.start, at);
    }
    return written + this.writeSpace(code.slice(at));
  }

  private writeSpace(space: string): string {
    const written = space.replaceAll(/(?<=[\r\n])[ \t]*(?![ \t\r\n])/g, (indent) => this.inBracket(indent));
    this.write(written);
    return written;
  }

  /** A rule indents its new lines as if nothing around them had moved. */
  private inBracket(indent: string): string {
    const { bracket } = this;
    if (!bracket) return indent;
    const { firstItem, origin, place, token } = bracket;
    const isAligned = !token || columnAfter(indent) === columnOf(this.anchors.placeOf(token.next.start));
    if (firstItem && !isFirstOnLine(firstItem) && isAligned) return below(firstItem) ?? indent;
    return following(indent, this.anchors.placeOf(origin), place, "indent");
  }
}

/** Without what is inside f-strings. Nothing for a piece of a string. */
function tokensOf(code: string): Token[] | undefined {
  let reached = 0;
  return unlessFault(() => tokenizeFragment(code))?.filter((token) => {
    if (token.start < reached) return false;
    reached = token.kind === "template-start" ? token.partner.end : token.end;
    return true;
  });
}
