import { columnAfter, FORMATTERS_LIMIT, lineLimitOf } from "../../python/text/columns.js";
import { directlyInside, isAssignmentSign, isKeyword, type Token } from "../../python/lexical/token.js";
import { contains, firstIndexWhere, type Span } from "../../python/text/span.js";
import { type Edit, remove, replace } from "../../transforms/editing/edit.js";
import { once } from "../../util/collections.js";
import { applyEdits, asTextEdits, inOrder } from "../fixing/text-edits.js";
import { type Anchors, bracketOf } from "./anchors.js";
import { MAX_COLUMN } from "./place.js";

/** Code is taken to be wrapped for its length if it is longer than `wrapsPast`, and is joined if it fits `joinsUpTo`. */
export type LineLimits = () => { readonly wrapsPast: number; readonly joinsUpTo: number };

/** Only a formatter wraps code in this way, so its limit counts. A file that keeps to a lower one goes on doing so. */
export function lineLimits(source: string, lineLength: number | undefined): LineLimits {
  const wrapsPast = lineLength ?? FORMATTERS_LIMIT;
  return once(() => ({ wrapsPast, joinsUpTo: Math.min(wrapsPast, lineLimitOf(source, lineLength)) }));
}

/**
 * Black puts what is too long for a line between brackets on lines of their own, and joins it again once it fits.
 * This does the same where `edits` make it fit. They are in order and without overlaps, and so is the result.
 */
export function rejoin(anchors: Anchors, edits: readonly Edit[], limits: LineLimits): readonly Edit[] {
  const joins: Edit[][] = [];
  for (const open of wrappingBrackets(anchors, edits)) {
    const lines = linesOf(anchors, open);
    const inner = joins.slice(firstIndexWhere(joins, (join) => join.some(({ end }) => end > lines.start)));
    const touching = edits.slice(
      firstIndexWhere(edits, ({ end }) => end >= lines.start),
      firstIndexWhere(edits, ({ start }) => start > lines.end),
    );
    const join = joinOf(anchors, open, inOrder([...touching, ...inner.flat()]), limits);
    if (join) joins.push(join);
  }
  return joins.length === 0 ? edits : inOrder([...edits, ...joins.flat()]);
}

/** Those around the edits or at an end of their lines that end a line and whose partner starts one, inner ones first. */
function wrappingBrackets(anchors: Anchors, edits: readonly Edit[]): Token[] {
  const { layout } = anchors;
  const { lines } = layout;
  const seen = new Set<Token>();
  for (const { start } of edits.filter((edit) => anchors.mayMoveLines(edit))) {
    const line = lines.lineOf(start);
    const ends = [lines.startOf(line), lines.endOf(line) - 1].map((offset) => anchors.wholeTokenAt(offset));
    const atEnds = ends
      .filter((token) => token.partner !== token)
      .map((it) => (it.start < it.partner.start ? it : it.partner));
    for (const innermost of [bracketOf(anchors.wholeTokenAt(start)), ...atEnds]) {
      for (let open = innermost; open && !seen.has(open); open = open.parent) {
        if (open.partner.end - open.start > MAX_COLUMN) break;
        seen.add(open);
      }
    }
  }
  return [...seen]
    .filter(({ kind, end, partner }) => kind === "operator" && layout.endsLine(end) && layout.startsLine(partner.start))
    .sort((a, b) => a.partner.start - b.partner.start);
}

function linesOf({ layout: { lines } }: Anchors, open: Token): Span {
  return { start: lines.startAround(open.start), end: lines.endAround(open.partner.start) };
}

function joinOf(anchors: Anchors, open: Token, edits: readonly Edit[], limits: LineLimits): Edit[] | undefined {
  const { syntax } = anchors;
  const close = open.partner;
  const lines = linesOf(anchors, open);
  const body = { start: open.next.start, end: close.previous.end };
  const bare = isOptional(open);
  const join = bare
    ? [replace({ start: open.previous.end, end: body.start }, " "), remove({ start: body.end, end: close.end })]
    : [remove({ start: open.end, end: body.start }), remove({ start: body.end, end: close.start })];
  const overlaps = (edit: Edit): boolean => join.some(({ start, end }) => edit.start < end && start < edit.end);
  if (open.next === close || lines.end - lines.start > 2 * MAX_COLUMN) return undefined;
  if (edits.some((edit) => overlaps(edit) || !contains(lines, edit))) return undefined;
  if (syntax.hasComment({ start: open.end, end: close.start })) return undefined;
  if (anchors.wholeTokenAt(lines.start).start < lines.start) return undefined;
  // A trailing comma asks black for one item a line.
  if (textAfter(anchors, body, edits).endsWith(",")) return undefined;

  const joined = textAfter(anchors, lines, inOrder([...edits, ...join]));
  if (/[\r\n]/.test(joined)) return undefined;
  const { wrapsPast, joinsUpTo } = limits();
  // What would have fitted was wrapped by choice, unless something inside it took several lines.
  const before = textAfter(anchors, lines, join);
  const hadToWrap = /[\r\n]/.test(before) || columnAfter(before) > wrapsPast;
  return hadToWrap && columnAfter(joined) <= joinsUpTo ? join : undefined;
}

/** The text of `span`, with those of the edits that are inside it. */
function textAfter({ syntax }: Anchors, span: Span, edits: readonly Edit[]): string {
  const inside = edits.filter((edit) => contains(span, edit));
  return applyEdits(syntax.source, asTextEdits(syntax.source, inside), span);
}

const STATEMENT_WORDS = ["return", "if", "elif", "while", "assert"];
const NEEDS_PARENTHESES = [",", "for", "yield", "lambda", ":="];

/** Whether these are the parentheses that black adds around the whole value or condition of a statement. */
function isOptional(open: Token): boolean {
  const { previous, parent, text, partner } = open;
  if (text !== "(" || parent || directlyInside(open).some((it) => NEEDS_PARENTHESES.includes(it.text))) return false;
  let first = previous;
  while (first.kind !== "newline" && first.partner.previous.kind !== "newline") first = first.partner.previous;
  const isAssertion = isKeyword(first, "assert") && (previous === first || previous.text === ",");
  const follows = previous === first ? STATEMENT_WORDS.includes(first.text) : isAssignmentSign(previous) || isAssertion;
  return follows && (partner.next.kind === "newline" || partner.next.text === (isAssertion ? "," : ":"));
}
