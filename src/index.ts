export { DEFAULT_RULES, RULES } from "./engine/catalog.js";
export { fixSource } from "./engine/fix.js";
export type {
  Assumption,
  AssumptionInfo,
  Decision,
  Finding,
  FixKind,
  FixOptions,
  FixResult,
  ModuleResolver,
  ModuleSource,
  ProjectPython,
  Proposal,
  RuleInfo,
  RuleName,
  Settings,
  SourceError,
  TargetVersion,
  TextEdit,
} from "./engine/types.js";
export { ASSUMPTIONS } from "./python/proofs/assumptions.js";
