import { normalised } from "../language/words.js";
import { countPositional, type Item, itemsOf, parameterNameOf } from "./item-lists.js";
import type { Token } from "./token.js";

export interface Signature {
  /** The parameters that positional arguments fill, in order. */
  readonly positional: readonly string[];
  /** The parameters that a keyword can name. */
  readonly keywords: ReadonlySet<string>;
  readonly takesMorePositionals: boolean;
  readonly takesAnyKeyword: boolean;
}

/** For the `(` of a `def`, or a `lambda` and its colon. A bound method has its first parameter filled. */
export function readSignature(open: Token, isBound = false, close = open.partner): Signature {
  const positional: string[] = [];
  const keywords = new Set<string>();
  const items = itemsOf(open, close);
  let pastStar = false;
  for (const item of items.slice(isBound && !items[0]?.stars ? 1 : 0)) {
    // `def f(size.min=1)` does not compile, but it has no parameter `size`.
    const name = normalised(parameterNameOf(item).reduce((all, { text }) => all + text, ""));
    if (item.stars) pastStar = true;
    else if (name === "/") keywords.clear();
    else {
      keywords.add(name);
      if (!pastStar) positional.push(name);
    }
  }
  return {
    positional,
    keywords,
    takesMorePositionals: items.some(({ stars, first, last }) => stars === "*" && first !== last),
    takesAnyKeyword: items.some(({ stars }) => stars === "**"),
  };
}

/** The parameters that the positional ones among `args` certainly fill. */
export function filledByPosition(
  args: readonly Item[],
  { positional }: Pick<Signature, "positional">,
): readonly string[] {
  return positional.slice(0, countPositional(args));
}

/** Whether a call with these arguments raises TypeError because of the keyword `key`. */
export function refusesKeyword(signature: Signature, args: readonly Item[], key: string): boolean {
  return signature.keywords.has(key) ? filledByPosition(args, signature).includes(key) : !signature.takesAnyKeyword;
}
