import type { Group } from "../lexical/groups.js";
import { directlyInside, type Token, type Tokens } from "../lexical/token.js";
import { type Span, startingIn } from "../span.js";

export interface Masked {
  /** ASCII of the source's length, in which every token that is left keeps its place. */
  readonly text: string;
  /** The tokens that the tree knows nothing of. */
  readonly hidden: ReadonlySet<Token>;
}

/**
 * Rewrites the source into the plain subset that tree-sitter-python reads right. Comments, line breaks in brackets,
 * the text of strings, most stars and the spelling of names are gone; the tokens still have them.
 */
export function mask(length: number, tokens: Tokens, groups: readonly Group[]): Masked {
  const out = Buffer.alloc(length, " ");
  const hidden = new Set<Token>();
  const hide = (span: Span): void => startingIn(tokens.all, span).forEach((token) => hidden.add(token));
  const badNames = groups.flatMap((group) => group.badNames);
  for (const name of badNames) hide(name.tokens.length > 0 ? name : name.item.first);

  for (const { first, last, indent } of tokens.lines) {
    let indented = false;
    for (let token = first; token !== last.next; token = token.next) {
      if (isBareGeneratorField(token)) hide({ start: token.start, end: token.partner.end });
      if (isOmitted(token)) hidden.add(token);
      if (hidden.has(token)) continue;
      if (!indented) writeIndent(out, token.start, indent);
      indented = true;
      write(out, token);
    }
  }
  for (const { start, end } of badNames) out.fill("a", start, Math.min(start + 1, end));
  return { text: out.toString("latin1"), hidden };
}

/** Ends the line before and indents this one, right in front of its first token. Tabs make it fit. */
function writeIndent(out: Buffer, end: number, columns: number): void {
  let at = end - (columns % 8);
  for (let tabs = columns >> 3; tabs > 0; tabs--) out[--at] = 0x09;
  if (at > 0) out[at - 1] = 0x0a;
}

function isOmitted(token: Token): boolean {
  const { text, previous, next, parent } = token;
  if (token.kind === "keyword") return text === "lazy" || text === "print" || text === "exec";
  // Python 3.14 allows `except A,:`. No other line that opens a block needs such a comma to parse.
  if (text === "," && !parent && next.text === ":") return true;
  if ((text !== "*" && text !== "**") || previous.endsOperand) return false;
  // The grammar reads `[*f(x)]` as a call of `*f`, and knows no `[*x for x in y]`.
  if (text === "*") return next.text !== "," && !previous.is("import");
  return parent?.text !== "{" || (previous === parent && isComprehension(parent));
}

function isComprehension(open: Token): boolean {
  return directlyInside(open).some((token) => token.is("for"));
}

/** `f"{x for x in y}"` compiles up to Python 3.11. */
function isBareGeneratorField(token: Token): boolean {
  return token.kind === "field-start" && isComprehension(token);
}

function write(out: Buffer, token: Token): void {
  const { start, end, text, previous, next } = token;
  switch (token.kind) {
    case "name":
    case "backticks":
      return repeat(out, token, isSubscripted(token) ? "1" : "a");
    case "string":
      // Adjacent strings become one.
      if (previous.kind !== "string") put(out, start, '"');
      if (next.kind !== "string") put(out, end - 1, '"');
      return;
    case "template-start":
      return put(out, start, "f'");
    case "template-end":
      return put(out, end - 1, "'");
    case "field-start":
      return put(out, start, "{");
    case "field-end":
      return put(out, start, "}");
    default:
      // The grammar knows `case -1`, but not Python 3.15's `case +1`.
      if (text === "+" && !previous.endsOperand) return put(out, start, "-");
      // The grammar knows no defaults of type parameters.
      return put(out, start, text === "=" && holdsTypeParameters(token.parent) ? "," : text);
  }
}

/** An annotation that starts `name[` gets a grammar without slices and calls. One that starts `1[` does not. */
function isSubscripted({ previous, next }: Token): boolean {
  return next.text === "[" && previous.text !== "." && !holdsTypeParameters(next);
}

export function holdsTypeParameters(open: Token | undefined): boolean {
  const keyword = open?.text === "[" ? open.previous.previous : undefined;
  return keyword !== undefined && (keyword.is("def") || keyword.is("class") || keyword.is("type"));
}

function put(out: Buffer, start: number, text: string): void {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    out[start + index] = code > 0x20 && code < 0x7f ? code : 0x3f;
  }
}

function repeat(out: Buffer, { start, end }: Span, char: string): void {
  const code = char.charCodeAt(0);
  for (let at = start; at < end; at++) out[at] = code;
}
