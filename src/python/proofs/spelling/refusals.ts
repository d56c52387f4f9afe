import type { Item } from "../../lexical/item-lists.js";
import { filledByPosition } from "../../lexical/signature.js";
import { nearestName } from "../../../util/nearest-name.js";
import type { CalleeSignature } from "../../semantics/index.js";
import { conventionalName, isBareKeyword } from "../../language/words.js";
import { quoted } from "../../syntax/quoted.js";

// Longer text is no misspelling, and comparing it would take long.
const MAX_KEY_LENGTH = 100;

/** Why a callee raises TypeError for this key, and what to do. */
export function whyRefused(signature: CalleeSignature, args: readonly Item[], key: string): string {
  const { positional, keywords, keys = [] } = signature;
  if (key === signature.receiver) return `the method gets its own ${quoted(key)} already, so leave that key out`;
  if (keywords.has(key)) return `${quoted(key)} is given by position and by keyword, so remove one`;
  const name = conventionalName(key);
  const filled = filledByPosition(args, signature);
  if (filled.includes(name) && !keywords.has(name)) {
    return `${quoted(name)} is positional-only and already given, so remove the key`;
  }
  if (positional.includes(name) && !keywords.has(name)) {
    return `${quoted(name)} is positional-only, so pass it by position`;
  }
  const free = [...keywords, ...keys].filter((it) => isBareKeyword(it) && !filled.includes(it));
  const nearest = nearestName(name.slice(0, MAX_KEY_LENGTH), free);
  const advice = !nearest
    ? "remove the key or add the parameter"
    : nearest.isClose
      ? `did you mean ${quoted(nearest.name)}?`
      : `the nearest is ${quoted(nearest.name)}`;
  return `no parameter takes ${quoted(key)}: ${advice}`;
}
