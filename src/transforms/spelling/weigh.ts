// Whether `max-temp` stands for the key "max-temp" or for a name such as `max_temp`. Keywords and attributes bring their
// own evidence, and this file alone says what it is worth.
import { looksLikeData } from "../../python/conventions.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { valueOf } from "../../python/lexical/string-literals.js";
import type { Token } from "../../python/lexical/token.js";
import { conventionalName, isBareKeyword } from "../../python/words.js";
import { quoted } from "../rule.js";

/** A name that was likely meant, and why. */
export interface Clue {
  readonly name: string;
  readonly reason: string;
}

export type Spelling =
  | { readonly kind: "certain"; readonly name: string }
  // `excludesLiteral` if the key as it is would certainly raise.
  | ({ readonly kind: "likely"; readonly excludesLiteral?: boolean } & Clue)
  // `gap` says what kwfix could not see. With a `doubt`, the literal is unsafe.
  | { readonly kind: "literal"; readonly gap?: string; readonly doubt?: string }
  | { readonly kind: "refused"; readonly advice: string };

/** What speaks for another spelling, where nothing is certain. Each part is asked only if it can change the result. */
export interface Evidence {
  /** The key's `likelyName`, unless that is given already. */
  readonly name: string | undefined;
  /** About this very name: a parameter that is spelled nearly so, or a dict that already has it. */
  readonly specific: () => Clue | undefined;
  /** About the callee, whatever the name: its keywords become attributes, say. */
  readonly general: () => Clue | undefined;
  /** As strong as `specific`, but it searches the project: a method of the same name has the parameter. */
  readonly elsewhere?: () => Clue | undefined;
  /** Why kwfix does not know more. */
  readonly gap: () => string | undefined;
  readonly isOverBudget: boolean;
}

// A longer string is text, such as a docstring.
const MAX_KEY_LENGTH = 200;

const OVER_BUDGET = "there is more code behind it than kwfix follows";

export function weigh(python: PythonFile, key: string, evidence: Evidence): Spelling {
  const specific = evidence.specific();
  if (specific) return { kind: "likely", ...specific };
  const { name } = evidence;
  const budget = evidence.isOverBudget && name !== undefined ? { name, reason: OVER_BUDGET } : undefined;
  const general = looksLikeData(key) ? undefined : (evidence.general() ?? budget);
  if (general && !isUsedAsString(python, key)) return { kind: "likely", ...general };
  const elsewhere = evidence.elsewhere?.();
  if (elsewhere) return { kind: "likely", ...elsewhere };
  return evidence.isOverBudget ? { kind: "literal", doubt: OVER_BUDGET } : { kind: "literal", gap: evidence.gap() };
}

/** The doubt that makes a likely spelling's fix unsafe. */
export function guessOf(spelling: Spelling): string | undefined {
  return spelling.kind === "likely" ? `${quoted(spelling.name)} is likely meant: ${spelling.reason}` : undefined;
}

/** The doubt about passing `async` or `await` to a library. Its new name, such as `non_blocking`, cannot be guessed. */
export function renamedByLibraries(key: string): string | undefined {
  if (key !== "async" && key !== "await") return undefined;
  return `libraries renamed ${quoted(key)} when Python 3.7 reserved it, so give the new name with --rename ${key}=NAME`;
}

/** `dry_run` for `dry-run` and for `--dry-run`. Nothing for a key that no other name can stand for. */
export function likelyName(key: string): string | undefined {
  const name = conventionalName(key.replace(/^-+/, ""));
  return name !== key && isBareKeyword(name) ? name : undefined;
}

/** The name that differs from the key only in case, hyphens and underscores: `linewidth`, `_from`, `maxTemp`. */
export function nearName(key: string, names: Iterable<string>): string | undefined {
  const letters = lettersOf(key);
  const near = [...names].filter((name) => name !== key && lettersOf(name) === letters && isBareKeyword(name));
  return near.find((name) => name === likelyName(key)) ?? near[0];
}

/** What all spellings of a key have in common: `maxtemp` for `max-temp`, `max_temp` and `maxTemp`. */
export function lettersOf(key: string): string {
  return key.replaceAll(/[-_.: ]/g, "").toLowerCase();
}

/** Whether the project has this hyphenated key as a string, or this file has it in backticks after a dot. */
function isUsedAsString(python: PythonFile, key: string): boolean {
  if (!key.includes("-")) return false;
  const has = (file: PythonFile): boolean => file.derived(undefined, hyphenatedStringsIn).has(key);
  return has(python) || [`"${key}"`, `'${key}'`].some((text) => python.modules?.holding(text).some(has));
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
