import { type SourceFault, syntaxFault } from "../faults.js";
import type { Span } from "../span.js";
import { normalised } from "../words.js";
import { type Item, itemsOf, nameTokensOf, parameterNameOf } from "./item-lists.js";
import { isValidName } from "./odd-names.js";
import { atLevel, type Token, type Tokens } from "./token.js";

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

export function findGroups({ all, lines }: Tokens): Group[] {
  const patterns = lines.flatMap(({ first, last }) => {
    if (!first.is("case")) return [];
    const end = atLevel(first, last).find((token) => token.is("if") || token.text === ":") ?? last;
    return [{ start: first.start, end: end.start }];
  });
  let nextPattern = 0;
  return all
    .filter((token) => token.text === "(" && token.previous.endsOperand)
    .map((open) => {
      while ((patterns[nextPattern]?.end ?? Infinity) < open.start) nextPattern++;
      const inPattern = (patterns[nextPattern]?.start ?? Infinity) < open.start;
      return readGroup(open, inPattern ? "pattern" : opensParameters(open) ? "parameters" : "arguments");
    });
}

function opensParameters({ previous }: Token): boolean {
  const name = previous.text === "]" ? previous.partner.previous : previous;
  return name.previous.is("def");
}

function readGroup(open: Token, role: Group["role"]): Group {
  const items = itemsOf(open);
  const badNames = items.flatMap((item): BadName[] => {
    if (role !== "parameters" && !item.equals) return [];
    const tokens = role === "parameters" ? parameterNameOf(item) : nameTokensOf(item);
    const [first] = tokens;
    if (isValidName(tokens)) return [];
    if (role === "parameters" && (!first || first.text === "/" || first.text === "(")) return [];
    const start = first?.start ?? item.start;
    return [{ start, end: tokens.at(-1)?.partner.end ?? start, item, tokens }];
  });
  return { role, open, items, badNames };
}

/** What the grammar lets through and CPython does not: arguments out of order, and a keyword written twice. */
export function faultInArguments(items: readonly Item[]): SourceFault | undefined {
  const keywords = new Set<string>();
  let afterKeyword = false;
  let afterMapping = false;
  for (const item of items) {
    const { equals, stars, first, start } = item;
    if (stars && first.next.text.startsWith("*")) return syntaxFault("an argument has too many stars", start);
    if (equals) {
      if (["*", "**"].includes(equals.next.text) || atLevel(equals, item.last).some(({ text }) => text === ":=")) {
        return syntaxFault("a keyword's value is not an expression", equals.next.start);
      }
      if (first.next === equals && first.kind === "name") {
        const name = normalised(first.text);
        if (keywords.has(name)) return syntaxFault(`the keyword '${name}' is given twice`, start);
        keywords.add(name);
      }
      afterKeyword = true;
    } else if (stars === "**") afterMapping = true;
    else if (afterMapping) return syntaxFault("a positional argument follows a ** argument", start);
    else if (afterKeyword && !stars) return syntaxFault("a positional argument follows a keyword", start);
  }
  return undefined;
}
