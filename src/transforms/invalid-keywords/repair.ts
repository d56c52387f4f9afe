import { isMapping, isPositional } from "../../python/lexical/item-lists.js";
import { refuted } from "../../python/proofs/index.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { stringValue } from "../../python/syntax/literals.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { asLiteral, enclose, takesLiteral } from "../editing/display.js";
import { type Edit, insert, remove, type Rewrite, together } from "../editing/edit.js";
import { type Keys, literalOf, respell, withValidKeys } from "../editing/entries.js";
import { removeItems, runsOf } from "../editing/removal.js";
import { NO_QUOTE_LEFT } from "../rule.js";

/** Makes the call compile. Each invalid keyword has one of the `keys`, and one of the `names` if it can be a plain keyword. */
export function repair(python: PythonFile, call: CallSite, keys: Keys, names: ReadonlyMap<Argument, string>): Rewrite {
  const isUnpacked = (argument: Argument): boolean => keys.has(argument) && !names.has(argument);
  const first = call.arguments.find(isUnpacked);
  const renamesBefore = (end: number): Edit[] =>
    [...names].flatMap(([argument, name]) => (argument.start < end ? respell(python, argument, name, "=") : []));
  if (!first) return renamesBefore(call.end);

  const allKeys = withValidKeys(python, call.arguments, keys);
  if (allKeys && takesLiteral(python, call)) return asLiteral(python, call, allKeys);

  const moves = moveStarsBefore(python, call, first);
  if (python.version.allows("general unpacking")) {
    // Neighbours share a literal.
    const literals = runsOf(call.arguments, (argument) => isUnpacked(argument) || canShare(python, argument))
      .filter(({ items }) => items.some(isUnpacked))
      .flatMap(({ items }) => enclose(python, items, keys, "**"));
    return [...moves, ...renamesBefore(call.end), ...literals];
  }
  if (!allKeys) return refuted(NO_QUOTE_LEFT);
  // Before Python 3.5 a call takes one `**` argument, as the very last thing. So all later keywords go into it.
  for (const [argument, name] of names) {
    const key = python.layout.stringAt(argument, name);
    if (key) allKeys.set(argument, key);
  }
  const tail = call.arguments.filter((it) => it.start >= first.start && !isPositional(it));
  return together(moves, renamesBefore(first.start), intoLastLiteral(python, call, tail, allKeys));
}

/** Moves the `*args` that follow `argument` in front of it. Python evaluates them before any keyword either way. */
function moveStarsBefore(python: PythonFile, call: CallSite, argument: Argument): Edit[] {
  const { layout } = python;
  const late = call.arguments.filter((other) => isPositional(other) && other.start > argument.start);
  const separator = layout.startsLine(argument.start) ? `,${layout.lineBreakAt(argument.start)}` : ", ";
  const copies = late.flatMap((star) => [{ start: star.start, end: star.end }, separator]);
  const removals = removeItems(python, call.arguments, new Set(late), true);
  return late.length === 0 ? [] : [insert(argument.start, ...copies), ...removals];
}

/** `a-b=1, **{"c": 2}` can be one literal. With `**{key: 2}`, that could hide a key which is given twice. */
function canShare({ syntax }: PythonFile, argument: Argument): boolean {
  const literal = isMapping(argument) ? literalOf(argument) : undefined;
  return literal?.entries.every(({ key }) => key && stringValue(syntax, key) !== undefined) ?? false;
}

function intoLastLiteral(python: PythonFile, call: CallSite, tail: readonly Argument[], keys: Keys): Rewrite {
  const keywords = tail.filter((argument) => !isMapping(argument));
  const [mapping, ...more] = call.arguments.filter(isMapping);
  const last = tail.at(-1);
  if (more.length > 0 || (mapping && mapping !== last))
    return refuted("before Python 3.5 a call takes one `**` argument, and only as the last");
  const dropsComma = last === call.arguments.at(-1);
  if (!mapping || canShare(python, mapping)) return enclose(python, tail, keys, "**", dropsComma);
  if (!python.hasBuiltins(call, "dict")) return refuted("merge it into the `**` argument by hand");
  const edits = [...enclose(python, keywords, keys, "**dict("), insert(mapping.end, ")")];
  return dropsComma && mapping.comma ? [...edits, remove(mapping.comma)] : edits;
}
