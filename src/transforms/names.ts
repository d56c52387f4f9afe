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
