import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import { SourceFault } from "../../python/text/faults.js";
import type { Lines } from "../../python/text/lines.js";
import { spanKey } from "../../python/text/span.js";
import type { Edit } from "../../transforms/editing/edit.js";
import { type LineLimits, lineLimits } from "../alignment/rejoin.js";
import { Tidier } from "../alignment/tidier.js";
import type { RuleDiagnostic } from "../diagnose.js";
import { toFinding } from "../findings.js";
import { ignoreComments } from "../suppression/add-ignore.js";
import type { Finding, FixOptions, FixResult } from "../types.js";
import { Claims } from "./claims.js";
import { areFinal } from "./finality.js";
import { FindingEdits, NO_EDITS } from "./finding-edits.js";
import { apartFrom, type Planned } from "./planned.js";
import { Revision } from "./revision.js";
import { asTextEdits } from "./text-edits.js";
import { changedLines, commentsOf, type Line, parseAlone } from "./verification.js";

// Fixes that overlap wait for the next pass, and no more can be nested than brackets can.
const MAX_PASSES = 250;

/** Parses and diagnoses one source, and each text that fixes make of it. */
export interface Examiner {
  read(text: string): PythonFile;
  diagnose(python: PythonFile): RuleDiagnostic[];
}

/** What comes of a pass. */
interface Step {
  readonly edits: readonly Edit[];
  /** Present if no other pass is needed, as long as these lines parse. */
  readonly last?: { readonly left: readonly Finding[]; readonly lines: readonly Line[] };
}

/**
 * Applies fixes to one source until none is left. Each pass also verifies the one before. After fixes that are final,
 * only the changed lines are verified.
 */
export class Passes {
  private revision: Revision;
  /** The findings that were fixed or silenced. */
  private readonly done: Finding[] = [];
  /** What a rename leaves in this source. */
  private plannedLeft: Finding[] | undefined = undefined;
  private readonly refused = new Set<string>();
  private readonly toIgnore = new Set<string>();
  private readonly findingEdits: FindingEdits | undefined;
  private readonly limits: LineLimits;
  /** Those of the source as it was given. The first pass sets them. */
  private lines!: Lines;
  /** What the text had before the last fixes: its comments, and how many calls with a keyword twice. */
  private before: { readonly comments: string; readonly repeats: number } | undefined = undefined;

  constructor(
    source: string,
    private readonly grammar: Shapes,
    private readonly examiner: Examiner,
    private readonly planned: Planned,
    private readonly options: FixOptions,
  ) {
    this.revision = Revision.of(source);
    this.limits = lineLimits(source, options.lineLength);
    if (options.findingEdits !== false) this.findingEdits = new FindingEdits(this.revision);
  }

  /** Throws a `SourceFault` if the source is broken, or if a fix would break it. */
  async run(): Promise<Omit<FixResult, "parsed">> {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const last = await this.advance();
      if (!last || !parseAlone(last.lines, this.grammar)) continue;
      const all = [...this.done, ...(this.plannedLeft ?? []), ...last.left].sort(
        (a, b) => a.start - b.start || a.end - b.end,
      );
      const findings = this.findingEdits?.verified(all, this.grammar) ?? all;
      return { text: this.revision.text, edits: this.revision.edits, findings };
    }
    throw new SourceFault(`more than ${MAX_PASSES} fixes build on each other`, this.done.at(-1)?.start);
  }

  /** The edits end with this call. A part of one may be a token, which would keep its syntax alive in the next pass. */
  private async advance(): Promise<Step["last"]> {
    const { edits, last } = await this.runPass();
    if (edits.length > 0) this.revision = this.revision.apply(edits);
    return last;
  }

  private async runPass(): Promise<Step> {
    const { accept, addIgnore, rules, unsafeFixes } = this.options;
    // Renames have the first pass to themselves, so that the rules see a source that compiles.
    const isRenaming = this.done.length === 0 && this.planned.applied.length > 0;
    const { python, diagnostics } = this.examine(isRenaming);
    const { syntax } = python;
    this.verify(syntax);
    this.lines ??= syntax.lines;
    const tidier = new Tidier(syntax, this.limits);
    this.findingEdits?.startPass(this.revision, tidier, diagnostics);
    this.plannedLeft ??= this.planned.left.map((it) => this.findingOf(it, tidier));

    const claims = new Claims(syntax.source.length);
    const taken: RuleDiagnostic[] = [];
    const left: RuleDiagnostic[] = [];
    for (const diagnostic of diagnostics) {
      const { fix } = diagnostic;
      const isOffered = fix && (accept || unsafeFixes || fix.applicability === "safe") && claims.isFree(diagnostic);
      if (isRenaming || (isOffered && (!accept || (await this.isAccepted(diagnostic, tidier, accept))))) {
        claims.claim(diagnostic);
        taken.push(diagnostic);
        this.done.push(this.findingOf(diagnostic, tidier, true));
      } else if (!diagnostic.isAlternative) left.push(diagnostic);
    }

    const edits = tidier.tidy(taken.flatMap(({ fix }) => fix?.edits ?? []));
    if (isRenaming) return { edits };
    const comments = edits.length === 0 ? this.silence(syntax, tidier, left) : [];
    if (comments.length > 0) return { edits: comments };
    // A finding at the place of a fix may be gone after it, or may now have a fix.
    const mayEnd = !addIgnore && this.refused.size === 0 && left.every((it) => claims.isFree(it));
    const isLast = edits.length === 0 || (mayEnd && areFinal(python, taken, left, rules));
    const lines = isLast && changedLines(syntax, asTextEdits(syntax.source, edits));
    return lines ? { edits, last: { lines, left: left.map((it) => this.findingOf(it, tidier)) } } : { edits };
  }

  private examine(isRenaming: boolean): { python: PythonFile; diagnostics: readonly RuleDiagnostic[] } {
    const { examiner, planned, revision } = this;
    try {
      const python = examiner.read(revision.text);
      if (isRenaming) return { python, diagnostics: planned.applied };
      return { python, diagnostics: apartFrom(planned, examiner.diagnose(python), (span) => revision.originOf(span)) };
    } catch (error) {
      if (!(error instanceof SourceFault) || this.done.length === 0) throw error;
      const { message, offset } = error;
      throw unverified(message, offset && revision.originOf({ start: offset, end: offset }).start);
    }
  }

  private verify(syntax: Syntax): void {
    const now = { comments: commentsOf(syntax), repeats: syntax.repeatingGroups.length };
    const { comments, repeats } = this.before ?? now;
    if (now.comments !== comments) throw unverified("a comment would be lost");
    if (now.repeats > repeats) throw unverified("a keyword would be given twice");
    this.before = now;
  }

  private async isAccepted(
    diagnostic: RuleDiagnostic,
    tidier: Tidier,
    accept: NonNullable<FixOptions["accept"]>,
  ): Promise<boolean> {
    const { rule, fix, focus, site } = diagnostic;
    const { revision } = this;
    const identity = [
      rule,
      fix?.title,
      fix?.applicability,
      revision.originOf(focus).start,
      revision.originOf(site).end,
    ].join();
    // A comment silences a rule for the whole site, so its other fixes there are not offered either.
    if (this.refused.has(identity) || this.toIgnore.has(this.siteOf(diagnostic))) return false;
    const finding = { ...this.findingOf(diagnostic, tidier), template: fix?.template };
    const decision = await accept({ finding, text: revision.text, edits: tidier.textEditsOf(diagnostic) });
    if (!decision || decision === "ignore") this.refused.add(identity);
    if (decision === "ignore") this.toIgnore.add(this.siteOf(diagnostic));
    return !this.refused.has(identity);
  }

  private siteOf({ rule, site }: RuleDiagnostic): string {
    return `${rule} ${spanKey(this.revision.originOf(site))}`;
  }

  /** Once no fix is left, adds the ignore comments that are wanted. The next pass shows that they work. */
  private silence(syntax: Syntax, tidier: Tidier, left: readonly RuleDiagnostic[]): Edit[] {
    // A comment silences a rule for a whole line, and must never hide that the file does not compile.
    const breaking = new Set(left.flatMap(({ rule, isSyntaxError }) => (isSyntaxError ? rule : [])));
    const isAskedFor = (it: RuleDiagnostic): boolean => this.options.addIgnore || this.toIgnore.has(this.siteOf(it));
    const { edits, silenced } = ignoreComments(
      syntax,
      left,
      left.filter((it) => !breaking.has(it.rule) && isAskedFor(it)),
    );
    for (const diagnostic of silenced) this.done.push({ ...this.findingOf(diagnostic, tidier), ignored: true });
    this.before = undefined;
    return edits;
  }

  private findingOf(diagnostic: RuleDiagnostic, tidier: Tidier, applied = false): Finding {
    const edits = this.findingEdits?.editsOf(diagnostic, tidier, applied) ?? NO_EDITS;
    return toFinding(diagnostic, this.revision.originOf(diagnostic.focus), this.lines, edits, applied);
  }
}

function unverified(cause: string, offset?: number): SourceFault {
  return new SourceFault(`left as it is, because the fixed text did not pass verification (${cause})`, offset);
}
