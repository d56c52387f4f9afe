import type { Span } from "../text/span.js";
import { atLevel, endsOperand, following, isKeyword, type Token } from "./token.js";

export type Stars = "" | "*" | "**";

/** An argument, a parameter or an entry of a display: what stands between two commas. */
export interface Item extends Span {
  readonly first: Token;
  readonly last: Token;
  readonly stars: Stars;
  /** The first `=`, not counting those of a lambda's parameters. */
  readonly equals: Token | undefined;
  readonly comma: Token | undefined;
}

/** The items inside the bracket that `open` opens, or between a `lambda` and its colon. */
export function itemsOf(open: Token, close = open.partner): Item[] {
  const items: Item[] = [];
  let first = open.next;
  let equals: Token | undefined;
  let openLambdas = 0;
  let inComprehension = false;

  for (let token = first; token !== close && token.kind !== "newline"; token = following(token)) {
    if (isKeyword(token, "lambda") && !continuesOddName(token)) openLambdas++;
    else if (openLambdas > 0) openLambdas -= token.text === ":" ? 1 : 0;
    else if (isKeyword(token, "for") && token !== first && endsOperand(token.previous) && !continuesOddName(token)) {
      inComprehension = true;
    } else if (token.text === "=") equals ??= token;
    else if (token.text === "," && !inComprehension) {
      if (token !== first) items.push(itemOf(first, token.previous, equals, token));
      first = token.next;
      equals = undefined;
    }
  }
  if (first.start < close.start) items.push(itemOf(first, close.previous, equals, undefined));
  return items;
}

function itemOf(first: Token, last: Token, equals: Token | undefined, comma: Token | undefined): Item {
  const stars = first.text === "*" || first.text === "**" ? first.text : "";
  return { start: first.start, end: last.end, first, last, stars, equals, comma };
}

/** As `lambda` does in `lambda=0.5` and `lambda-max=2`. */
function continuesOddName({ next }: Token): boolean {
  return next.text === "=" || next.text === "-" || next.text === ".";
}

/** The tokens before an argument's `=`. */
export function nameTokensOf(argument: Item): Token[] {
  return argument.equals ? atLevel(argument.first, argument.equals.previous) : [];
}

/** The tokens of a parameter's name, without stars, annotation and default. */
export function parameterNameOf({ first, last, stars, equals }: Item): Token[] {
  if (!stars && (first === last || first.next === equals) && first !== equals) return [first];
  const tokens = atLevel(stars ? first.next : first, last);
  const end = tokens.findIndex(({ text }) => text === ":" || text === "=" || text === ":=");
  return end < 0 ? tokens : tokens.slice(0, end);
}

export function isPositional({ equals, stars }: Item): boolean {
  return !equals && stars !== "**";
}

export function isMapping({ equals, stars }: Item): boolean {
  return !equals && stars === "**";
}

/** The `a` of `f(a)`: it has no name and no star. */
export function isSinglePositional({ equals, stars }: Item): boolean {
  return !equals && !stars;
}

export function countPositional(args: readonly Item[]): number {
  return args.filter(isSinglePositional).length;
}
