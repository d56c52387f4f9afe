import { SourceFault } from "../../python/text/faults.js";
import type { Lines } from "../../python/text/lines.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { spanKey } from "../../python/text/span.js";
import type { Edit } from "../../transforms/editing/edit.js";
import { ignoreComments } from "../suppression/add-ignore.js";
import { Tidier } from "../alignment/tidier.js";
import type { Diagnosis, RuleDiagnostic } from "../diagnose.js";
import { isLastPass } from "./finality.js";
import { FindingEdits, NO_EDITS } from "./finding-edits.js";
import { toFinding } from "../findings.js";
import { fixKindOf } from "../judge.js";
import { apartFrom, type Planned } from "./planned.js";
import { Claims } from "./overlaps.js";
import { Revision } from "./revision.js";
import type { Finding, FixOptions, FixResult } from "../types.js";
import { Baseline } from "./baseline.js";

// Fixes that overlap wait for the next pass, and no more can be nested than brackets can.
const MAX_PASSES = 250;

/** Parses and diagnoses one source, and each text that fixes make of it. */
export interface Examiner {
  read(text: string): PythonFile;
  diagnose(python: PythonFile): RuleDiagnostic[];
}

/** The fixes of one pass. */
interface Choice {
  readonly edits: Edit[];
  readonly passedOver: readonly RuleDiagnostic[];
  /** Whether another pass would find just what was passed over. */
  readonly areFinal: boolean;
}

/**
 * Applies fixes to one source until none is left. Each pass also verifies the one before. After fixes that are final,
 * only the changed lines are verified.
 */
export class Passes {
  private revision: Revision;
  private readonly applied: Finding[] = [];
  private readonly ignored: Finding[] = [];
  /** What a rename leaves in this source. */
  private plannedLeft: Finding[] | undefined = undefined;
  private readonly refused = new Set<string>();
  private readonly toIgnore = new Set<string>();
  private readonly findingEdits: FindingEdits | undefined;
  private readonly tidier: Tidier;
  /** Those of the source as it was given. The first pass sets them. */
  private lines!: Lines;
  /** The text whose comments the next must have. */
  private commented: Baseline | undefined = undefined;

  constructor(
    source: string,
    private readonly grammar: Shapes,
    private readonly examiner: Examiner,
    private readonly planned: Planned,
    private readonly options: FixOptions,
  ) {
    this.revision = Revision.of(source);
    this.tidier = new Tidier(source, options.lineLength);
    if (options.findingEdits !== false) this.findingEdits = new FindingEdits(this.revision, grammar, this.tidier);
  }

  /** Throws a `SourceFault` if the source is broken, or if a fix would break it. */
  async run(): Promise<Omit<FixResult, "parsed">> {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const left = await this.runPass();
      if (!left) continue;
      const all = [...this.applied, ...this.ignored, ...(this.plannedLeft ?? []), ...left].sort(
        (a, b) => a.start - b.start || a.end - b.end,
      );
      return {
        text: this.revision.text,
        edits: this.revision.edits,
        findings: this.findingEdits?.verified(all) ?? all,
      };
    }
    throw new SourceFault(`more than ${MAX_PASSES} fixes build on each other`, this.applied.at(-1)?.start);
  }

  /** Returns the findings that are left, if this pass is the last. */
  private async runPass(): Promise<Finding[] | undefined> {
    const { diagnostics, baseline } = this.examine();
    this.findingEdits?.startPass(this.revision, diagnostics);
    this.plannedLeft ??= this.planned.left.map((it) => this.findingOf(it, false));
    const { edits: fixes, passedOver, areFinal } = await this.choose(diagnostics);
    // A rename may have no edit in this source, only a doubt that was accepted. The rules have not run yet then.
    if (fixes.length === 0 && diagnostics === this.planned.applied) return undefined;
    const edits = fixes.length > 0 ? this.tidier.tidy(fixes) : this.silence(diagnostics);
    const mayEnd = areFinal && fixes.length > 0 && !this.options.addIgnore && this.refused.size === 0;
    const left = edits.length === 0 || mayEnd ? passedOver.map((it) => this.findingOf(it, false)) : undefined;
    this.tidier.use(undefined);
    if (edits.length === 0) return left;
    const isVerified = mayEnd && baseline.changedLinesStillParse(this.revision.spell(edits), this.grammar);
    this.revision = this.revision.apply(edits);
    return isVerified ? left : undefined;
  }

  private examine(): { diagnostics: RuleDiagnostic[]; baseline: Baseline } {
    const { syntax, diagnostics } = this.diagnoseRevision();
    this.lines ??= syntax.lines;
    const baseline = new Baseline(syntax);
    this.tidier.use(syntax);
    if (this.commented && baseline.comments() !== this.commented.comments())
      throw unverified("a comment would be lost");
    if (this.commented && baseline.repeats > this.commented.repeats) throw unverified("a keyword would be given twice");
    this.commented = baseline;
    return { diagnostics, baseline };
  }

  private diagnoseRevision(): Diagnosis {
    try {
      const python = this.examiner.read(this.revision.text);
      // Renames have the first pass to themselves, so that the rules see a source that compiles.
      const isRenaming = this.applied.length === 0 && this.planned.applied.length > 0;
      const diagnostics = isRenaming
        ? (this.planned.applied as RuleDiagnostic[])
        : apartFrom(this.planned, this.examiner.diagnose(python), (span) => this.revision.originOf(span));
      return { syntax: python.syntax, diagnostics };
    } catch (error) {
      if (!(error instanceof SourceFault) || this.applied.length === 0) throw error;
      const { message, offset } = error;
      throw unverified(message, offset && this.revision.originOf({ start: offset, end: offset }).start);
    }
  }

  private async choose(diagnostics: readonly RuleDiagnostic[]): Promise<Choice> {
    const { accept, unsafeFixes } = this.options;
    const claims = new Claims(this.revision.text.length);
    const passedOver: RuleDiagnostic[] = [];
    const taken: RuleDiagnostic[] = [];
    for (const diagnostic of diagnostics) {
      const kind = fixKindOf(diagnostic);
      const isOffered = kind === "safe" || (kind === "unsafe" && (accept !== undefined || unsafeFixes));
      const isTaken =
        diagnostic.group !== undefined ||
        (isOffered && claims.isFree(diagnostic) && (!accept || (await this.isAccepted(diagnostic, accept))));
      if (!isTaken) {
        if (!diagnostic.isAlternative) passedOver.push(diagnostic);
        continue;
      }
      claims.claim(diagnostic);
      taken.push(diagnostic);
      this.applied.push(this.findingOf(diagnostic, true));
    }
    return { edits: claims.edits, passedOver, areFinal: isLastPass(taken, passedOver, claims, this.options.rules) };
  }

  private async isAccepted(diagnostic: RuleDiagnostic, accept: NonNullable<FixOptions["accept"]>): Promise<boolean> {
    const identity = this.identityOf(diagnostic);
    if (this.refused.has(identity) || this.isToBeIgnored(diagnostic)) return false;
    const edits = this.revision.spell(this.tidier.tidy(diagnostic.fix?.edits ?? []));
    const finding = { ...this.findingOf(diagnostic, false), template: diagnostic.fix?.template };
    const decision = await accept({ finding, text: this.revision.text, edits });
    if (!decision || decision === "ignore") this.refused.add(identity);
    if (decision === "ignore") this.toIgnore.add(this.siteOf(diagnostic));
    return !this.refused.has(identity);
  }

  private identityOf({ rule, fix, focus, site }: RuleDiagnostic): string {
    return `${rule} ${fix?.title} ${fix?.applicability} ${this.revision.originOf(focus).start} ${this.revision.originOf(site).end}`;
  }

  /** A comment silences a rule for the whole site, so its other fixes there are not offered either. */
  private isToBeIgnored(diagnostic: RuleDiagnostic): boolean {
    return this.toIgnore.size > 0 && this.toIgnore.has(this.siteOf(diagnostic));
  }

  private siteOf({ rule, site }: RuleDiagnostic): string {
    return `${rule} ${spanKey(this.revision.originOf(site))}`;
  }

  /** Once no fix is left, adds the ignore comments that are wanted. The next pass shows that they work. */
  private silence(diagnostics: readonly RuleDiagnostic[]): Edit[] {
    const reported = diagnostics.filter((it) => !it.isAlternative);
    // A comment silences a rule for a whole line, and must never hide that the file does not compile.
    const breaking = new Set(reported.flatMap(({ rule, isSyntaxError }) => (isSyntaxError ? rule : [])));
    const wanted = reported.filter(
      (it) => !breaking.has(it.rule) && (this.options.addIgnore || this.isToBeIgnored(it)),
    );
    const { syntax } = this.tidier;
    if (!syntax || wanted.length === 0) return [];
    const { edits, silenced } = ignoreComments(syntax, reported, wanted);
    for (const diagnostic of silenced) this.ignored.push({ ...this.findingOf(diagnostic, false), ignored: true });
    this.commented = undefined;
    return edits;
  }

  private findingOf(diagnostic: RuleDiagnostic, applied: boolean): Finding {
    const edits = this.findingEdits?.editsOf(diagnostic, applied) ?? NO_EDITS;
    return toFinding(diagnostic, this.revision.originOf(diagnostic.focus), this.lines, edits, applied);
  }
}

function unverified(cause: string, offset?: number): SourceFault {
  return new SourceFault(`left as it is, because the fixed text did not pass verification (${cause})`, offset);
}
