import type { Lines } from "../python/text/lines.js";
import type { Span } from "../python/text/span.js";
import type { RuleDiagnostic } from "./diagnose.js";
import { fixKindOf } from "./judge.js";
import type { Finding, TextEdit } from "./types.js";

/** `span`, `lines` and `edits` refer to the source as it was given. */
export function toFinding(
  diagnostic: RuleDiagnostic,
  { start, end }: Span,
  lines: Lines,
  edits: readonly TextEdit[],
  applied: boolean,
): Finding {
  const { rule, message, fix, group, isDoubt, isRequested, isSyntaxError, needsPython3, calleeUnseen } = diagnostic;
  const { line: endLine, column: endColumn } = lines.position(end);
  return {
    rule,
    message,
    fix: fixKindOf(diagnostic),
    ...(fix && { title: fix.title }),
    assumptions: fix?.assumptions ?? [],
    ...(fix && fix.assumed.length > 0 && { assumed: fix.assumed }),
    applied,
    ...(group !== undefined && { group }),
    ...(isDoubt && { isDoubt }),
    ...(isRequested && { isRequested }),
    ...(isSyntaxError && { isSyntaxError }),
    ...(needsPython3 && { needsPython3 }),
    ...(calleeUnseen && { calleeUnseen }),
    start,
    end,
    ...lines.position(start),
    endLine,
    endColumn,
    edits,
  };
}
