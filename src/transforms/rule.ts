import type { Facts } from "../python/prefilter/facts.js";
import type { PythonFile } from "../python/semantics/python-file.js";
import type { Span } from "../python/span.js";
import type { Edit } from "./editing/edit.js";
import type { FixKind, RuleInfo, RuleName } from "./names.js";

export interface RuleSettings {
  readonly rules: readonly RuleName[];
  readonly guardCalls: readonly string[];
}

export interface Diagnosis {
  /** The call or expression. It gets one fix in a pass, and a comment on any of its lines can silence it. */
  readonly site: Span;
  /** What a report marks. */
  readonly focus: Span;
  readonly message: string;
  readonly fix: FixKind;
  readonly edits: readonly Edit[];
}

export interface Rule extends RuleInfo {
  /** May say yes wrongly, but never no. */
  mayApply(facts: Facts, settings: RuleSettings): boolean;
  check(python: PythonFile, settings: RuleSettings): readonly Diagnosis[];
}

/** What is wrong, and where. */
export interface Problem {
  readonly site: Span;
  readonly focus?: Span;
  readonly message: string;
}

/** A safe fix, or an unsafe one if there is a `doubt`. */
export function fix({ site, focus = site, message }: Problem, edits: readonly Edit[], doubt?: string): Diagnosis {
  if (doubt === undefined) return { site, focus, message, fix: "safe", edits };
  return { site, focus, message: `${message}; ${doubt}`, fix: "unsafe", edits };
}

/** A finding without a fix. `advice` says why there is none, and what a person can do. */
export function report({ site, focus = site, message }: Problem, advice: string): Diagnosis {
  return { site, focus, message: `${message}; ${advice}`, fix: "none", edits: [] };
}

const MAX_QUOTED_LENGTH = 60;

/** Source text for a message: in backticks, on one line, and short. */
export function quoted(text: string): string {
  const characters = [...text.slice(0, 4 * MAX_QUOTED_LENGTH).replaceAll(/\s+/g, " ")];
  const line = characters.slice(0, MAX_QUOTED_LENGTH).join("") + (characters.length > MAX_QUOTED_LENGTH ? "..." : "");
  return line.includes("`") ? line : `\`${line}\``;
}

export const NO_QUOTE_LEFT =
  "no string for it is legal in this f-string before Python 3.12, so move the code out of it";
