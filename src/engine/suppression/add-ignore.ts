import { LineEnds } from "../../python/lexical/line-ends.js";
import { Layout } from "../../python/syntax/layout.js";
import type { Lines } from "../../python/text/lines.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import { type Edit, insert, replace } from "../../transforms/editing/edit.js";
import { addTo } from "../../util/collections.js";
import type { RuleDiagnostic } from "../diagnose.js";
import { directivesIn, linesOf, MARK, overlapTest, reachOf } from "./suppression.js";
import type { RuleName } from "../types.js";

// doctest reads the whole rest of the line as its options.
const DOCTEST_DIRECTIVE = /#\s*doctest:/;

export interface IgnoreComments {
  /** In order, one a line. */
  readonly edits: Edit[];
  /** A comment stands for its line, so these may be more than were asked for. */
  readonly silenced: RuleDiagnostic[];
}

/** The comments that silence the `wanted` among `diagnostics`, which are in the order that `diagnose` gives. */
export function ignoreComments(
  syntax: Syntax,
  diagnostics: readonly RuleDiagnostic[],
  wanted: readonly RuleDiagnostic[],
): IgnoreComments {
  const writer = new CommentWriter(syntax);
  for (const diagnostic of wanted) writer.silence(diagnostic);
  return { edits: writer.edits(), silenced: writer.silencedAmong(diagnostics) };
}

class CommentWriter {
  private readonly source: string;
  private readonly lines: Lines;
  private readonly lineEnds: LineEnds;
  private readonly layout: Layout;
  /** The lines that get a comment for each rule, in ascending order. */
  private readonly chosen = new Map<RuleName, number[]>();
  private readonly holders = new Map<number, number>();

  constructor(syntax: Syntax) {
    const { source, tokens, lines } = syntax;
    this.layout = new Layout(syntax);
    this.source = source;
    this.lines = lines;
    this.lineEnds = new LineEnds(source, tokens, lines);
  }

  silence({ rule, site, focus }: RuleDiagnostic): void {
    const { first, last } = linesOf(site, this.lines);

    // Sites come in the order of their ends, so only the last comment can already serve this one.
    if ((this.chosen.get(rule)?.at(-1) ?? 0) >= first) return;

    const marked = Math.min(Math.max(first, this.lines.lineOf(focus.start)), last);
    const candidates = [marked, first, last]
      .map((line) => this.holderOf(line))
      .filter((line) => this.lineEnds.hasCode(line));
    const line =
      candidates.find((it) => this.listEndOn(it) !== undefined) ?? candidates.find((it) => it <= last) ?? candidates[0];
    if (line !== undefined) addTo(this.chosen, rule, line);
  }

  edits(): Edit[] {
    const rulesByLine = new Map<number, RuleName[]>();
    for (const [rule, lines] of this.chosen) for (const line of lines) addTo(rulesByLine, line, rule);
    return [...rulesByLine]
      .sort(([a], [b]) => a - b)
      .map(([line, rules]) => this.editOn(line, rules.sort().join(", ")));
  }

  silencedAmong(diagnostics: readonly RuleDiagnostic[]): RuleDiagnostic[] {
    const tests = new Map(
      [...this.chosen].map(([rule, lines]) => [rule, overlapTest(lines.map((line) => reachOf(line, this.lineEnds)))]),
    );
    return diagnostics.filter(({ rule, site }) => tests.get(rule)?.(linesOf(site, this.lines)));
  }

  /** The first line from `line` on that can hold a comment. Remembered, as one long string may have many findings. */
  private holderOf(line: number): number {
    let at = line;
    while (!this.holders.has(at) && !this.lineEnds.canHoldComment(at)) at++;
    const holder = this.holders.get(at) ?? at;
    for (let passed = line; passed < at; passed++) this.holders.set(passed, holder);
    return holder;
  }

  /** Where the `]` of the line's `# kwfix: ignore[...]` is. */
  private listEndOn(line: number): number | undefined {
    const comment = this.lineEnds.commentOn(line);
    if (!comment) return undefined;
    const { listEnd } = directivesIn(this.source.slice(comment.start, comment.end)).find((it) => !it.isForFile) ?? {};
    return listEnd === undefined ? undefined : comment.start + listEnd;
  }

  private editOn(line: number, rules: string): Edit {
    const listEnd = this.listEndOn(line);
    if (listEnd !== undefined) {
      const at = this.layout.beforeSpaces(listEnd);
      const previous = this.source[at - 1];
      return insert(at, (previous === "[" ? "" : previous === "," ? " " : ", ") + rules);
    }
    const directive = `# ${MARK} ignore[${rules}]`;
    const comment = this.lineEnds.commentOn(line);
    const doctest = comment && DOCTEST_DIRECTIVE.exec(this.source.slice(comment.start, comment.end));
    if (doctest) return insert(comment.start + doctest.index, `${directive}  `);
    // Last on the line, since `# type: ignore` counts only as the first comment.
    const end = this.lines.endOf(line);
    return replace({ start: this.layout.beforeSpaces(end), end }, `  ${directive}`);
  }
}
