// Where a source may fill a template from `locals()`, as far as the bytes before the call show.
import * as b from "./bytes.js";
import type { UnpackingCall } from "./unpacking-call.js";

const OPENERS = b.BLANKS.map((isBlank, byte) => isBlank | Number(byte === b.OPEN_PAREN));
const PERCENT = 0x25;

export function countTemplates(bytes: Buffer, localsCalls: readonly number[], calls: readonly UnpackingCall[]): number {
  if (localsCalls.length === 0) return 0;
  const unpackedInto = (callee: string): UnpackingCall[] =>
    calls.filter((call) => call.callee === callee && (call.mentions("locals") || call.mentions("vars")));
  // `dict(out=1, **locals())`
  const copies = unpackedInto("dict").map(({ calleeStart }) => calleeStart);
  let hasUnboundCall: boolean | undefined;
  const mayBeMapping = (start: number): boolean =>
    mayFill(bytes, start, () => (hasUnboundCall ??= bytes.includes("str.format_map")));
  return unpackedInto("format").length + [...localsCalls, ...copies].filter(mayBeMapping).length;
}

/** Whether `%`, `%=`, `format_map(` or `str.format_map(template,` may stand before `start`, with or without a `dict(` between. */
function mayFill(bytes: Buffer, start: number, hasUnboundCall: () => boolean, mayBeWrapped = true): boolean {
  const end = b.skipBack(bytes, start, OPENERS);
  const follows = (word: string): boolean => b.isWordAt(bytes, end - word.length, word);
  const operator = b.byteAt(bytes, end - 1) === b.EQUALS ? end - 2 : end - 1;
  if (b.byteAt(bytes, operator) === PERCENT || follows("format_map")) return true;
  if (b.byteAt(bytes, end - 1) === b.COMMA && hasUnboundCall()) return true;
  if (mayBeWrapped && follows("dict") && mayFill(bytes, end - "dict".length, hasUnboundCall, false)) return true;
  // A comment may hide what stands before it.
  const isOnLaterLine = bytes.subarray(end, start).some((byte) => byte === b.LF || byte === b.CR);
  return isOnLaterLine && bytes.subarray(bytes.lastIndexOf(b.LF, Math.max(0, end - 1)) + 1, end).includes(b.HASH);
}
