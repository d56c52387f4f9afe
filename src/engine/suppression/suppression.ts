import { LineEnds } from "../../python/lexical/line-ends.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import type { Lines } from "../../python/text/lines.js";
import { firstIndexWhere, type Span } from "../../python/text/span.js";
import type { RuleName } from "../types.js";

export const MARK = "kwfix:";
const DIRECTIVE = /#\s*kwfix:\s*ignore(?<file>-file)?(?![\w-])(?:\s*\[(?<list>[^\]#]*)(?<close>\])?)?/g;

export interface Directive {
  readonly isForFile: boolean;
  /** Absent for every rule. */
  readonly rules: readonly string[] | undefined;
  /** Where the `]` of its list is. */
  readonly listEnd: number | undefined;
}

/** Both lines are included. */
export interface LineRange {
  readonly first: number;
  readonly last: number;
}

/** `# kwfix: ignore`, `# kwfix: ignore[a, b]` and `# kwfix: ignore-file`, also after another comment on the line. */
export class Suppressions {
  private readonly directives: readonly (Directive & { readonly line: number })[];
  private readonly lineEnds: LineEnds;
  private readonly lines: Lines;

  constructor({ source, tokens, lines }: Syntax) {
    this.lines = lines;
    this.lineEnds = new LineEnds(source, tokens, lines);
    this.directives = (source.includes(MARK) ? tokens.comments : []).flatMap(({ start, end }) =>
      directivesIn(source.slice(start, end)).map((directive) => ({ ...directive, line: lines.lineOf(start) })),
    );
  }

  /** Those of one rule's findings that no comment silences. */
  unsilenced<T extends { readonly site: Span }>(rule: RuleName, findings: readonly T[]): readonly T[] {
    const directives = this.directives.filter(({ rules }) => rules?.includes(rule) ?? true);
    if (directives.length === 0 || findings.length === 0) return findings;
    if (directives.some(({ isForFile }) => isForFile)) return [];

    const meetsSite = overlapTest(findings.map(({ site }) => linesOf(site, this.lines)));
    const isSilenced = overlapTest(
      directives.map(({ line, rules }) => {
        if (!rules) return { first: line, last: line };
        const own = reachOf(line, this.lineEnds);
        return meetsSite(own) ? own : this.backToOpeningBracket(own);
      }),
    );
    return findings.filter(({ site }) => !isSilenced(linesOf(site, this.lines)));
  }

  /** A formatter that splits a long line leaves its comment after the closing bracket, away from the finding. */
  private backToOpeningBracket(range: LineRange): LineRange {
    let { first } = range;
    for (let opening; (opening = this.lineEnds.openingLineOf(first));) first = reachOf(opening, this.lineEnds).first;
    return { first, last: range.last };
  }
}

/** A comment that names rules also stands for the lines just before it that cannot hold one. */
export function reachOf(line: number, lineEnds: LineEnds): LineRange {
  let first = line;
  while (first > 1 && !lineEnds.canHoldComment(first - 1)) first--;
  return { first, last: line };
}

export function linesOf({ start, end }: Span, lines: Lines): LineRange {
  return { first: lines.lineOf(start), last: lines.lineOf(end) };
}

/** Tells whether a range shares a line with any of `ranges`. */
export function overlapTest(ranges: readonly LineRange[]): (range: LineRange) => boolean {
  const sorted = ranges.toSorted((a, b) => a.first - b.first);
  let furthest = 0;
  const furthestSoFar = sorted.map(({ last }) => (furthest = Math.max(furthest, last)));
  return ({ first, last }) => (furthestSoFar[firstIndexWhere(sorted, (it) => it.first > last) - 1] ?? 0) >= first;
}

/** For a source that cannot be tokenized, where only a line of its own is taken for a comment. */
export function silencesWholeFile(source: string): boolean {
  return source
    .split(/[\r\n]/)
    .filter((line) => line.trimStart().startsWith("#"))
    .some((line) => directivesIn(line).some(({ isForFile, rules }) => isForFile && !rules));
}

/** For a comment that starts at `offset`. */
export function directivesIn(comment: string, offset = 0): Directive[] {
  return [...comment.matchAll(DIRECTIVE)].map(({ 0: text, index, groups: { file, list, close } = {} }) => ({
    isForFile: file !== undefined,
    rules: list?.split(",").map((name) => name.trim()),
    listEnd: close === undefined ? undefined : offset + index + text.length - 1,
  }));
}
