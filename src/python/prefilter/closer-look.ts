import { type Item, itemsOf } from "../lexical/item-lists.js";
import { markKeywords } from "../lexical/keywords.js";
import { atLevel, endsOperand, isColon, isKeyword, type Token, type TokenRange } from "../lexical/token.js";
import { tokenize } from "../lexical/tokenizer.js";
import { unlessFault } from "../text/faults.js";

/** The tokens of one call or statement, for a closer look than bytes allow. `undefined` if it is broken. */
export function tokensOf(bytes: Buffer, start: number, end: number): readonly Token[] | undefined {
  const tokens = unlessFault(() => tokenize(bytes.toString("latin1", start, end)));
  if (tokens) markKeywords(tokens);
  return tokens?.all;
}

/** For a `key: value` that is no comprehension. */
function keyOf({ first, last }: Item): TokenRange | undefined {
  const tokens = atLevel(first, last);
  const colon = tokens.find(isColon);
  return colon && !tokens.some((token) => isKeyword(token, "for")) ? { first, last: colon.previous } : undefined;
}

/** The keys of the literals that a mapping is written with. */
export function literalKeysOf(mapping: TokenRange): TokenRange[] {
  const keys: TokenRange[] = [];
  const pending = [mapping];
  for (const { first, last } of pending) {
    for (const token of atLevel(first, last)) {
      if (token.text === "(" && !endsOperand(token.previous)) for (const item of itemsOf(token)) pending.push(item);
      for (const entry of token.text === "{" ? itemsOf(token) : []) {
        const key = entry.stars ? undefined : keyOf(entry);
        if (key) keys.push(key);
        else if (entry.stars) pending.push(entry);
      }
    }
  }
  return keys;
}
