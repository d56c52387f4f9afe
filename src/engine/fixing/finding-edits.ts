import type { Shapes } from "../../python/syntax/shapes.js";
import { contains, firstIndexWhere, type Span } from "../../python/text/span.js";
import type { Tidier } from "../alignment/tidier.js";
import type { RuleDiagnostic } from "../diagnose.js";
import type { Finding, TextEdit } from "../types.js";
import type { Revision } from "./revision.js";
import { applyEdits } from "./text-edits.js";
import { soundAmong } from "./verification.js";

export const NO_EDITS: readonly TextEdit[] = Object.freeze([]);

// It keeps the work linear. Past it a finding carries no edits.
const MAX_COMBINED_LENGTH = 10_000;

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
  /** Those that need no check: the second pass verifies what the first applied. */
  private readonly sound = new Set([NO_EDITS]);
  /** Where in the source each applied fix was. */
  private readonly applied: Span[] = [];
  private changed: readonly Changed[] = [];

  constructor(private readonly original: Revision) {
    this.revision = original;
  }

  startPass(revision: Revision, tidier: Tidier, diagnostics: readonly RuleDiagnostic[]): void {
    this.revision = revision;
    this.changed = this.changedStretches();
    for (const diagnostic of revision === this.original ? diagnostics : []) {
      if (!diagnostic.fix) continue;
      const key = this.keyOf(diagnostic);
      // Two fixes with one key could not be told apart later.
      this.firstFixes.set(key, this.firstFixes.has(key) ? undefined : tidier.textEditsOf(diagnostic));
    }
  }

  editsOf(diagnostic: RuleDiagnostic, tidier: Tidier, isApplied: boolean): Fix {
    if (!diagnostic.fix) return NO_EDITS;
    const key = this.keyOf(diagnostic);
    const fix = this.firstFixes.get(key) ?? this.inSource(diagnostic.site, tidier.textEditsOf(diagnostic));
    if (isApplied) {
      this.firstFixes.delete(key);
      this.applied.push(hullOf(diagnostic.fix.edits.map((edit) => this.revision.originOf(edit))));
      if (this.revision === this.original) this.sound.add(fix);
    }
    return fix;
  }

  /** Takes their edits from the findings whose fix would break the source or lose a comment. */
  verified(findings: readonly Finding[], grammar: Shapes): Finding[] {
    const open = findings.map(({ edits }) => edits).filter((fix) => !this.sound.has(fix));
    for (const fix of soundAmong(open, this.original.text, grammar)) this.sound.add(fix);
    return findings.map((finding) => (this.sound.has(finding.edits) ? finding : { ...finding, edits: NO_EDITS }));
  }

  private keyOf({ rule, fix, site, focus }: RuleDiagnostic): string {
    const [{ start, end }, marked] = [this.revision.originOf(site), this.revision.originOf(focus)];
    return [rule, fix?.applicability, start, end, marked.start].join();
  }

  /** A fix that earlier ones made possible is one edit, which also makes those that it touches. */
  private inSource(site: Span, own: Fix): Fix {
    const { changed, revision } = this;
    if (revision === this.original) return own;
    const needed = hullOf([site, ...own]);
    const origin = revision.originOf(needed);
    const from = firstIndexWhere(changed, ({ end }) => end >= origin.start);
    const to = firstIndexWhere(changed, ({ start }) => start > origin.end);
    const { start, end } = hullOf([origin, ...changed.slice(from, to)]);
    const now = { start: start + (changed[from - 1]?.growth ?? 0), end: end + (changed[to - 1]?.growth ?? 0) };
    if (!contains(now, needed) || end - start > MAX_COMBINED_LENGTH) return NO_EDITS;
    return [{ start, end, text: applyEdits(revision.text, own, now) }];
  }

  /** In order and apart. No earlier fix is partly in one and partly outside it. */
  private changedStretches(): Changed[] {
    const all = [
      ...this.applied.map((span) => ({ ...span, growth: 0 })),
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

/** The least span that holds all of these. */
function hullOf(spans: readonly Span[]): Span {
  return {
    start: spans.reduce((least, { start }) => Math.min(least, start), Infinity),
    end: spans.reduce((most, { end }) => Math.max(most, end), 0),
  };
}
