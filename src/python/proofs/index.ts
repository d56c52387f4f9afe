// All that rules may use of the proofs.

export type { Assumption } from "./assumptions.js";
export { isFragment } from "./fragments.js";
export { assumed, type Guess, type Needs, refuted, type Verdict } from "./verdict.js";
