// What f-string and explicit-fields both say of a template that stays.
import { namespaceUses, type PythonFile } from "../python/semantics/index.js";
import type { Span } from "../python/span.js";
import { type Diagnostic, type Problem, report } from "./rule.js";

export function problemAt(site: Span, message = ""): Problem {
  return { site, message, withoutFix: "this template is filled from locals()" };
}

/** A finding for each template that no fix can read. */
export function reportOtherTemplates(python: PythonFile): Diagnostic[] {
  const advice = "kwfix reads the fields only where locals() is the one mapping of format or %, so name them by hand";
  return namespaceUses(python).otherTemplates.map((site) => report(problemAt(site), advice));
}
