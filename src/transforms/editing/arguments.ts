import { isPositional } from "../../python/lexical/item-lists.js";
import { isDict, type PythonFile } from "../../python/semantics/index.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { asMethod } from "../../python/syntax/tree.js";
import { asDisplay, canBecomeDisplay, enclose } from "./display.js";
import { type Edit, insert } from "./edit.js";
import { hasDisplayForm, type Keys } from "./entries.js";
import { removeItems, removeStars } from "./removal.js";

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
  const [only, ...more] = args;
  if (only?.stars && more.length === 0) return [removeStars(python, only)];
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
