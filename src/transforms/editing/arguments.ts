import { isPositional } from "../../python/lexical/item-lists.js";
import { isDict, isPair, type Pair, type PythonFile } from "../../python/semantics/index.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { asMethod, withParentheses } from "../../python/syntax/tree.js";
import { onlyItem } from "../../util/collections.js";
import { asDisplay, canBecomeDisplay, enclose } from "./display.js";
import { type Edit, insert, replace } from "./edit.js";
import { hasDisplayForm, type Keys, literalOf } from "./entries.js";
import { removeItems, removeStars } from "./removal.js";
import { stringValue } from "../../python/syntax/literals.js";
import { isAscii, isBareKeyword, PYTHON_2_STATEMENTS } from "../../python/language/words.js";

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
  return enclose(python, args, keys, { prefix: "" });
}

/** Hands `args` to a new call, after `leading`. If each has a line of its own, so do the new parentheses. */
export function wrapInCall(
  { layout }: PythonFile,
  args: readonly Argument[],
  callee: string,
  leading?: string,
): Edit[] {
  const [first, last] = [args[0], args.at(-1)];
  if (!first || !last) return [];
  const { open, arguments: all } = first.parent;
  const isBlock =
    all.every(
      ({ start, end, comma }) => layout.startsLine(start) && comma?.start === end && layout.endsCode(comma.end),
    ) && !layout.isInField(open);
  if (!isBlock) return [insert(first.start, `${callee}(${leading ? `${leading}, ` : ""}`), insert(last.end, ")")];
  const outer = layout.lineBreakAt(first.start);
  const inner = outer + layout.indentStep(open.start, first.start);
  return [
    insert(first.start, `${callee}(${inner}${leading ? `${leading},${inner}` : ""}`),
    insert(layout.lines.endAround(last.end), `${outer}),`),
  ];
}

/** Moves the `*args` that follow `argument` in front of it. Python evaluates them before any keyword either way. */
export function moveStarsBefore(python: PythonFile, call: CallSite, argument: Argument): Edit[] {
  const { layout, syntax } = python;
  const late = call.arguments.filter((other) => isPositional(other) && other.start > argument.start);
  const separator = layout.startsLine(argument.start) ? `,${layout.lineBreakAt(argument.start)}` : ", ";
  const copies = late.flatMap((star) => [{ start: star.start, end: star.end }, separator]);
  // The comments inside an argument move with it.
  const removals = removeItems(python, call.arguments, new Set(late)).map((edit) => {
    const moves = (part: Edit["parts"][number]): boolean =>
      typeof part !== "string" && late.some((star) => syntax.commentsIn(star).includes(part));
    return { ...edit, parts: edit.parts.filter((part) => !moves(part)) };
  });
  return late.length === 0 ? [] : [insert(argument.start, ...copies), ...removals];
}

/** Turns `**{"max-temp": 90}` into `max_temp=90`. Nothing if a key can be no keyword, or a comment would be lost. */
export function asKeywords(
  python: PythonFile,
  argument: Argument,
  renamed: ReadonlyMap<Pair, string>,
): Edit | undefined {
  const { layout, syntax } = python;
  const entries = literalOf(argument)?.entries ?? [];
  const names = entries.map((it) => (isPair(it) ? (renamed.get(it) ?? stringValue(syntax, it.key)) : undefined));
  const isPlain = (name?: string): boolean =>
    name !== undefined && isBareKeyword(name) && isAscii(name) && !PYTHON_2_STATEMENTS.includes(name);
  if (names.length === 0 || !names.every(isPlain) || syntax.hasComment(argument)) return undefined;
  const indent = layout.indentAt(argument.start).padEnd(layout.textBefore(argument.start).length);
  const parts = entries.flatMap(({ value, start }, at) => {
    const separator = layout.startsLine(start) ? `,${layout.lineEndAt(argument.start)}${indent}` : ", ";
    return [`${at === 0 ? "" : separator}${names[at]}=`, withParentheses(value)];
  });
  return replace(argument, ...parts);
}
