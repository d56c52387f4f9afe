import { isBareKeyword, isBareName, normalised } from "../language/words.js";
import { isBytes, valueOf } from "./string-literals.js";
import { isKeyword, isWord, type Token } from "./token.js";

/** How a keyword that is no identifier is spelled. */
export type OddName =
  | {
      /** Words joined by `-`, `.`, `:`, `@` or `$`, or one word that is reserved or starts with a digit. */
      readonly shape: "joined";
      readonly key: string;
      /** Whether space stands inside it, which `key` leaves out. */
      readonly spaced: boolean;
    }
  | { readonly shape: "quoted"; readonly key: string; readonly literal: string }
  | { readonly shape: "backticked"; readonly key: string }
  | { readonly shape: "missing" | "words" | "number" | "subscript" | "call" | "annotated" | "expression" };

const JOINERS: ReadonlySet<string> = new Set(["-", ".", "...", ":", "@", "$"]);

export function isValidName(tokens: readonly Token[]): boolean {
  const [only] = tokens;
  if (!only || tokens.length > 1 || !isWord(only)) return false;
  // `ｃlass` is a valid spelling of the name `class`.
  return normalised(only.text) !== only.text || isBareKeyword(only.text);
}

export function classifyOddName(tokens: readonly Token[]): OddName {
  const [first] = tokens;
  const last = tokens.at(-1);
  if (!first || !last) return { shape: "missing" };
  if (first === last && first.kind === "backticks") return { shape: "backticked", key: first.text.slice(1, -1) };
  if (first === last && first.kind === "string" && !isBytes(first)) {
    return { shape: "quoted", key: valueOf([first]), literal: first.text };
  }
  if (last !== first && last.text === "[") return { shape: "subscript" };
  if (last !== first && last.text === "(") return { shape: "call" };
  if (!tokens.every((token) => isWordLike(token) || JOINERS.has(token.text))) return { shape: "expression" };
  if (!tokens.some((token) => isWord(token))) return { shape: tokens.some(isWordLike) ? "number" : "expression" };

  const gaps = tokens.filter((token) => token !== last && token.end < token.next.start);
  if (gaps.some((token) => token.text === ":" || token.next.text === ":")) return { shape: "annotated" };
  if (gaps.some((token) => isWordLike(token) && isWordLike(token.next))) return { shape: "words" };
  if (!gaps.every((token) => isSpaceable(token) || isSpaceable(token.next))) return { shape: "expression" };
  return { shape: "joined", key: tokens.map((token) => token.text).join(""), spaced: gaps.length > 0 };
}

function isWordLike(token: Token): boolean {
  return isWord(token) || token.kind === "number";
}

function isSpaceable({ text }: Token): boolean {
  return text === "-" || text === ".";
}

/** Tells Python 2's `repr` from a quoted name: nobody would quote `x`, and no name looks like `f(x)`, `a + 1` or `1`. */
export function isRepr({ text, previous, next }: Token): boolean {
  if (previous.text === "." || next.text === "=") return false;
  if (["import", "from", "as", "def", "class"].some((word) => isKeyword(previous, word))) return false;
  const content = text.slice(1, -1);
  return /[([+*%,'"]| [-/] |^\d+$/.test(content) || content.split(".").every(isBareName);
}
