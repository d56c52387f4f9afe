// What a proof answers. A proof lists what is allowed, and gives a guess for everything else.
import type { Assumption } from "./assumptions.js";

declare const BY_A_PROOF: unique symbol;

export interface Proved {
  readonly kind: "proved";
  readonly [BY_A_PROOF]: true;
}

export interface Guess {
  readonly kind: "assumed";
  readonly assumption: Assumption;
  /** A clause for the message, which says where knowledge ends. */
  readonly reason: string;
  /** A word whose new name would settle it. The message asks for that name, unless `renames` has it. */
  readonly lacksNameFor?: string;
}

/** kwfix sees that the fix would be wrong, so no assumption releases it. */
export interface Refuted {
  readonly kind: "refuted";
  /** Why there is no fix, and what a person can do. */
  readonly advice: string;
}

export type Verdict = Proved | Guess | Refuted;

/** What a fix rests on. It is never empty, so no fix is safe merely because nothing was asked. */
export type Needs = readonly [Verdict, ...Verdict[]];

/** Only a file of this folder may import it. */
export const PROVED = { kind: "proved" } as Proved;

export function assumed(assumption: Assumption, reason: string): Guess {
  return { kind: "assumed", assumption, reason };
}

export function refuted(advice: string): Refuted {
  return { kind: "refuted", advice };
}
