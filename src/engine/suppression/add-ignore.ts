import { LineEnds } from "../../python/lexical/line-ends.js";
import { Layout } from "../../python/syntax/layout.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import { type Edit, insert, replace } from "../../transforms/editing/edit.js";
import { addTo } from "../../util/collections.js";
import type { RuleDiagnostic } from "../diagnose.js";
import type { RuleName } from "../types.js";
import { directivesIn, linesOf, MARK, overlapTest, reachOf } from "./suppression.js";

// doctest reads the whole rest of the line as its options.
const DOCTEST_DIRECTIVE = /#\s*doctest:/;

/**
 * The comments that silence the `wanted` among `diagnostics`, which are in the order that `diagnose` gives. A comment
 * stands for its line, so more may be `silenced` than were asked for.
 */
export function ignoreComments(
  syntax: Syntax,
  diagnostics: readonly RuleDiagnostic[],
  wanted: readonly RuleDiagnostic[],
): { edits: Edit[]; silenced: RuleDiagnostic[] } {
  const lineEnds = new LineEnds(syntax.source, syntax.tokens, syntax.lines);
  const chosen = [...linesByRule(syntax, lineEnds, wanted)];
  const rulesByLine = new Map<number, RuleName[]>();
  for (const [rule, lines] of chosen) for (const line of lines) addTo(rulesByLine, line, rule);
  const tests = new Map(chosen.map(([rule, lines]) => [rule, overlapTest(lines.map((it) => reachOf(it, lineEnds)))]));
  return {
    edits: [...rulesByLine]
      .sort(([a], [b]) => a - b)
      .map(([line, rules]) => editOn(syntax, lineEnds, line, rules.sort().join(", "))),
    silenced: diagnostics.filter(({ rule, site }) => tests.get(rule)?.(linesOf(site, syntax.lines))),
  };
}

/** The lines that get a comment for each rule, in ascending order. */
function linesByRule(syntax: Syntax, lineEnds: LineEnds, wanted: readonly RuleDiagnostic[]): Map<RuleName, number[]> {
  const chosen = new Map<RuleName, number[]>();
  // The first line from `line` on that can hold a comment. Remembered, as one long string may have many findings.
  const holders = new Map<number, number>();
  const holderOf = (line: number): number => {
    let at = line;
    while (!holders.has(at) && !lineEnds.canHoldComment(at)) at++;
    const holder = holders.get(at) ?? at;
    for (let passed = line; passed < at; passed++) holders.set(passed, holder);
    return holder;
  };
  for (const { rule, site, focus } of wanted) {
    const { first, last } = linesOf(site, syntax.lines);
    // Sites come in the order of their ends, so only the last comment can already serve this one.
    if ((chosen.get(rule)?.at(-1) ?? 0) >= first) continue;
    const marked = Math.min(Math.max(first, syntax.lines.lineOf(focus.start)), last);
    const candidates = [marked, first, last].map(holderOf).filter((line) => lineEnds.hasCode(line));
    const withList = candidates.find((it) => listEndOn(syntax, lineEnds, it) !== undefined);
    const line = withList ?? candidates.find((it) => it <= last) ?? candidates[0];
    if (line !== undefined) addTo(chosen, rule, line);
  }
  return chosen;
}

/** Where the `]` of the line's `# kwfix: ignore[...]` is. */
function listEndOn(syntax: Syntax, lineEnds: LineEnds, line: number): number | undefined {
  const comment = lineEnds.commentOn(line);
  return comment && directivesIn(syntax.textOf(comment), comment.start).find((it) => !it.isForFile)?.listEnd;
}

function editOn(syntax: Syntax, lineEnds: LineEnds, line: number, rules: string): Edit {
  const layout = new Layout(syntax);
  const listEnd = listEndOn(syntax, lineEnds, line);
  if (listEnd !== undefined) {
    const at = layout.beforeSpaces(listEnd);
    const previous = syntax.source[at - 1];
    return insert(at, (previous === "[" ? "" : previous === "," ? " " : ", ") + rules);
  }
  const directive = `# ${MARK} ignore[${rules}]`;
  const comment = lineEnds.commentOn(line);
  const doctest = comment && DOCTEST_DIRECTIVE.exec(syntax.textOf(comment));
  if (doctest) return insert(comment.start + doctest.index, `${directive}  `);
  // Last on the line, since `# type: ignore` counts only as the first comment.
  const end = syntax.lines.endOf(line);
  return replace({ start: layout.beforeSpaces(end), end }, `  ${directive}`);
}
