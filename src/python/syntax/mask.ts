import type { Group } from "../lexical/groups.js";
import { isStringStart } from "../lexical/string-literals.js";
import { directlyInside, type Token, type TokenRange } from "../lexical/token.js";
import type { Segment } from "./outline.js";

/** What stands around a fragment, so that the grammar can read it alone. */
export interface Frame {
  readonly before: string;
  readonly after: string;
  readonly isExpression?: boolean;
}

/** A stretch of code that the grammar reads by itself. */
export interface Fragment extends TokenRange {
  readonly frame: Frame;
}

/** One word of a shape, and the tokens that it stands for. */
export interface Word extends TokenRange {
  readonly text: string;
}

/** What the mask meets on its way. */
export interface Visitor {
  word?(word: Word): void;
  /** For a bracket, or a field of an f-string, whose content the shape leaves out. */
  bracket?(open: Token): void;
}

export const EXPRESSION: Frame = { before: "(", after: ");", isExpression: true };
const STATEMENT: Frame = { before: "", after: ";" };
const HEADER: Frame = { before: "", after: ":a;" };
const CASE: Frame = { before: "match a:\n ", after: ":a;" };

const CLAUSE_FRAMES: ReadonlyMap<string, Frame> = new Map([
  ["", STATEMENT],
  ["@", { before: "", after: "\ndef a():a;" }],
  ["elif", { before: "if a:a\n", after: ":a;" }],
  ["else", { before: "if a:a\n", after: ":a;" }],
  ["except", { before: "try:a\n", after: ":a;" }],
  ["finally", { before: "try:a\n", after: ":a;" }],
  ["match", { before: "", after: ":\n case a:a;" }],
  ["case", CASE],
]);

const ARGUMENTS: Frame = { before: "a(", after: ");", isExpression: true };
const SUBSCRIPT: Frame = { before: "1[", after: "];", isExpression: true };
const LIST: Frame = { before: "[", after: "];", isExpression: true };
const BRACES: Frame = { before: "{", after: "};", isExpression: true };

/** The statements that start with a value. Any other starts with a target or a name. */
const BEFORE_VALUE: ReadonlySet<string> = new Set("if elif while return assert raise yield await @".split(" "));

export function segmentFragment({ first, last, keyword }: Segment): Fragment {
  return { first, last, frame: CLAUSE_FRAMES.get(keyword) ?? HEADER };
}

export function bracketFragment(open: Token): Fragment {
  const { text, previous } = open;
  const frame =
    text === "("
      ? previous.endsOperand
        ? ARGUMENTS
        : EXPRESSION
      : text === "["
        ? previous.endsOperand
          ? SUBSCRIPT
          : LIST
        : text === "{"
          ? BRACES
          : EXPRESSION;
  return { first: open.next, last: open.partner.previous, frame };
}

/**
 * Rewrites fragments into the plain subset that tree-sitter-python reads right. Most stars are gone, and an operand is
 * just `a`: what its brackets hold are fragments of their own. What is left is a shape, and real code has few.
 * `size = len(self.items) + 1` is `a = a + a`.
 */
export class Mask {
  /** The last token of each invalid name, by its first. */
  private readonly badNames = new Map<Token, Token | undefined>();

  constructor(groups: readonly Group[]) {
    for (const group of groups) {
      for (const { tokens, item } of group.badNames) this.badNames.set(tokens[0] ?? item.first, tokens.at(-1)?.partner);
    }
  }

  shapeOf({ first, last, frame }: Fragment, visitor: Visitor): string {
    const hasBadNames = this.badNames.size > 0;
    let shape = frame.before;
    let isInPattern = frame === CASE;
    // Where a target or a name stands, the grammar must see what kind of operand it is.
    let isInTarget = frame.isExpression !== true && (first.kind === "name" || !BEFORE_VALUE.has(first.text));
    for (let token = first; token.start <= last.start && token !== last.next;) {
      const isBadName = hasBadNames && this.badNames.has(token);
      const operandEnd = isBadName || isInPattern ? undefined : endOfOperand(token, isInTarget, visitor);
      let end = operandEnd ?? token;
      let text: string;
      if (operandEnd) {
        text =
          isInTarget || end.next.text === "=" || end.next.text === ":="
            ? asTarget(token, end, isInTarget)
            : asValue(token, end);
      } else if (isBadName) {
        // In `f(=x)` there is no name, and the `=` goes.
        text = this.badNames.get(token) ? "a" : "";
        end = this.badNames.get(token) ?? token;
      } else if (isStringStart(token)) {
        text = '""';
        end = endOfStrings(token, visitor);
      } else {
        text = token.kind === "name" ? "a" : spellingOf(token);
        if (text === "if") isInPattern = false;
        if (text === "for" || text === "lambda") isInTarget = true;
        else if (isInTarget && (text === "in" || text === ":" || text.endsWith("="))) isInTarget = false;
      }
      if (text !== "") {
        shape += `${text} `;
        visitor.word?.({ first: token, last: end, text });
      }
      token = end.next;
    }
    return shape + frame.after;
  }
}

/** The last token of the operand that starts at `head`, if one does. A bracket in a target is none: `(a, b) = c`. */
export function endOfOperand(head: Token, isInTarget = false, visitor: Visitor = {}): Token | undefined {
  let end = head;
  if (head.kind === "operator" && head.partner !== head) {
    const isAtom = head.partner.start > head.start && (head.text === "{" || !head.previous.endsOperand);
    if (!isAtom || (isInTarget && head.text !== "{" && !startsTrailer(head.following))) return undefined;
    end = head.partner;
    if (head.next !== end) visitor.bracket?.(head);
  } else if (head.kind !== "name") {
    if (isStringStart(head)) end = endOfStrings(head, visitor);
    else if (!head.endsOperand) return undefined;
  }
  for (let next = end.next; startsTrailer(next); next = end.next) {
    end = next.text === "." ? next.next : next.partner;
    if (next.text === "[" || (next.text === "(" && next.next !== end)) visitor.bracket?.(next);
  }
  return end;
}

function startsTrailer(token: Token): boolean {
  const { text } = token;
  if (text === ".") return token.next.kind === "name" || token.next.kind === "backticks";
  return (text === "(" && !token.previous.previous.is("def")) || (text === "[" && !holdsTypeParameters(token));
}

export function endOfStrings(first: Token, visitor: Visitor = {}): Token {
  let token = first;
  for (; isStringStart(token); token = token.following) {
    if (token.kind === "template-start") for (const field of directlyInside(token)) visitor.bracket?.(field);
  }
  return token.previous;
}

/** The tokenizer lets `1__0` through, and the grammar does not. */
function asValue(first: Token, last: Token): string {
  return first === last && first.kind === "number" && first.text.includes("_") ? first.text : "a";
}

function asTarget(first: Token, last: Token, isInTarget: boolean): string {
  if (last === first.partner && last !== first && !isInTarget && first.text !== "{") return "a";
  if (last.text === ")") return "a()";
  // An annotation that starts `a[` gets a grammar without calls and operators. One that starts `1[` does not.
  if (last.text === "]") return "1[a]";
  if (last !== first) return last.previous.text === "." ? "a.a" : "1";
  // Python 2 can assign to `True`.
  if (first.kind === "number" || first.kind === "string" || first.is("None")) return "1";
  return first.text === "..." ? first.text : "a";
}

/** Empty for a token that the shape leaves out. */
function spellingOf(token: Token): string {
  const { text, previous, next, parent } = token;
  switch (text) {
    case "lazy":
    case "print":
    case "exec":
      return "";
    // Python 3.14 allows `except A,:`. No other header needs such a comma to parse.
    case ",":
      return !parent && next.text === ":" ? "" : text;
    // The grammar reads `[*f(x)]` as a call of `*f`, and knows no `[*x for x in y]`.
    case "*":
      return previous.endsOperand || next.text === "," || previous.is("import") ? text : "";
    case "**":
      return previous.endsOperand || (parent?.text === "{" && !(previous === parent && holdsFor(parent))) ? text : "";
    // The grammar knows `case -1`, but not Python 3.15's `case +1`.
    case "+":
      return previous.endsOperand ? text : "-";
    // The grammar knows no defaults of type parameters.
    case "=":
      return holdsTypeParameters(parent) ? "," : text;
    default:
      return text;
  }
}

function holdsFor(open: Token): boolean {
  return directlyInside(open).some((token) => token.is("for"));
}

export function holdsTypeParameters(open: Token | undefined): boolean {
  const keyword = open?.text === "[" ? open.previous.previous : undefined;
  return keyword !== undefined && (keyword.is("def") || keyword.is("class") || keyword.is("type"));
}
