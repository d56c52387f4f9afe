// Whether edits leave a source that parses and has all its comments.
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import type { Token } from "../../python/lexical/token.js";
import { unlessFault } from "../../python/text/faults.js";
import { between, firstIndexWhere, type Span } from "../../python/text/span.js";
import { groupBy } from "../../util/collections.js";
import type { TextEdit } from "../types.js";
import { applyEdits } from "./text-edits.js";

// So that the tokens of a long run of statements can be collected as the check goes on.
const LINES_PER_PARSE = 1000;
// It keeps the work linear. Past it a fix counts as unsound.
const MAX_PARSES = 64;

/** The text of the comments, in an order that moving one does not change. */
export function commentsOf(syntax: Syntax, span: Span = syntax.root): string {
  return syntax
    .commentsIn(span)
    .map((it) => syntax.textOf(it))
    .sort()
    .join("\n");
}

/** What a logical line should be after its edits. It keeps no token alive. */
export interface Line {
  readonly text: string;
  /** The keyword or `@` that it starts with, which tells what kind of statement it is, and where it may stand. */
  readonly keyword: string;
  readonly comments: string;
}

/** The logical lines that the edits change. Nothing if an edit does not stay inside one. */
export function changedLines(syntax: Syntax, edits: readonly TextEdit[]): Line[] | undefined {
  const { lines } = syntax.tokens;
  const changed: Line[] = [];
  for (const [line, own] of groupBy(edits, ({ end }) => lines[firstIndexWhere(lines, ({ last }) => last.end >= end)])) {
    if (!line || own.some(({ start }) => start < line.first.start)) return undefined;
    const span = between(line.first, line.last);
    const text = applyEdits(syntax.source, own, span) + (line.last.text === ":" ? " pass" : "");
    changed.push({ text, keyword: keywordOf(line.first), comments: commentsOf(syntax, span) });
  }
  return changed;
}

/** Whether each line parses by itself. If not, the result may be sound all the same, but only a parse of the whole can tell. */
export function parseAlone(changed: readonly Line[], grammar: Shapes): boolean {
  for (let from = 0; from < changed.length; from += LINES_PER_PARSE) {
    const expected = changed.slice(from, from + LINES_PER_PARSE).flatMap(asStatement);
    const syntax = unlessFault(() => new Syntax(expected.map(({ text }) => text).join("\n"), grammar));
    if (syntax?.repeatingGroups.length !== 0 || syntax.tokens.lines.length !== expected.length) return false;
    for (const [index, { first, last }] of syntax.tokens.lines.entries()) {
      const { text, keyword, comments } = expected[index] as Line;
      const span = between(first, last);
      if (syntax.textOf(span) !== text || keywordOf(first) !== keyword || commentsOf(syntax, span) !== comments)
        return false;
    }
  }
  return true;
}

function keywordOf({ kind, text }: Token): string {
  return kind === "keyword" || text === "@" ? text : "";
}

/** A decorator or an `elif` cannot stand alone. */
function asStatement(line: Line): Line[] {
  if (line.keyword === "@") return [line, { text: "def _(): pass", keyword: "def", comments: "" }];
  return line.keyword === "elif" ? [{ text: "if _: pass", keyword: "if", comments: "" }, line] : [line];
}

type Fix = readonly TextEdit[];

/** Those of the fixes that, each applied alone, neither break the source nor lose a comment. */
export function soundAmong(fixes: readonly Fix[], source: string, grammar: Shapes): Set<Fix> {
  const commentsIn = (text: string): number | undefined =>
    unlessFault(() => new Syntax(text, grammar).tokens.comments.length);
  const sound = new Set<Fix>();
  const pending = apart(fixes.filter((fix) => fix.length > 0));
  const comments = pending.length > 0 && commentsIn(source);
  for (let parses = 0, group; parses < MAX_PARSES && (group = pending.shift()); parses++) {
    const half = group.length >>> 1;
    if (commentsIn(applyEdits(source, group.flat())) === comments) for (const fix of group) sound.add(fix);
    else if (half > 0) pending.push(group.slice(0, half), group.slice(half));
  }
  return sound;
}

/** Groups fixes so that those of a group are in order and do not touch, and one parse can verify them all. */
function apart(fixes: readonly Fix[]): Fix[][] {
  const groups: Fix[][] = [];
  const startOf = (fix: Fix): number => fix[0]?.start ?? 0;
  for (const fix of fixes.toSorted((a, b) => startOf(a) - startOf(b))) {
    const group = groups.find((it) => (it.at(-1)?.at(-1)?.end ?? 0) < startOf(fix));
    if (group) group.push(fix);
    else if (groups.length < MAX_PARSES) groups.push([fix]);
  }
  return groups;
}
