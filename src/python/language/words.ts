import { endOfMatch } from "../text/patterns.js";

export const CONSTANT_WORDS: ReadonlySet<string> = new Set(["None", "True", "False"]);

export const RESERVED_WORDS: ReadonlySet<string> = new Set([
  ...CONSTANT_WORDS,
  ...(
    "and as assert async await break class continue def del elif else except finally for from global if import in is " +
    "lambda nonlocal not or pass raise return try while with yield"
  ).split(" "),
]);

/** Reserved in Python 2 only. */
export const PYTHON_2_STATEMENTS: readonly string[] = ["print", "exec"];

/** Reserved in Python 3 only. */
export const RESERVED_SINCE: ReadonlyMap<string, readonly [major: number, minor: number]> = new Map([
  ["True", [3, 0]],
  ["False", [3, 0]],
  ["nonlocal", [3, 0]],
  ["async", [3, 7]],
  ["await", [3, 7]],
]);

/** Python 2 refuses only to assign to `None`. */
export const PYTHON_2_NAMES: readonly string[] = ["None", ...RESERVED_SINCE.keys()];

/** The stand-in for a block of documentation star-imports this: the names that its page leaves to the reader. */
export const READERS_MODULE = "__reader__";

/** In lower case. `ur` is Python 2's. */
export const STRING_PREFIXES: ReadonlySet<string> = new Set("r u b br rb ur f fr rf t tr rt".split(" "));

/** Whether a string with this prefix has replacement fields. */
export function hasFields(prefix: string): boolean {
  return /[ft]/i.test(prefix);
}

/** Where the identifier ends that starts at `start`, if one does. */
export function endOfIdentifier(text: string, start: number): number | undefined {
  // Unassigned code points count as letters, since Python may know a newer Unicode than Node does. The Unicode classes
  // take a millisecond to build, which a run without such a name is spared.
  return endOfMatch(/[_\p{XID_Start}\p{Cn}][\p{XID_Continue}\p{Cn}]*/uy, text, start);
}

const ASCII_IDENTIFIER = /^[A-Za-z_]\w*$/;

/** As `str.isidentifier`, which accepts reserved words. */
export function isIdentifier(text: string): boolean {
  return ASCII_IDENTIFIER.test(text) || (!isAscii(text) && endOfIdentifier(text, 0) === text.length);
}

export function isAscii(text: string): boolean {
  return !/[^\0-\x7f]/.test(text);
}

/** The name that an identifier stands for: Python reads `µ` (micro) as `μ` (mu). */
export function normalised(identifier: string): string {
  return isAscii(identifier) ? identifier : identifier.normalize("NFKC");
}

/** Whether `text` can be written as a name and still means `text`. */
export function isBareName(text: string): boolean {
  return isIdentifier(text) && !RESERVED_WORDS.has(text) && normalised(text) === text;
}

/** Whether `f(text=1)` compiles and passes exactly this key. */
export function isBareKeyword(text: string): boolean {
  return isBareName(text) && text !== "__debug__";
}

/** Whether a class body would turn this name into `_Class__name`. */
export function isPrivateName(name: string): boolean {
  return name.startsWith("__") && !name.endsWith("__");
}

/** The identifier that a function would use for this key: `max_temp` for `max-temp`, `class_` for `class`. */
export function conventionalName(key: string): string {
  return RESERVED_WORDS.has(key) ? `${key}_` : key.replaceAll(/[-.: ]/g, "_");
}
