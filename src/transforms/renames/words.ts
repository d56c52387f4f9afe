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

/** With a `name`, the message proposes that. */
export function problemAt(
  { file, start, end, kind }: Located & { kind?: string },
  word: string,
  name?: string,
): Problem {
  const since = RESERVED_SINCE.get(word);
  const reserved = since ? `reserved since Python ${since.join(".")}` : "a reserved word";
  const withoutFix = `\`${word}\` is ${RESERVED_WORDS.has(word) ? reserved : "an old name"}`;
  const message = name === undefined ? withoutFix : `${withoutFix}; rename it to \`${name}\``;
  return { site: { start, end }, message, withoutFix, isSyntaxError: kind !== "string" && isReservedIn(file, word) };
}

export function titleOf(word: string, name: string): string {
  return `Rename \`${word}\` to \`${name}\``;
}
