import type { ModuleResolver, ModuleSource } from "../python/semantics/evaluator/module-resolver.js";
import type { Assumption, AssumptionDescription } from "../python/proofs/assumptions.js";
import type { ProjectPython, TargetVersion } from "../python/language/releases.js";
import type { RuleName } from "../transforms/all.js";
import type { RuleDescription } from "../transforms/rule.js";

export type { Assumption, ModuleResolver, ModuleSource, ProjectPython, RuleName, TargetVersion };

/** `safe` is applied by default, `unsafe` rests on a guess, and `none` is a finding without a fix. */
export type FixKind = "safe" | "unsafe" | "none";

export type RuleInfo = RuleDescription<RuleName>;
export type AssumptionInfo = AssumptionDescription<Assumption>;

/** For each rule that is off and has a hint, how many places it might apply to. */
export type HintCounts = Partial<Record<RuleName, number>>;

/** Replaces `start` up to `end`, both in UTF-16 code units, with `text`. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Positions refer to the source as it was given. */
export interface Finding {
  readonly rule: RuleName;
  readonly message: string;
  readonly fix: FixKind;
  /** What the fix does, as in "Use `format_map`". Absent if there is none. */
  readonly title?: string;
  /** Only in a proposal: the text of a template that is written in another place than the edits, as far as it is known. */
  readonly template?: string;
  /** The guesses that the fix rests on. Empty if it is proved, or if there is none. */
  readonly assumptions: readonly Assumption[];
  /** Those of them that `assume` accepts. Absent if there are none. */
  readonly assumed?: readonly Assumption[];
  /** The same for all the findings that one rename fixes together. */
  readonly group?: string;
  /** Present for a place about which its rename makes a guess. */
  readonly isDoubt?: true;
  /** Present if `renames` asks for the fix. */
  readonly isRequested?: true;
  /** Present if the target Python refuses the source because of it. */
  readonly isSyntaxError?: true;
  /** Whether the fix is part of the result. */
  readonly applied: boolean;
  /** Present if the result has a new comment that silences the finding. */
  readonly ignored?: true;
  /** What makes this one fix in the source: in order, without overlaps. Empty if there is none that stands alone. */
  readonly edits: readonly TextEdit[];
  /** Present if the fix would be safe with a target of Python 3. */
  readonly needsPython3?: true;
  /** Present if a key would go into a dict literal only because the callee was not seen. */
  readonly calleeUnseen?: true;
  /** Offsets in UTF-16 code units. */
  readonly start: number;
  readonly end: number;
  /** Lines and columns start at 1 and count code points. The end is exclusive. */
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Why a source was left as it is. */
export interface SourceError {
  readonly message: string;
  /** Absent when the cause is the source as a whole, such as its size. */
  readonly offset?: number;
  readonly line?: number;
}

/** A fix that waits for a decision. */
export interface Proposal {
  readonly finding: Finding;
  /** The text that `edits` refer to: the source with the fixes of earlier passes. */
  readonly text: string;
  /** In order, without overlaps. */
  readonly edits: readonly TextEdit[];
}

/** Whether to apply a fix. `"ignore"` leaves it, and writes a comment that silences its finding. */
export type Decision = boolean | "ignore";

/** Plain data, so that it can be sent to a worker. */
export interface Settings {
  /** The rules to run. The default rules when absent. */
  readonly rules?: readonly RuleName[];
  readonly unsafeFixes?: boolean;
  /** The guesses to accept. A fix that rests on no other is safe. */
  readonly assume?: readonly Assumption[];
  /** Rules whose unsafe fixes count as safe. */
  readonly extendSafeFixes?: readonly RuleName[];
  /** Rules whose safe fixes count as unsafe. */
  readonly extendUnsafeFixes?: readonly RuleName[];
  /** New names, as in `{ async: "background", "mail.send:timeout": "deadline" }`. */
  readonly renames?: Readonly<Record<string, string>>;
  /** `non-string-keys` then also looks at the calls that its key search does not suspect. */
  readonly skipsKeySearch?: boolean;
  /** Callees, by last name or dotted name, whose `**` arguments get a run-time filter. */
  readonly guardCalls?: readonly string[];
  /** The oldest Python that the output must run on. */
  readonly targetVersion?: TargetVersion;
  /** Write `# kwfix: ignore[rule]` for each finding that is left. */
  readonly addIgnore?: boolean;
  /** `false` leaves the `edits` of each finding empty, which saves time and memory. */
  readonly findingEdits?: boolean;
}

export interface FixOptions extends Settings {
  /** Whether the top-level statements can run in any order, as the cells of a notebook do. */
  readonly isNotebook?: boolean;
  /** Asked once for each fix, unsafe ones too. Its answer takes the place of `unsafeFixes`. */
  readonly accept?: (proposal: Proposal) => Decision | Promise<Decision>;
  /** `false` parses the source even if the prefilter rules out every finding. */
  readonly prefilter?: boolean;
  /** What the source's project says of its Python. `targetVersion` wins over it. */
  readonly project?: ProjectPython;
  /** That of the project's formatter. Wrapped code that a fix makes short enough for it is joined. */
  readonly lineLength?: number;
  /** Finds the modules that the source imports. Without it, only the standard library is known. */
  readonly resolveModule?: ModuleResolver;
}

export interface FixResult {
  /** The source with the applied fixes, or as given if there is an error. */
  readonly text: string;
  /** What turns the source into `text`: in order, without overlaps. */
  readonly edits: readonly TextEdit[];
  /** Sorted by position. */
  readonly findings: readonly Finding[];
  readonly error?: SourceError;
  /** `false` if the prefilter made parsing needless. */
  readonly parsed: boolean;
}

/** What the prefilter says of a file. */
export interface Screening {
  /** `false` means that no selected rule has a finding. */
  readonly candidate: boolean;
  /** The selected rules that may have one. */
  readonly rules: readonly RuleName[];
  readonly hints: HintCounts;
}
