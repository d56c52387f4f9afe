// Turns arguments into a dict display. The engine then indents the lines that have a new bracket.
import { endsOperand } from "../../python/lexical/token.js";
import { isPositional } from "../../python/lexical/item-lists.js";
import { isDict, type PythonFile } from "../../python/semantics/index.js";
import { between, firstIndexWhere, type Span } from "../../python/text/span.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { asMethod } from "../../python/syntax/tree.js";
import { onlyItem } from "../../util/collections.js";
import { type Edit, insert, remove, replace, textOfParts } from "./edit.js";
import { asEntry, hasDisplayForm, type Keys, literalOf } from "./entries.js";
import { removeStars } from "./removal.js";

/** An entry of the new display: an argument, or an entry of a literal that the argument was. */
interface Element extends Span {
  readonly argument: Argument;
}

/** The indentation of a display whose brackets have lines of their own. */
interface Block {
  readonly outer: string;
  readonly inner: string;
}

/** Whether the call is `dict(...)`, or `.update(...)` on a known dict, and could take its keywords as a literal. */
export function takesLiteral(python: PythonFile, call: CallSite): boolean {
  if (canBecomeDisplay(python, call)) return true;
  const update = asMethod(call.func, "update");
  if (!update || call.arguments.some(isPositional)) return false;
  return hasDisplayForm(python, call.arguments) && isDict(python, update.value);
}

/**
 * Passes `args`, the last arguments of a call that builds a dict, as one mapping. The first may be positional.
 * A call of `dict` becomes that mapping.
 */
export function asLiteral(python: PythonFile, call: CallSite, keys: Keys, args = call.arguments): Edit[] {
  const named = args.filter((argument) => !isPositional(argument));
  if (canBecomeDisplay(python, { ...call, arguments: named })) return asDisplay(python, call, keys);
  const only = onlyItem(args);
  if (only?.stars) return [removeStars(python, only)];
  return enclose(python, args, keys, "");
}

/** Whether `dict(...)` has nothing that a display cannot hold, and stands where a display can. */
export function canBecomeDisplay(python: PythonFile, call: CallSite): boolean {
  const { syntax } = python;
  if (!python.isBuiltin(call.func, "dict") || call.func?.parentheses || call.arguments.some(isPositional)) return false;
  // Up to Python 3.8 a decorator is a dotted name or a call of one.
  const { previous } = syntax.firstToken(call);
  return !(previous.text === "@" && !endsOperand(previous.previous)) && hasDisplayForm(python, call.arguments);
}

/**
 * Turns a call of `dict` into a display. A positional argument is copied with `dict`, unless it is known to be one
 * or the caller takes it for a mapping.
 */
export function asDisplay(python: PythonFile, call: CallSite, keys: Keys, isMapping = false): Edit[] {
  const { layout } = python;
  const { open, arguments: args } = call;
  const elements = elementsOf(args);
  const [first, last] = [elements[0], elements.at(-1)];
  if (!first || !last) return [replace(call, "{}")];

  const block = blockOfCall(python, call);
  const inner = block?.inner ?? layout.indentAt(first.start);
  const opening = { start: open.end, end: first.start };
  const closing = { start: last.end, end: open.partner.start };
  const hasComma = args.at(-1)?.comma !== undefined;
  // Black keeps a display on several lines only if it ends with a comma.
  const wasOnOneLine = layout.isOnOneLine({ start: first.start, end: elements.length > 1 ? last.start : first.start });
  const endsInLiteral = !hasOnlyCommas(python, closing);
  const comma = hasComma || (block !== undefined && (wasOnOneLine || endsInLiteral || !hangs(python, open)));
  const closerHasLine = layout.startsLine(closing.end);
  const keepsOpening = hasOnlyCommas(python, opening) && (!block || hangs(python, open));
  const keepsClosing = !endsInLiteral && comma === hasComma && (!block || closerHasLine);
  const afterOpening = { comma: false, indent: inner, space: spaceFor(python, opening, block, "") };
  const space = block || closerHasLine ? "line break" : "";
  const closingIndent = layout.indentAt(closerHasLine ? closing.end : open.start);
  return [
    ...asBraces(python, call),
    ...(keepsOpening ? [] : rewriteGap(python, opening, afterOpening)),
    ...asEntries(python, args, keys, block, isMapping),
    ...(keepsClosing ? [] : rewriteGap(python, closing, { comma, indent: inner, space, closingIndent })),
  ];
}

/** Turns neighbouring arguments into one display, after `prefix`. The comma after the last may be dropped. */
export function enclose(
  python: PythonFile,
  args: readonly Argument[],
  keys: Keys,
  prefix: string,
  dropsComma = false,
): Edit[] {
  const { layout } = python;
  const elements = elementsOf(args);
  const [head, tail] = [args[0], args.at(-1)];
  if (!head || !tail) return [];
  const [first, last] = [elements[0], elements.at(-1)];
  if (!first || !last) return [replace(between(head, tail), `${prefix}{}`)];

  const block = blockOfArguments(python, args, elements);
  const indent = block?.inner ?? layout.indentAt(first.start);
  const space = block ? "line break" : "";
  const afterComma = tail.comma?.end ?? tail.end;
  // A comment stays beside its entry. But a `*args` that follows is about to move, and may take the line end with it.
  const takesLine = block && !literalOf(tail) && layout.endsCode(afterComma) && tail.comma?.next.text !== "*";
  const end = takesLine ? layout.lines.endAround(afterComma) : tail.end;
  const closing = { comma: block !== undefined, indent, space, closingIndent: block?.outer ?? indent } as const;
  return [
    ...(block ? [] : onNewLine(python, head, args)),
    insert(head.start, `${prefix}{`),
    ...rewriteGap(python, { start: head.start, end: first.start }, { comma: false, indent, space }),
    ...asEntries(python, args, keys, block),
    ...rewriteGap(python, { start: last.end, end }, closing),
    insert(end, takesLine && tail.comma && !dropsComma ? "}," : "}"),
    ...(!takesLine && tail.comma && dropsComma ? [remove(tail.comma)] : []),
  ];
}

/** A display that takes several lines starts one, or its entries would be aligned far to the right. */
function onNewLine({ layout }: PythonFile, head: Argument, args: readonly Argument[]): Edit[] {
  const later = args.find(({ start }) => layout.startsLine(start));
  // A `*args` after a keyword is about to move.
  const before = head.parent.arguments[firstIndexWhere(head.parent.arguments, ({ start }) => start >= head.start) - 1];
  if (!later || later === head || !before || before.stars === "*" || layout.isInField(head)) return [];
  const space = { start: layout.beforeSpaces(head.start), end: head.start };
  return [replace(space, layout.lineEndAt(head.start) + layout.indentAt(later.start))];
}

function elementsOf(args: readonly Argument[]): Element[] {
  return args.flatMap((argument) =>
    (literalOf(argument)?.entries ?? [argument]).map(({ start, end }) => ({ start, end, argument })),
  );
}

/** The entries, and what stands between them. */
function asEntries(
  python: PythonFile,
  args: readonly Argument[],
  keys: Keys,
  block: Block | undefined,
  isMapping = false,
): Edit[] {
  const { layout } = python;
  return elementsOf(args).flatMap(({ start, argument }, index, elements) => {
    const literal = literalOf(argument);
    const entry = literal ? [] : asEntry(python, argument, keys, isMapping);
    const previous = elements[index - 1];
    if (!previous) return entry;
    const gap = { start: previous.end, end: start };
    // Several entries on each of several lines are a table, which stays.
    const isInTable = previous.argument === argument && literal && !startOnOneLine(python, literal.entries);
    if (hasOnlyCommas(python, gap) && (!block || isInTable || layout.startsLine(start))) return entry;
    const indent = block?.inner ?? layout.indentAt(start);
    return [...rewriteGap(python, gap, { comma: true, indent, space: spaceFor(python, gap, block, " ") }), ...entry];
  });
}

function blockOfCall(python: PythonFile, { open, arguments: args }: CallSite): Block | undefined {
  const { layout } = python;
  if (layout.isInField(open)) return undefined;
  const outer = layout.indentAt(open.start);
  if (!hangs(python, open)) return blockOfLiteral(python, args, outer);
  const isRegular = startOnOneLine(python, args) || args.every(({ start }) => layout.startsLine(start));
  const isBlock = (isRegular && layout.startsLine(open.partner.start)) || blockOfLiteral(python, args, outer);
  return isBlock ? { outer, inner: layout.indentAt(open.next.start) } : undefined;
}

function blockOfArguments(python: PythonFile, args: readonly Argument[], elements: readonly Span[]): Block | undefined {
  const { layout } = python;
  const [head, tail] = [args[0], args.at(-1)];
  if (!head || !tail || layout.isInField(head)) return undefined;
  const { open } = head.parent;
  const outer = layout.indentAt(head.start);
  const isBlock =
    hangs(python, open) &&
    args.every(({ start }) => layout.startsLine(start)) &&
    layout.endsCode(tail.comma?.end ?? tail.end) &&
    (elements.length > 1 || !layout.isOnOneLine(tail));
  if (!isBlock) return blockOfLiteral(python, args, outer);
  return { outer, inner: outer + layout.indentStep(open.start, head.start) };
}

/** If one of the literals has a hanging indent, so does the display that it joins. */
function blockOfLiteral(python: PythonFile, args: readonly Argument[], outer: string): Block | undefined {
  const { layout, syntax } = python;
  const open = args
    .flatMap((argument) => literalOf(argument) ?? [])
    .filter(({ entries }) => entries.length > 0)
    .map((literal) => syntax.firstToken(literal))
    .find((brace) => hangs(python, brace));
  return open && { outer, inner: outer + layout.indentStep(open.start, open.next.start) };
}

function hangs({ layout }: PythonFile, open: Span): boolean {
  return layout.endsCode(open.end);
}

function startOnOneLine({ layout }: PythonFile, items: readonly Span[]): boolean {
  return layout.isOnOneLine({ start: items[0]?.start ?? 0, end: items.at(-1)?.start ?? 0 });
}

/** False for the `, **{` between a keyword and an entry of a literal. */
function hasOnlyCommas({ syntax }: PythonFile, gap: Span): boolean {
  return syntax.tokensIn(gap).every(({ text }) => text === ",");
}

function spaceFor({ layout }: PythonFile, gap: Span, block: Block | undefined, space: " " | ""): Separator["space"] {
  return block || !layout.isOnOneLine(gap) ? "line break" : space;
}

/** Turns `dict(` and `)` into braces. */
function asBraces({ layout, syntax }: PythonFile, call: CallSite): Edit[] {
  const name = syntax.firstToken(call);
  const { open } = call;
  // In an f-string, `{{` would be a literal brace.
  const pad = name.previous.kind === "field-start" && name.previous.end === name.start ? " " : "";
  const closesField = open.partner.next.kind === "field-end" && syntax.source[open.partner.end] === "}";
  const closing = replace(open.partner, closesField ? `}${pad}` : "}");
  if (layout.pastSpaces(name.end) === open.start) return [replace(between(name, open), `${pad}{`), closing];
  return [replace(name, `${pad}{`), remove(open), closing];
}

/** What is to stand between two items, or between an item and a bracket. */
interface Separator {
  readonly comma: boolean;
  /** For the next line, and for comments on lines of their own. */
  readonly indent: string;
  /** Without a line break, this follows the comma. A comment forces a line break. */
  readonly space: "line break" | " " | "";
  /** For the next line, if it starts with a closing bracket. */
  readonly closingIndent?: string;
}

/** Replaces everything in a gap but its comments. Between two items, a blank line stays too. */
function rewriteGap({ layout, syntax }: PythonFile, gap: Span, separator: Separator): Edit[] {
  const { comma, indent, space, closingIndent = indent } = separator;
  const lineEnd = layout.lineEndAt(gap.start);
  const parts: (string | Span)[] = comma ? [","] : [];
  const comments = syntax.commentsIn(gap);
  let blank = comma && separator.closingIndent === undefined && layout.hasBlankLine(gap) ? lineEnd : "";
  for (const comment of comments) {
    if (layout.isOnOneLine({ start: gap.start, end: comment.start })) {
      parts.push(syntax.source.slice(layout.beforeSpaces(comment.start), comment.start), comment);
    } else {
      parts.push(blank + lineEnd + indent, comment);
      blank = "";
    }
  }
  parts.push(space === "line break" || comments.length > 0 ? blank + lineEnd + closingIndent : space);

  return textOfParts(parts, syntax.source) === syntax.textOf(gap) ? [] : [replace(gap, ...parts)];
}
