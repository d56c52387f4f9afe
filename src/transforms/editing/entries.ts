import { isPositional } from "../../python/lexical/item-lists.js";
import { isDict, type PythonFile } from "../../python/semantics/index.js";
import type { Argument, Dict } from "../../python/syntax/nodes.js";
import { bindsLoosely } from "../../python/syntax/tree.js";
import { type Edit, insert, replace, surround } from "./edit.js";

/** The key that each keyword becomes, as source text. */
export type Keys = ReadonlyMap<Argument, string>;

/** Adds keys for the valid keywords among `args` to `given`. Fails if an f-string has no quote left for one. */
export function withValidKeys(
  { layout }: PythonFile,
  args: readonly Argument[],
  given: Keys = new Map(),
): Map<Argument, string> | undefined {
  const keys = new Map(given);
  for (const argument of args) {
    const { keyword, first } = argument;
    if (keyword === undefined) continue;
    const key = keyword === first.text ? layout.stringAt(argument, keyword) : layout.foreignStringAt(argument, keyword);
    if (key === undefined) return undefined;
    keys.set(argument, key);
  }
  return keys;
}

/** The dict literal that an argument unpacks or passes, and whose entries can stand in its place in a display. */
export function literalOf({ equals, stars, value }: Argument): Dict | undefined {
  return !equals && stars !== "*" && value.kind === "Dict" && !value.parentheses ? value : undefined;
}

/** Turns a keyword, a `**` argument or the positional argument of `dict` into an entry of a display. */
export function asEntry(python: PythonFile, argument: Argument, keys: Keys, isMapping = false): Edit[] {
  const key = keys.get(argument);
  if (key !== undefined) return respell(python, argument, key, ":");
  const { value } = argument;
  // What is not known to be a dict may be a list of pairs.
  if (isPositional(argument) && !isMapping && !isDict(python, value)) return surround(argument, "**dict(", ")");
  const stars = isPositional(argument) ? [insert(argument.start, "**")] : [];
  return [...stars, ...(bindsLoosely(value) ? surround(value, "(", ")") : [])];
}

/** Gives a keyword a new name, and a colon or an equals sign after it. */
export function respell({ layout, syntax }: PythonFile, argument: Argument, name: string, sign: ":" | "="): Edit[] {
  const { equals = argument.first, badName, first } = argument;
  const written = badName ?? first;
  const comments = syntax
    .commentsIn(written)
    .flatMap((comment) => [comment, layout.lineEndAt(comment.end) + layout.indentAt(written.start)]);
  const renamed = replace(written, ...comments, name);
  if (sign === "=") return [renamed];
  const start = layout.startsLine(equals.start)
    ? equals.start
    : Math.max(written.end, layout.beforeSpaces(equals.start));
  const staysOnLine = !layout.endsCode(equals.end);
  const end = staysOnLine ? layout.pastSpaces(equals.end) : equals.end;
  return [renamed, replace({ start, end }, staysOnLine ? ": " : ":")];
}

/** Before Python 3.5 there is no `{**mapping}`. */
export function hasDisplayForm({ version }: PythonFile, args: readonly Argument[]): boolean {
  return version.allows("general unpacking") || args.every((argument) => !argument.stars || literalOf(argument));
}
