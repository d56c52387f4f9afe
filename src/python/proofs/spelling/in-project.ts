// How the rest of the project spells a key.
import { looksLikeData } from "../../language/conventions.js";
import { valueOf } from "../../lexical/string-literals.js";
import type { Token } from "../../lexical/token.js";
import {
  isHandedOn,
  isParameter,
  type PythonFile,
  type Reference,
  referencesIn,
  someFileHolding,
} from "../../semantics/index.js";
import { between, contains, type Span, startingIn } from "../../text/span.js";
import { standardCallablesTaking } from "../../stdlib/table.js";
import type { Expression } from "../../syntax/nodes.js";
import { calledAs } from "../../syntax/tree.js";
import { quoted } from "../../syntax/quoted.js";
import { usualNames } from "./names.js";

// A longer string is text, such as a docstring.
const MAX_KEY_LENGTH = 200;

interface OtherSpelling {
  readonly name: string;
  /** What has it, as a noun phrase. */
  readonly holder: string;
}

/**
 * Another spelling of the key by which code may look for it: a string, a keyword, a parameter, an attribute or a global,
 * in the project or in one of `files`, or any word of a file that is no module.
 */
export function otherSpellingIn(
  python: PythonFile,
  files: readonly PythonFile[],
  key: string,
  value: Expression | undefined,
): OtherSpelling | undefined {
  const isOwnValue = (reference: Reference): boolean => {
    if (!value || reference.file.syntax !== python.syntax) return false;
    const variable = reference.kind === "variable" ? reference.variable : undefined;
    const uses: readonly Span[] = variable ? python.scopes.usesOf(variable) : [reference.token];
    const isInValue = contains(value, reference.token) || startingIn(uses, value).length > 0;
    // `purge(**job)` may bring the key back to the parameter that gave the value.
    const owner = variable?.scope.kind === "FunctionDef" ? calledAs(variable.scope).id : undefined;
    return isInValue && !(owner !== undefined && python.withImports.derived(owner, mayGetMapping));
  };
  const isIn = (file: PythonFile, name: string): boolean =>
    isWordOfString(file, name) || file.derived(name, namesOfData).some((it) => !isOwnValue(it));
  // An ORM's `first-name__in` has the field `first_name`.
  const names = [...new Set([key, ...key.split("__")])]
    .filter((it) => it === key || it.includes("-"))
    .flatMap(usualNames);
  const inCode = names.find(
    (name) =>
      files.some((file) => isIn(file, name)) ||
      someFileHolding(python, [[name]], (file) => isIn(file, name)) ||
      python.modules?.isHeldUnread(name, python.id) ||
      python.derived(name, isTakenByLibrary),
  );
  if (inCode !== undefined) return { name: inCode, holder: "the project" };
  const [usual] = names;
  if (usual !== undefined && !looksLikeData(key) && python.derived(usual, mayBeBuilt)) {
    return { name: usual, holder: "the project, in parts," };
  }
  // `render("page.txt", user-name=name)` may be for a `{user_name}` in that file.
  for (const name of names) {
    const file = python.id ? python.modules?.otherFileHolding(name, python.id) : undefined;
    if (file !== undefined) return { name, holder: quoted(file) };
  }
  return undefined;
}

/** `f"{side}_margin"` or `"left_" + part`, for the name `left_margin`. */
function mayBeBuilt(python: PythonFile, name: string): boolean {
  const [head, tail] = [name.slice(0, name.indexOf("_") + 1), name.slice(name.lastIndexOf("_"))];
  if (head === "" || tail === "_") return false;
  const built = [`${head}{`, `${head}%s`, `}${tail}`, `%s${tail}`];
  const added = ['"', "'"].flatMap((quote) => [`${head}${quote} +`, `+ ${quote}${tail}`]);
  return someFileHolding(
    python,
    [...built, ...added].map((text) => [text]),
    (file) => isWordOfString(file, head) || isWordOfString(file, tail),
  );
}

/** The project names `json.dumps`, for the name `sort_keys`. A dict may get there by `**`, or as a thread's `kwargs`. */
function isTakenByLibrary(python: PythonFile, name: string): boolean {
  return standardCallablesTaking(name).some((dotted) => {
    const parts = dotted.split(".");
    const words = [...parts.slice(0, 1), ...parts.slice(-1)];
    return someFileHolding(python, [words], ({ syntax }) => words.every((it) => syntax.occurrencesOf(it).length > 0));
  });
}

/** Whether the project has `callee(**mapping)`, or hands the function on, as `Thread(target=callee, kwargs=mapping)` does. */
function mayGetMapping(python: PythonFile, callee: string): boolean {
  const isCallee = (_: unknown, open: Token): boolean => open.previous.text === callee;
  const isUsedSo = (file: PythonFile): boolean =>
    file.callsUnpacking(isCallee).length > 0 || file.syntax.nodesOf(callee).some((it) => isHandedOn(file, it));
  return someFileHolding(python, [[callee]], isUsedSo);
}

/** Also in `"{max_temp}"`, in `"min_temp max_temp"`, and in a docstring that lists what `**kwargs` may hold. */
function isWordOfString(file: PythonFile, name: string): boolean {
  return file.derived(undefined, wordsOfStrings).has(name);
}

function wordsOfStrings({ syntax }: PythonFile): ReadonlySet<string> {
  const texts = syntax.tokens.strings.flatMap((string) => {
    // The text of an f-string lies between the tokens of its fields.
    const inner = syntax.tokensIn(between(string, string.partner)).slice(1);
    return [string.text, ...inner.map(({ previous, start }) => syntax.textOf({ start: previous.end, end: start }))];
  });
  return new Set(texts.join(" ").split(/\\.|%s|\W/));
}

/** Every reference but those to a function's own variable, which no key can reach. */
function namesOfData(file: PythonFile, name: string): Reference[] {
  return referencesIn(file, name).filter((reference) => {
    const variable = reference.kind === "variable" ? reference.variable : undefined;
    return !variable || isParameter(variable) || variable.scope.kind === "ClassDef" || variable.scope.kind === "Module";
  });
}

/** Whether the project has this hyphenated key as a string, or this file has it in backticks after a dot. */
export function isUsedAsString(python: PythonFile, key: string): boolean {
  const has = (file: PythonFile): boolean => file.derived(undefined, hyphenatedStringsIn).has(key);
  return key.includes("-") && someFileHolding(python, [[`"${key}"`], [`'${key}'`]], has);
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
