import { following, type Token } from "./token.js";

/** Also true after the colon of an annotation or a lambda. */
export function startsStatement(token: Token): boolean {
  const { previous } = token;
  return !token.parent && (previous.kind === "newline" || previous.text === ";" || previous.text === ":");
}

export function endsStatement({ kind, text }: Token): boolean {
  return kind === "newline" || text === ";";
}

/** The tokens after `first` up to the end of its statement or bracket, less what brackets hold and their closers. */
export function restOfStatement(first: Token): Token[] {
  const tokens: Token[] = [];
  for (let token = following(first); token.parent === first.parent; token = following(token)) {
    if (endsStatement(token)) break;
    tokens.push(token);
  }
  return tokens;
}

/** The tokens between a keyword such as `lambda` or `except` and the next colon. */
export function headerAfter(keyword: Token): Token[] {
  const tokens: Token[] = [];
  for (let token = keyword.next; token.parent === keyword.parent; token = following(token)) {
    if (token.kind === "newline" || token.text === ":") break;
    tokens.push(token);
  }
  return tokens;
}
