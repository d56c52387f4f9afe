import { NAMESPACE_BUILTINS } from "../python/language/builtins.js";
import { isExactly } from "../python/proofs/index.js";
import { hasDefaults, type PythonFile } from "../python/semantics/index.js";
import type { CallSite } from "../python/syntax/nodes.js";
import { withTemplate } from "./locals-templates.js";
import { type Diagnostic, fix, defineRule, type RuleSettings } from "./rule.js";
import { formatCall, formatMapNeeds, soleMapping, toFormatMap } from "./editing/format-call.js";

export const formatMapAny = defineRule({
  name: "format-map-any",
  isDefault: false,
  summary: "Use format_map(m) in place of format(**m), for any mapping.",
  explanation:
    "format_map spares the copy, and tolerates non-string keys on PyPy too. The fix is safe when the template is a " +
    "known str and the mapping a known plain dict. A mapping known to have __missing__, such as a defaultdict, is " +
    "left alone: format_map would use its defaults.",
  example: { before: 'row = {"a": 1}\n"{a}".format(**row)', after: 'row = {"a": 1}\n"{a}".format_map(row)' },
  hint: {
    noun: "other format(**mapping) call",
    benefit: "may suit format_map",
    since: [3, 2],
    isExact: true,
    count: (facts) =>
      facts.unpackingCalls.filter((call) => call.callee === "format" && call.isMethod && call.unpacksSoleMapping)
        .length,
  },

  mayApply: (facts) => facts.unpackingCalls.some((call) => call.callee === "format"),
  check: (python, settings) => python.unpackingCalls.flatMap((call) => checkCall(python, call, settings) ?? []),
});

function checkCall(python: PythonFile, call: CallSite, { rules }: RuleSettings): Diagnostic | undefined {
  const format = formatCall(python, call);
  const mapping = format && soleMapping(format);
  if (!mapping || format.isOtherClass) return undefined;
  if (rules.includes("format-map") && python.isBareCallOf(mapping.value, ...NAMESPACE_BUILTINS)) return undefined;
  if (python.valuesOf(mapping.value).some(hasDefaults)) return undefined;

  const name = mapping.value.kind === "Name" ? mapping.value.id : "...";
  const problem = {
    site: call,
    message: `format(**${name}) can be format_map(${name})`,
    withoutFix: `format(**${name}) copies the mapping`,
  };
  const found = fix(problem, "Use `format_map`", toFormatMap(python, format, mapping), [
    ...formatMapNeeds(python, format),
    isExactly(python, mapping.value, "dict", "None"),
  ]);
  return withTemplate(python, found, format.template);
}
