// Where a source may fill a template from `locals()`, as far as the text before the call shows.
import type { ScannedSource } from "./scanned-source.js";
import type { UnpackingCall } from "./unpacking-call.js";

const OPENINGS = String.raw`[\s\\(]*(?:\bdict[\s\\(]*)?`;
// After `%`, `%=` or `format_map(`, with or without a `dict(` between. A comment may hide any of them.
const AFTER_TEMPLATE = new RegExp(String.raw`(?<=(?:%=?|\bformat_map|#.*[\r\n])${OPENINGS})`, "y");
// As in `str.format_map(template, locals())`.
const AFTER_COMMA = new RegExp(`(?<=,${OPENINGS})`, "y");

export function countTemplates(
  source: ScannedSource,
  localsCalls: readonly number[],
  calls: readonly UnpackingCall[],
): number {
  if (localsCalls.length === 0) return 0;
  const unpackedInto = (callee: string): UnpackingCall[] =>
    calls.filter((call) => call.callee === callee && (call.mentions("locals") || call.mentions("vars")));
  // `dict(out=1, **locals())`
  const copies = unpackedInto("dict").map(({ calleeStart }) => calleeStart);
  const mayFill = (start: number): boolean =>
    source.has(AFTER_TEMPLATE, start) || (source.has(AFTER_COMMA, start) && source.mentions("str.format_map"));
  return unpackedInto("format").length + [...localsCalls, ...copies].filter(mayFill).length;
}
