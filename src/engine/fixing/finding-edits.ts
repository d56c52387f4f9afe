import { unlessFault } from "../../python/text/faults.js";
import { contains, firstIndexWhere, type Span } from "../../python/text/span.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import type { Edit } from "../../transforms/editing/edit.js";
import type { Tidier } from "../alignment/tidier.js";
import type { RuleDiagnostic } from "../diagnose.js";
import type { Revision } from "./revision.js";
import { applyEdits, relativeTo } from "./text-edits.js";
import type { Finding, TextEdit } from "../types.js";

export const NO_EDITS: readonly TextEdit[] = Object.freeze([]);

// Both keep the work linear. Past them a finding carries no edits.
const MAX_COMBINED_LENGTH = 10_000;
const MAX_PARSES = 64;

type Fix = readonly TextEdit[];

/** A stretch of the source that earlier passes changed, and by how much the text has grown at its end. */
interface Changed extends Span {
  readonly growth: number;
}

/** Gives each finding the edits that make its fix in the source as it was given, whichever pass it comes from. */
export class FindingEdits {
  private revision: Revision;
  /** The fixes of the first pass that are still open. */
  private readonly firstFixes = new Map<string, Fix | undefined>();
  private readonly unverified = new Set<Fix>();
  /** Where in the source each applied fix was. */
  private readonly applied: Span[] = [];
  private appliedEarlier = 0;
  private changed: Changed[] | undefined = undefined;

  constructor(
    private readonly original: Revision,
    private readonly grammar: Shapes,
    private readonly tidier: Tidier,
  ) {
    this.revision = original;
  }

  startPass(revision: Revision, diagnostics: readonly RuleDiagnostic[]): void {
    this.revision = revision;
    this.appliedEarlier = this.applied.length;
    this.changed = undefined;
    if (revision !== this.original) return;
    for (const diagnostic of diagnostics) {
      if (!diagnostic.fix) continue;
      const key = this.keyOf(diagnostic);
      // Two fixes with one key could not be told apart later.
      this.firstFixes.set(
        key,
        this.firstFixes.has(key) ? undefined : revision.spell(this.tidier.tidy(diagnostic.fix.edits)),
      );
    }
  }

  editsOf(diagnostic: RuleDiagnostic, isApplied: boolean): Fix {
    if (!diagnostic.fix) return NO_EDITS;
    const key = this.keyOf(diagnostic);
    const fix = this.firstFixes.get(key) ?? this.inSource(diagnostic.site, diagnostic.fix.edits);
    if (isApplied) {
      this.firstFixes.delete(key);
      this.applied.push(hullOf(diagnostic.fix.edits.map((edit) => this.revision.originOf(edit))));
    }
    // The second pass verifies what the first applied.
    if (isApplied && this.revision === this.original) this.unverified.delete(fix);
    else if (fix.length > 0) this.unverified.add(fix);
    return fix;
  }

  /** Takes their edits from the findings whose fix would break the source or lose a comment. */
  verified<T extends Pick<Finding, "edits">>(findings: readonly T[]): T[] {
    const pending = apart(findings.map(({ edits }) => edits).filter((fix) => this.unverified.has(fix)));
    let comments: number | undefined;
    for (let parses = 0, fixes; parses < MAX_PARSES && (fixes = pending.shift()); parses++) {
      const { text } = this.original;
      comments ??= this.commentsIn(text);
      if (this.commentsIn(applyEdits(text, fixes.flat())) === comments) {
        for (const fix of fixes) this.unverified.delete(fix);
      } else if (fixes.length > 1) {
        const half = fixes.length >>> 1;
        pending.push(fixes.slice(0, half), fixes.slice(half));
      }
    }
    return findings.map((finding) => (this.unverified.has(finding.edits) ? { ...finding, edits: NO_EDITS } : finding));
  }

  /** How many comments a text has, or nothing if it does not parse. */
  private commentsIn(text: string): number | undefined {
    return unlessFault(() => new Syntax(text, this.grammar).tokens.comments.length);
  }

  private keyOf({ rule, fix, site, focus }: RuleDiagnostic): string {
    const [{ start, end }, marked] = [this.revision.originOf(site), this.revision.originOf(focus)];
    return [rule, fix?.applicability, start, end, marked.start].join();
  }

  /** A fix that earlier ones made possible is one edit, which also makes those that it touches. */
  private inSource(site: Span, edits: readonly Edit[]): Fix {
    const own = this.revision.spell(this.tidier.tidy(edits));
    if (this.revision === this.original) return own;

    const changed = (this.changed ??= this.changedStretches());
    const needed = hullOf([site, ...own]);
    const origin = this.revision.originOf(needed);
    const from = firstIndexWhere(changed, ({ end }) => end >= origin.start);
    const to = firstIndexWhere(changed, ({ start }) => start > origin.end);
    const { start, end } = hullOf([origin, ...changed.slice(from, to)]);
    const now = { start: start + (changed[from - 1]?.growth ?? 0), end: end + (changed[to - 1]?.growth ?? 0) };
    if (!contains(now, needed) || end - start > MAX_COMBINED_LENGTH) return NO_EDITS;
    const inStretch = own.map((edit) => relativeTo(now.start, edit));
    return [{ start, end, text: applyEdits(this.revision.text.slice(now.start, now.end), inStretch) }];
  }

  /** In order and apart. No earlier fix is partly in one and partly outside it. */
  private changedStretches(): Changed[] {
    const all = [
      ...this.applied.slice(0, this.appliedEarlier).map((span) => ({ ...span, growth: 0 })),
      ...this.revision.edits.map(({ start, end, text }) => ({ start, end, growth: text.length - (end - start) })),
    ].sort((a, b) => a.start - b.start);
    const stretches: Changed[] = [];
    let growth = 0;
    for (const next of all) {
      growth += next.growth;
      const joined = (stretches.at(-1)?.end ?? -1) >= next.start ? stretches.pop() : undefined;
      stretches.push({ ...hullOf([joined ?? next, next]), growth });
    }
    return stretches;
  }
}

function hullOf(spans: readonly Span[]): Span {
  return {
    start: spans.reduce((least, { start }) => Math.min(least, start), Infinity),
    end: spans.reduce((most, { end }) => Math.max(most, end), 0),
  };
}

/** Groups fixes so that those of a group are in order and do not touch, and one parse can verify them all. */
function apart(fixes: readonly Fix[]): Fix[][] {
  const groups: { end: number; fixes: Fix[] }[] = [];
  for (const { start, end, fix } of fixes.map((fix) => ({ ...hullOf(fix), fix })).sort((a, b) => a.start - b.start)) {
    const group = groups.find((it) => it.end < start);
    if (group) {
      group.end = end;
      group.fixes.push(fix);
    } else if (groups.length < MAX_PARSES) groups.push({ end, fixes: [fix] });
  }
  return groups.map((group) => group.fixes);
}
