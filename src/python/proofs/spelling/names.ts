// The names that a key may stand for.
import { conventionalName, isBareKeyword, RESERVED_WORDS } from "../../language/words.js";

/** `dry_run` for `dry-run` and for `--dry-run`. Nothing for a key that no other name can stand for. */
export function likelyName(key: string): string | undefined {
  const name = conventionalName(key.replace(/^-+/, ""));
  return name !== key && isBareKeyword(name) ? name : undefined;
}

/** `max_temp`, `maxtemp`, `maxTemp` and `MAX_TEMP` for `max-temp`, and `from_` and `_from` for `from`. */
export function usualNames(key: string): string[] {
  const name = likelyName(key);
  if (name === undefined) return [];
  if (RESERVED_WORDS.has(key)) return [name, `_${key}`];
  const camelCase = name.replace(/(?<=.)_(.)/g, (_, letter: string) => letter.toUpperCase());
  return [...new Set([name, name.replaceAll("_", ""), camelCase, name.toUpperCase()])].filter(isBareKeyword);
}

/**
 * The name that differs from the key only in case and punctuation: `linewidth`, `_from`, `maxTemp`. For a reserved word
 * also what authors write for want of it: `from_addr`, `css_class`, `cls`.
 */
export function nearName(key: string, names: readonly string[]): string | undefined {
  const letters = lettersOf(key);
  const words = key === "class" ? [key, "cls", "klass"] : RESERVED_WORDS.has(key) ? [key] : [];
  const others = names.filter((name) => name !== key && isBareKeyword(name));
  return (
    others.find((name) => name === likelyName(key)) ??
    others.find((name) => lettersOf(name) === letters) ??
    others.find((name) => name.split("_").some((word) => words.includes(word)))
  );
}

/** What all spellings of a key have in common: `maxtemp` for `max-temp`, `max_temp` and `maxTemp`. */
export function lettersOf(key: string): string {
  return key.replaceAll(/[-_.: @$]/g, "").toLowerCase();
}
