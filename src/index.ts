export { DEFAULT_RULES, RULES } from "./engine/catalog.js";
export { fixSource } from "./engine/fix.js";
export type {
  Finding,
  FixKind,
  FixOptions,
  FixResult,
  Proposal,
  RuleInfo,
  RuleName,
  Settings,
  SourceError,
  TextEdit,
} from "./engine/types.js";
