// All that rules may use of the proofs.

export type { Assumption } from "./assumptions.js";
export { calleeIsExact } from "./exact-callee.js";
export { isMeantAsAttribute, isMeantAsKeyword } from "./slips.js";
export { attributeSpellings } from "./spelling/attribute-spelling.js";
export { Callee, whyRefused } from "./spelling/callee.js";
export { lettersOf } from "./spelling/names.js";
export { identityOf } from "./spelling/other-calls.js";
export type { Spelling } from "./spelling/weigh.js";
export { errorIsUnexpected } from "./unexpected-error.js";
export { areMeantAsWritten, BytesKeys } from "./keys/bytes-keys.js";
export { canCopyFirst, isAnyMapping, isReadAlike, keysAreDistinct, takesMapping } from "./keys/merges.js";
export { callThenWorks } from "./keys/outcome.js";
export { canPop } from "./keys/popping.js";
export { canGuard, keysAreStray } from "./keys/stray-keys.js";
export { type Holder, Unpacking } from "./keys/unpacking.js";
export { inUse, isFreshName } from "./fresh-names.js";
export type { Located } from "./renames/meaning.js";
export { type Place, type Plan, type PlannedRename, planRenames } from "./renames/plan.js";
export { targetsIn } from "./renames/request.js";
export { isLocal, otherUsesOf } from "./renames/variables.js";
export { assumed, type Guess, type Needs, refuted, type Refuted, type Verdict } from "./verdict.js";
export { canDrop, canFillEarly, canMove, type FieldRead, keepsOrderOfFields } from "./can-move.js";
export { type ExactType, isExactly } from "./is-exactly.js";
export { hasKnownFields, isFieldVariable } from "./known-fields.js";
export { isOnlyFilled } from "./only-filled.js";
export { canUseFormatMap } from "./format-map.js";
