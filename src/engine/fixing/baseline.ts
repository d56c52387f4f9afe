import { unlessFault } from "../../python/text/faults.js";
import { firstIndexWhere, type Span, startingIn } from "../../python/text/span.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import { applyEdits, relativeTo } from "./text-edits.js";
import type { TextEdit } from "../types.js";

// So that the tokens of a long run of statements can be collected as the check goes on.
const LINES_PER_PARSE = 1000;

/** A logical line, and the keyword or `@` that it starts with, if any. */
interface Line extends Span {
  readonly keyword: string;
}

interface LineText extends Pick<Line, "keyword"> {
  readonly text: string;
}

interface ChangedLine {
  readonly line: Line;
  readonly edits: TextEdit[];
}

/** What verifying a fix needs to know of the text before it. It keeps no token alive. */
export class Baseline {
  /** How many calls have a keyword twice. */
  readonly repeats: number;
  private readonly text: string;
  private readonly lines: readonly Line[];
  private readonly commentSpans: readonly Span[];

  constructor({ source, tokens, repeatingGroups }: Syntax) {
    this.repeats = repeatingGroups.length;
    this.text = source;
    this.commentSpans = tokens.comments;
    this.lines = tokens.lines.map(({ first, last }) => ({
      start: first.start,
      end: last.end,
      keyword: first.kind === "keyword" || first.text === "@" ? first.text : "",
    }));
  }

  /** The text of the comments, in an order that moving one does not change. */
  comments(spans = this.commentSpans): string {
    return spans
      .map((span) => this.textOf(span))
      .sort()
      .join("\n");
  }

  /**
   * Whether each edit stays inside one logical line, and each such line still parses and has its comments. If not, the
   * result may be sound all the same, but only a parse of the whole can tell.
   */
  changedLinesStillParse(edits: readonly TextEdit[], grammar: Shapes): boolean {
    let changed: ChangedLine[] = [];
    for (const edit of edits) {
      const line = this.lines[firstIndexWhere(this.lines, ({ end }) => end >= edit.end)];
      if (!line || edit.start < line.start) return false;
      if (changed.at(-1)?.line === line) changed.at(-1)?.edits.push(edit);
      else if (changed.length < LINES_PER_PARSE) changed.push({ line, edits: [edit] });
      else if (this.parseAlone(changed, grammar)) changed = [{ line, edits: [edit] }];
      else return false;
    }
    return this.parseAlone(changed, grammar);
  }

  private parseAlone(changed: readonly ChangedLine[], grammar: Shapes): boolean {
    const expected = changed.flatMap(({ line, edits }) => {
      const before = this.textOf(line);
      const after = applyEdits(
        before,
        edits.map((edit) => relativeTo(line.start, edit)),
      );
      return asStatement({ text: before.endsWith(":") ? `${after} pass` : after, keyword: line.keyword });
    });
    const source = expected.map(({ text }) => text).join("\n");
    const result = unlessFault(() => new Baseline(new Syntax(source, grammar)));
    if (!result) return false;
    // The first word tells what kind of statement it is, and where it may stand.
    const isSameLine = ({ text, keyword }: LineText, index: number): boolean => {
      const line = result.lines[index];
      return line !== undefined && result.textOf(line) === text && line.keyword === keyword;
    };
    const comments = changed.flatMap(({ line }) => startingIn(this.commentSpans, line));
    return result.repeats === 0 && expected.every(isSameLine) && result.comments() === this.comments(comments);
  }

  private textOf({ start, end }: Span): string {
    return this.text.slice(start, end);
  }
}

/** A decorator or an `elif` cannot stand alone. */
function asStatement(line: LineText): LineText[] {
  if (line.keyword === "@") return [line, { text: "def _(): pass", keyword: "def" }];
  return line.keyword === "elif" ? [{ text: "if _: pass", keyword: "if" }, line] : [line];
}
