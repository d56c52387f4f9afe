import { quoted } from "../../python/syntax/quoted.js";
import type { PythonFile } from "../../python/semantics/index.js";
import type { Located } from "../../python/proofs/index.js";
import { RESERVED_SINCE, RESERVED_WORDS } from "../../python/language/words.js";
import type { Problem } from "../rule.js";

/** Whether a Python that must run the source reserves the word. A target of 2.7 leaves `async` a name. */
export function isReservedIn({ version }: PythonFile, word: string): boolean {
  const since = RESERVED_SINCE.get(word);
  // Python 2 takes `Border.None`, and refuses only to assign to it.
  if (word === "None") return !version.readsAsPython2;
  return since ? !version.takesAsName(word) && version.mayRunFrom(since) : RESERVED_WORDS.has(word);
}

type Written = Located & { readonly kind?: string };

export function problemAt({ file, start, end, kind }: Written, word: string): Problem {
  const since = RESERVED_SINCE.get(word);
  const reserved = since ? `reserved since Python ${since.join(".")}` : "a reserved word";
  return {
    site: { start, end },
    message: `${quoted(word)} is ${RESERVED_WORDS.has(word) ? reserved : "an old name"}`,
    isSyntaxError: kind !== "string" && isReservedIn(file, word),
  };
}

export function proposalAt(place: Written, word: string, name: string): Problem {
  const problem = problemAt(place, word);
  return { ...problem, message: `${problem.message}; rename it to ${quoted(name)}`, withoutFix: problem.message };
}

export function titleOf(word: string, name: string): string {
  return `Rename ${quoted(word)} to ${quoted(name)}`;
}
