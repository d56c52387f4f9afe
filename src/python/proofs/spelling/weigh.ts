// Whether `max-temp` stands for the key "max-temp" or for a name such as `max_temp`. Keywords and attributes bring their
// own evidence, and this file alone says what it is worth.
import { quoted } from "../../syntax/quoted.js";
import type { PythonFile } from "../../semantics/index.js";
import type { Expression } from "../../syntax/nodes.js";
import { RESERVED_WORDS } from "../../language/words.js";
import type { Assumption } from "../assumptions.js";
import { assumed, type Guess, type Needs, PROVED, refuted } from "../verdict.js";
import { isUsedAsString, otherSpellingIn } from "./in-project.js";

/** One way to write a key, and what that needs. `name` is the key itself if it stays as it is written. */
export interface Spelling {
  readonly name: string;
  readonly needs: Needs;
  /** Present if the key stays as written only because the callee was not seen. */
  readonly calleeUnseen?: true;
}

/** The best first. */
export type Spellings = readonly [Spelling, ...Spelling[]];

/** A name that was likely meant, and why. */
export interface Clue {
  readonly name: string;
  readonly reason: string;
}

/** How far kwfix can follow a key that is passed as it is written. */
export type Reach =
  // Everything that reads the keys was seen.
  | { readonly kind: "followed" }
  // Any key is taken, but other code may read it later. `files` are those on the way, which may be of a package.
  | { readonly kind: "kept"; readonly files: readonly PythonFile[] }
  // Code is seen to build its keys or to take them apart, which outweighs markup. Or it is not seen.
  | { readonly kind: "read as a name" | "unseen"; readonly reason: string };

/** What is known of a key that the callee or object neither has nor refuses. A part is asked only if it can decide. */
export interface Evidence {
  readonly python: PythonFile;
  readonly key: string;
  /** The name that it may stand for. Absent if there is none, as for `$inc`, or if the call gives that name already. */
  readonly name: string | undefined;
  /** The author wrote it in quotes or backticks. */
  readonly isString: boolean;
  /** It, or another key of the call, is markup or a header. */
  readonly isMarkup: boolean;
  /** The keyword's own value, which says nothing of its name: `data-id=data_id` is natural. */
  readonly value?: Expression;
  readonly isOverBudget: boolean;
  /** About this very name: a parameter that is spelled nearly so, or a dict that already has it. */
  nameEvidence(): Clue | undefined;
  /** About the callee, whatever the name: its keywords become attributes, say. */
  calleeEvidence(): Clue | undefined;
  /** The object seems to come from a package that takes plain names. */
  packageEvidence(): Clue | undefined;
  /** A namesake of the callee or object has the name. It searches the project. */
  projectEvidence(): Clue | undefined;
  /** Whether it is a library's `async`, which that library will have renamed. */
  isOfLibrary(): boolean;
  isFragment(): boolean;
  reach(): Reach;
}

const OVER_BUDGET = "there is more code behind it than kwfix follows";

/** The first row that answers decides. What speaks for another spelling comes before all that speaks for the key. */
const RANKED: readonly ((evidence: Evidence) => Spellings | undefined)[] = [
  (it) => likely(it, it.nameEvidence()),
  (it) => likelyUnlessString(it, it.calleeEvidence()),
  (it) => (it.isMarkup ? undefined : likelyUnlessString(it, it.packageEvidence() ?? budgetClue(it))),
  (it) => likely(it, it.projectEvidence()),
  (it) => (it.isOverBudget ? guessed(it, OVER_BUDGET) : undefined),
  (it) => (isRenamedByLibraries(it.key) && it.isOfLibrary() ? ofLibrary(it.key) : undefined),
  (it) => (it.isString || it.name === undefined || it.isFragment() ? certain(it.key) : undefined),
];

export function weigh(evidence: Evidence): Spellings {
  for (const row of RANKED) {
    const spellings = row(evidence);
    if (spellings) return spellings;
  }
  return byReach(evidence, evidence.reach());
}

/** Nothing speaks for another spelling, so the key is as safe as the code that gets it is known. */
function byReach(evidence: Evidence, reach: Reach): Spellings {
  const { key, name, isMarkup } = evidence;
  if (reach.kind === "followed") return certain(key);
  if (reach.kind === "kept") return unlessSpelledOtherwise(evidence, reach.files);
  if (reach.kind === "unseen" && isMarkup) return unlessSpelledOtherwise(evidence, []);
  const hint = name !== undefined && RESERVED_WORDS.has(key) ? `, and it may want ${quoted(name)}` : "";
  const [asWritten, ...others] = guessed(evidence, reach.reason + hint);
  return [{ ...asWritten, calleeUnseen: true }, ...others];
}

export function certain(name: string): Spellings {
  return [{ name, needs: [PROVED] }];
}

export function refused(key: string, advice: string): Spellings {
  return [{ name: key, needs: [refuted(advice)] }];
}

export function byClue({ name, reason }: Clue): Spelling {
  return { name, needs: [assumed("likely-name", `${quoted(name)} is likely meant: ${reason}`)] };
}

/** The key as it is, against a clue. `--assume key-as-written` alone does not overrule that. */
export function despiteClue(key: string, { name }: Clue): Spelling {
  const reason = `it may be meant as ${quoted(name)}`;
  return { name: key, needs: [assumed("key-as-written", reason), assumed("no-slip", reason)] };
}

export function isRenamedByLibraries(key: string): boolean {
  return key === "async" || key === "await";
}

/** The new name, such as `non_blocking`, cannot be guessed. */
function ofLibrary(key: string): Spellings {
  const reason = `libraries renamed ${quoted(key)} when Python 3.7 reserved it`;
  const guess = (assumption: Assumption): Guess => ({ ...assumed(assumption, reason), lacksNameFor: key });
  return [{ name: key, needs: [guess("key-as-written"), guess("exact-callee")] }];
}

function likely({ key }: Evidence, clue: Clue | undefined): Spellings | undefined {
  return clue && [byClue(clue), despiteClue(key, clue)];
}

/** The string "dry-run" somewhere in the project proves nothing, but it puts the key before a weak clue. */
function likelyUnlessString(evidence: Evidence, clue: Clue | undefined): Spellings | undefined {
  if (!clue || !isUsedAsString(evidence.python, evidence.key)) return likely(evidence, clue);
  const reason = `it may be meant as ${quoted(clue.name)}: ${clue.reason}`;
  return likely(evidence, evidence.projectEvidence()) ?? guessed(evidence, reason, clue);
}

function budgetClue({ isOverBudget, name }: Evidence): Clue | undefined {
  return isOverBudget && name !== undefined ? { name, reason: OVER_BUDGET } : undefined;
}

function unlessSpelledOtherwise(evidence: Evidence, files: readonly PythonFile[]): Spellings {
  const other = otherSpellingIn(evidence.python, files, evidence.key, evidence.value);
  if (!other) return certain(evidence.key);
  const { name, holder } = other;
  const clue = { name, reason: `${holder} has that name` };
  return guessed(evidence, `code that reads it may want ${quoted(name)}, which ${holder} has`, clue);
}

/** The key as it is, and for a review the name second. */
function guessed({ key, name }: Evidence, reason: string, clue?: Clue): Spellings {
  const second = clue ?? (name === undefined ? undefined : { name, reason: "it is the usual spelling" });
  return [{ name: key, needs: [assumed("key-as-written", reason)] }, ...(second ? [byClue(second)] : [])];
}
