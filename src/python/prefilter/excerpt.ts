import { SourceFault } from "../faults.js";
import { type Item, itemsOf } from "../lexical/item-lists.js";
import { markKeywords } from "../lexical/keywords.js";
import { atLevel, type Token } from "../lexical/token.js";
import { tokenize } from "../lexical/tokenizer.js";

/** The tokens of one call or statement, for a closer look than bytes allow. `undefined` if it is broken. */
export function tokensOf(bytes: Buffer, start: number, end: number): readonly Token[] | undefined {
  try {
    const tokens = tokenize(bytes.toString("latin1", start, end));
    markKeywords(tokens);
    return tokens.all;
  } catch (error) {
    if (error instanceof SourceFault) return undefined;
    throw error;
  }
}

/** The first token of each key that the dict display `open` has itself. */
export function ownKeysOf(open: Token): Token[] {
  return itemsOf(open)
    .filter((item) => !item.stars && isPair(item))
    .map(({ first }) => first);
}

function isPair({ first, last }: Item): boolean {
  const tokens = atLevel(first, last);
  return tokens.some(({ text }) => text === ":") && !tokens.some((token) => token.is("for"));
}

/** The first token of each key that a `**` item brings in through literals, parentheses and operators. */
export function unpackedKeysOf(item: Item): Token[] {
  const keys: Token[] = [];
  const pending = [item];
  for (const { first, last } of pending) {
    for (const token of atLevel(first, last)) {
      if (token.text === "(" && !token.previous.endsOperand) pending.push(...itemsOf(token));
      if (token.text !== "{") continue;
      for (const key of ownKeysOf(token)) keys.push(key);
      for (const entry of itemsOf(token)) if (entry.stars) pending.push(entry);
    }
  }
  return keys;
}
