// How the rest of the project spells a key.
import { valueOf } from "../../lexical/string-literals.js";
import type { Token } from "../../lexical/token.js";
import { filesHolding, isParameter, type PythonFile, type Reference, referencesIn } from "../../semantics/index.js";
import { contains } from "../../span.js";
import type { Expression } from "../../syntax/nodes.js";
import { usualNames } from "./names.js";

// A longer string is text, such as a docstring.
const MAX_KEY_LENGTH = 200;

/**
 * Another spelling of the key by which code may look for it: a string, a keyword, a parameter or an attribute, in the
 * project or in one of `files`.
 */
export function otherSpellingIn(
  python: PythonFile,
  files: readonly PythonFile[],
  key: string,
  value: Expression | undefined,
): string | undefined {
  const isOwnValue = (reference: Reference): boolean =>
    value !== undefined &&
    reference.file.syntax === python.syntax &&
    (contains(value, reference.token) ||
      (reference.kind === "variable" && reference.variable === python.scopes.variableOf(value)));
  return usualNames(key).find(
    (name) =>
      [...filesHolding(python, [name]), ...files].some(
        (file) => file.derived(name, isWordOfString) || file.derived(name, namesOfData).some((it) => !isOwnValue(it)),
      ) || python.modules?.isHeldUnread(name),
  );
}

/** Also in `"{max_temp}"`, in `"min_temp max_temp"`, and in a docstring that lists what `**kwargs` may hold. */
function isWordOfString({ syntax }: PythonFile, name: string): boolean {
  return syntax.tokens.strings.some(({ text }) => text.includes(name) && text.split(/\\.|\W/).includes(name));
}

/** Every reference but those to a plain variable, which no key can reach. */
function namesOfData(file: PythonFile, name: string): Reference[] {
  return referencesIn(file, name).filter((reference) => {
    if (reference.kind !== "variable") return reference.kind !== "import";
    return reference.variable && (isParameter(reference.variable) || reference.variable.scope.kind === "ClassDef");
  });
}

/** Whether the project has this hyphenated key as a string, or this file has it in backticks after a dot. */
export function isUsedAsString(python: PythonFile, key: string): boolean {
  const has = (file: PythonFile): boolean => file.derived(undefined, hyphenatedStringsIn).has(key);
  return key.includes("-") && (has(python) || filesHolding(python, [`"${key}"`], [`'${key}'`]).some(has));
}

function hyphenatedStringsIn({ syntax: { tokens } }: PythonFile): ReadonlySet<string> {
  const strings = tokens.strings.filter((it) => it.text.length < MAX_KEY_LENGTH && it.text.includes("-") && isData(it));
  const attributes = tokens.legacy.filter(({ kind, previous }) => kind === "backticks" && previous.text === ".");
  return new Set([...strings.map((it) => valueOf([it])), ...attributes.map(({ text }) => text.slice(1, -1))]);
}

/** `f("a-b"=1)` is no evidence, and neither is `f(**{"a-b": 1})`, which kwfix may have written itself. */
function isData({ kind, next, parent }: Token): boolean {
  const isArgumentName = next.text === "=" || (next.text === ":" && parent?.previous.text === "**");
  return kind === "string" && !isArgumentName;
}
