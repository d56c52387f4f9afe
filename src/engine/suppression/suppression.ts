import { LineEnds } from "../../python/lexical/line-ends.js";
import type { Tokens } from "../../python/lexical/token.js";
import type { Lines } from "../../python/text/lines.js";
import { firstIndexWhere, type Span } from "../../python/text/span.js";
import type { RuleName } from "../types.js";

export const MARK = "kwfix:";

export interface Directive {
  readonly isForFile: boolean;
  /** Absent for every rule. */
  readonly rules: readonly string[] | undefined;
  /** Where the `]` of its list is, in the text that was read. */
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

  constructor(
    source: string,
    tokens: Tokens,
    private readonly lines: Lines,
  ) {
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

export function directivesIn(comment: string): Directive[] {
  let next = 0;
  return comment.split("#").flatMap((part) => {
    const start = next;
    next += part.length + 1;
    return readDirective(part, start) ?? [];
  });
}

function readDirective(part: string, start: number): Directive | undefined {
  const comment = part.trim();
  if (!comment.startsWith(MARK)) return undefined;
  const text = comment.slice(MARK.length).trimStart();
  const word = ["ignore-file", "ignore"].find((it) => text.startsWith(it));
  const rest = text.slice(word?.length);
  if (word === undefined || /^[\w-]/.test(rest)) return undefined;
  const list = rest.trimStart().startsWith("[") ? rest.slice(rest.indexOf("[") + 1).split("]")[0] : undefined;
  return {
    isForFile: word === "ignore-file",
    rules: list?.split(",").map((name) => name.trim()),
    listEnd: list !== undefined && part.includes("]") ? start + part.indexOf("]") : undefined,
  };
}
