// The one case in which tokens prove that a mapping has only string keys: a `**kwargs` that its function only reads.
import { isBytes } from "../../lexical/string-literals.js";
import { isKeyword, type Token } from "../../lexical/token.js";
import * as b from "../bytes.js";
import { findWord } from "../scan.js";
import type { ScannedSource } from "../scanned-source.js";
import type { UnpackingCall } from "../unpacking-call.js";

const ADDS_NO_KEY: readonly string[] = ["get", "pop", "items", "keys", "values", "copy"];

export function unpacksOwnKeywords(source: ScannedSource, { namedMapping: named }: UnpackingCall): boolean {
  const { bytes, lines } = source;
  const around = named && lines.functionAt(named.start);
  if (!around) return false;
  const [first = named.start, ...others] = findWord(named.text, around);
  const isUnpacked = (at: number): boolean => bytes[at - 1] === b.STAR && bytes[at - 2] === b.STAR;
  const isParameter = first < named.start && lines.at(first).start === around.start && isUnpacked(first);
  const isHarmless = (at: number): boolean => {
    const use = isUnpacked(at) ? undefined : source.wordAt(at)?.token;
    return !use || addsNoKey(use);
  };
  return isParameter && others.every(isHarmless) && !source.hasGivenUp;
}

/** `kwargs.pop(...)`, `kwargs["name"]`, or `if "name" in kwargs:`. */
function addsNoKey({ previous, next }: Token): boolean {
  if (next.text === ".") return ADDS_NO_KEY.includes(next.next.text);
  if (next.text === "[") return next.next.kind === "string" && !isBytes(next.next) && next.next.next === next.partner;
  return (isKeyword(previous, "in") || isKeyword(previous, "if")) && next.text === ":";
}
