import type { Span } from "../text/span.js";
import { Facts } from "./facts.js";

/**
 * Runs the key search over a source that is already parsed. The result tells, for the `(` of a call, whether the search
 * suspects its `**` of a key that is no string. A rule that reports only such calls finds the same with and without the
 * prefilter, however much more the evaluator knows.
 */
export function searchForKeys(source: string): (open: Span) => boolean {
  // One byte for each code unit keeps the offsets. A form feed, like the byte order mark, is no indentation.
  const text =
    Buffer.byteLength(source) === source.length
      ? source
      : source.replace(/^\ufeff/, "\f").replaceAll(/[^\0-\x7f]/g, "_");
  const facts = new Facts(Buffer.from(text, "latin1"));
  if (facts.isOpaque) return () => true;
  const suspects = new Set(facts.callsWithSuspectKeys.map(({ site }) => site.open));
  return ({ start }) => suspects.has(start);
}
