// All that rules may use of the proofs.

export type { Assumption } from "./assumptions.js";
export { calleeIsExact } from "./exact-callee.js";
export { isFragment } from "./fragments.js";
export { clashOfVariable, isFreshName } from "./fresh-names.js";
export { isReadAsName, keywordsAreCertain, keywordsThatMayBe } from "./reserved-words.js";
export { assumed, type Guess, type Needs, refuted, type Verdict } from "./verdict.js";
