// What the rules that rewrite a template all say of it.
import { GAP, isStr, namespaceUses, type PythonFile } from "../python/semantics/index.js";
import type { Span } from "../python/text/span.js";
import type { Expression } from "../python/syntax/nodes.js";
import { type Diagnostic, type Problem, report } from "./rule.js";

export function problemAt(site: Span, message = ""): Problem {
  return { site, message, withoutFix: "this template is filled from locals()" };
}

/** A finding for each template that no fix can read. */
export function reportOtherTemplates(python: PythonFile): Diagnostic[] {
  const advice = "kwfix reads the fields only where locals() is the one mapping of format or %, so name them by hand";
  return namespaceUses(python).otherTemplates.map((site) => report(problemAt(site), advice));
}

/** Gives the fix the text of a template that is written elsewhere, for a review to show. Of several, the longest. */
export function withTemplate(python: PythonFile, diagnostic: Diagnostic, template: Expression): Diagnostic {
  const { fix } = diagnostic;
  if (!fix || template.kind === "Str") return diagnostic;
  const texts = python.acrossModules((view) => view.valuesOf(template)).flatMap((it) => (isStr(it) ? it.texts : []));
  const longest = texts.reduce((best, it) => (it.length > best.length ? it : best), GAP);
  return longest === GAP ? diagnostic : { ...diagnostic, fix: { ...fix, template: longest.replaceAll(GAP, "…") } };
}
