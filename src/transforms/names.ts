export type RuleName =
  | "invalid-keywords"
  | "invalid-attributes"
  | "f-string"
  | "format-map"
  | "non-string-keys"
  | "format-map-any"
  | "dict-literal"
  | "failing-call"
  | "non-string-attributes";

/** `safe` is applied by default, `unsafe` rests on a guess, and `none` is a finding without a fix. */
export type FixKind = "safe" | "unsafe" | "none";

export interface RuleInfo {
  readonly name: RuleName;
  readonly isDefault: boolean;
  /** One line. */
  readonly summary: string;
  /** A short paragraph. */
  readonly explanation: string;
  /** `after` is absent for a rule that only reports. */
  readonly example: { readonly before: string; readonly after?: string };
}
