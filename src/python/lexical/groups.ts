import { compact } from "../../util/collections.js";
import { type SourceFault, syntaxFault } from "../text/faults.js";
import type { Span } from "../text/span.js";
import { normalised, RESERVED_WORDS } from "../language/words.js";
import { type Item, itemsOf, nameTokensOf, parameterNameOf } from "./item-lists.js";
import { isValidName } from "./odd-names.js";
import { following, type Token } from "./token.js";

/** A name that does not compile where it stands. It is empty in `f(=x)`. */
export interface BadName extends Span {
  readonly item: Item;
  readonly tokens: readonly Token[];
}

/** The parentheses of a call or class header, of a `def`, or of a class pattern after `case`. */
export interface Group {
  readonly role: "arguments" | "parameters" | "pattern";
  readonly open: Token;
  readonly items: readonly Item[];
  readonly badNames: readonly BadName[];
}

export function holdsKeywordOrStar(open: Token): boolean {
  for (let token = open.next; token !== open.partner; token = following(token)) {
    if (token.text === "=" || token.text === "*" || token.text === "**") return true;
  }
  return false;
}

export function readGroup(open: Token, role: Group["role"]): Group {
  const items = itemsOf(open);
  const badNames: BadName[] = [];
  for (const item of items) {
    if (hasPlainName(item, role)) continue;
    const tokens = role === "parameters" ? parameterNameOf(item) : nameTokensOf(item);
    const [first] = tokens;
    if (isValidName(tokens) || (role === "parameters" && (!first || first.text === "/" || first.text === "(")))
      continue;
    const start = first?.start ?? item.start;
    badNames.push({ start, end: tokens.at(-1)?.partner.end ?? start, item, tokens });
  }
  return { role, open, items: compact(items), badNames: compact(badNames) };
}

/** True of nearly every item, and told without a list of its tokens. */
function hasPlainName({ first, last, stars, equals }: Item, role: Group["role"]): boolean {
  if (role !== "parameters" && !equals) return true;
  const name = stars && role === "parameters" ? first.next : first;
  const isAlone = name.next === equals || name === last || (role === "parameters" && name.next.text === ":");
  return name.kind === "name" && isAlone && !RESERVED_WORDS.has(name.text) && name.text !== "__debug__";
}

/** Finds arguments out of order. */
export function faultInArguments(items: readonly Item[]): SourceFault | undefined {
  let afterKeyword = false;
  let afterMapping = false;
  for (const { equals, stars, start } of items) {
    if (equals) afterKeyword = true;
    else if (stars === "**") afterMapping = true;
    else if (afterMapping) return syntaxFault("a positional argument follows a ** argument", start);
    else if (afterKeyword && !stars) return syntaxFault("a positional argument follows a keyword", start);
  }
  return undefined;
}

/** Whether a call has a keyword twice, which does not compile. */
export function repeatsKeyword({ role, items }: Group): boolean {
  if (role !== "arguments" || items.length < 2) return false;
  const names = items.filter(({ first, equals }) => first.next === equals && first.kind === "name");
  return names.length > 1 && new Set(names.map(({ first }) => normalised(first.text))).size < names.length;
}
