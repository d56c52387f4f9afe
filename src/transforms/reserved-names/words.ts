import type { PythonFile } from "../../python/semantics/index.js";
import { conventionalName, RESERVED_SINCE } from "../../python/words.js";
import { type Problem, quoted, type RuleSettings } from "../rule.js";

/** Whether a Python that must run the source reserves the word. A target of 2.7 leaves `async` a name. */
export function isReservedIn({ version }: PythonFile, word: string): boolean {
  const since = RESERVED_SINCE.get(word);
  // Python 2 takes `Border.None`, and refuses only to assign to it.
  if (word === "None") return !version.readsAsPython2;
  return since === undefined || (!version.takesAsName(word) && version.mayRunFrom(since));
}

/** The reserved words that the source uses as names. */
export function reservedWordsIn(python: PythonFile): string[] {
  const words = new Set(python.syntax.reservedNames.map(({ text }) => text));
  return [...words].filter((word) => isReservedIn(python, word));
}

export function newNameFor(word: string, { renames }: RuleSettings): string {
  return renames[word] ?? conventionalName(word);
}

export function problemWith(python: PythonFile, word: string): Pick<Problem, "message" | "isSyntaxError"> {
  const since = RESERVED_SINCE.get(word);
  return {
    message: `${quoted(word)} is ${since ? `reserved since Python ${since.join(".")}` : "a reserved word"}`,
    isSyntaxError: isReservedIn(python, word),
  };
}

export function whyTaken(word: string, name: string, where: string): string {
  return `${quoted(name)} is in use ${where}, so choose another name with --rename ${word}=NAME`;
}
