import { isMapping, isPositional } from "../../python/lexical/item-lists.js";
import { refuted } from "../../python/proofs/index.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { stringValue } from "../../python/syntax/literals.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { asLiteral, moveStarsBefore, takesLiteral } from "../editing/arguments.js";
import { enclose } from "../editing/display.js";
import { type Edit, insert, remove, type Rewrite, together } from "../editing/edit.js";
import { type Keys, literalOf, respell, withValidKeys } from "../editing/entries.js";
import { runsOf } from "../editing/removal.js";
import { NO_QUOTE_LEFT } from "../rule.js";

export interface Plan {
  /** A key for every invalid keyword. */
  readonly keys: Keys;
  /** Those of them that can be plain keywords, with their names. */
  readonly names: ReadonlyMap<Argument, string>;
}

/** Makes the call compile. */
export function repair(python: PythonFile, call: CallSite, { keys, names }: Plan): Rewrite {
  const isUnpacked = (argument: Argument): boolean => keys.has(argument) && !names.has(argument);
  const first = call.arguments.find(isUnpacked);
  const renamesOutside = (literal: ReadonlySet<Argument>): Edit[] =>
    [...names].flatMap(([argument, name]) => (literal.has(argument) ? [] : respell(python, argument, name, "=")));
  if (!first) return renamesOutside(new Set());

  const allKeys = withValidKeys(python, call.arguments, keys);
  if (allKeys && takesLiteral(python, call)) return asLiteral(python, call, allKeys);

  const tail = call.arguments.filter((it) => it.start >= first.start && !isPositional(it));
  const takesOneMapping = !python.version.allows("general unpacking");
  const renames = renamesOutside(new Set(takesOneMapping ? tail : []));
  const unpacking = takesOneMapping
    ? intoLastLiteral(python, call, tail, allKeys && withNames(python, allKeys, names))
    : intoLiterals(python, call, keys, isUnpacked);
  return together(moveStarsBefore(python, call, first), renames, unpacking);
}

/** Neighbours share a literal. */
function intoLiterals(python: PythonFile, call: CallSite, keys: Keys, isUnpacked: (it: Argument) => boolean): Edit[] {
  return runsOf(call.arguments, (argument) => isUnpacked(argument) || canShare(python, argument))
    .filter(({ items }) => items.some(isUnpacked))
    .flatMap(({ items }) => enclose(python, items, keys, { prefix: "**" }));
}

/** `a-b=1, **{"c": 2}` can be one literal. With `**{key: 2}`, that could hide a key which is given twice. */
function canShare({ syntax }: PythonFile, argument: Argument): boolean {
  const literal = isMapping(argument) ? literalOf(argument) : undefined;
  return literal?.entries.every(({ key }) => key && stringValue(syntax, key) !== undefined) ?? false;
}

function withNames({ layout }: PythonFile, keys: Keys, names: Plan["names"]): Keys {
  return new Map(
    [...keys].map(([argument, key]) => {
      const name = names.get(argument);
      return [argument, (name && layout.stringAt(argument, name)) ?? key];
    }),
  );
}

/** Before Python 3.5 a call takes one `**` argument, as the very last thing. */
function intoLastLiteral(python: PythonFile, call: CallSite, tail: readonly Argument[], keys?: Keys): Rewrite {
  if (!keys) return refuted(NO_QUOTE_LEFT);
  const keywords = tail.filter((argument) => !isMapping(argument));
  const [mapping, ...more] = call.arguments.filter(isMapping);
  const last = tail.at(-1);
  if (more.length > 0 || (mapping && mapping !== last))
    return refuted("before Python 3.5 a call takes one `**` argument, and only as the last");
  const dropsComma = last === call.arguments.at(-1);
  if (!mapping || canShare(python, mapping)) return enclose(python, tail, keys, { prefix: "**", dropsComma });
  if (!python.hasBuiltins(call, "dict")) return refuted("merge it into the `**` argument by hand");
  const edits = [...enclose(python, keywords, keys, { prefix: "**dict(" }), insert(mapping.end, ")")];
  return dropsComma && mapping.comma ? [...edits, remove(mapping.comma)] : edits;
}
