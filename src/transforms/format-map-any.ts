import { DEFAULTING, DICT, isOnlyOrNone } from "../python/semantics/kinds.js";
import type { PythonFile } from "../python/semantics/python-file.js";
import type { Call } from "../python/syntax/calls.js";
import { NAMESPACE_BUILTINS } from "../python/words.js";
import { type Diagnosis, fix, quoted, report, type Rule, type RuleSettings } from "./rule.js";
import { formatCall, soleMapping, toFormatMap } from "./templates/receiver.js";

export const formatMapAny: Rule = {
  name: "format-map-any",
  isDefault: false,
  summary: "Use format_map(m) in place of format(**m), for any mapping.",
  explanation:
    "format_map spares the copy, and tolerates non-string keys on PyPy too. The fix is safe when the template is a " +
    "known str and the mapping a known plain dict. A mapping known to have __missing__, such as a defaultdict, is " +
    "left alone: format_map would use its defaults.",
  example: { before: 'row = {"a": 1}\n"{a}".format(**row)', after: 'row = {"a": 1}\n"{a}".format_map(row)' },

  mayApply: (facts) => facts.unpackingCalls.some((call) => call.callee === "format"),
  check: (python, settings) => python.unpackingCalls.flatMap((call) => checkCall(python, call, settings) ?? []),
};

function checkCall(python: PythonFile, call: Call, { rules }: RuleSettings): Diagnosis | undefined {
  const mapping = soleMapping(call);
  const format = mapping && formatCall(python, call);
  if (!format || format.isOtherClass) return undefined;
  if (rules.includes("format-map") && python.isBareCallOf(mapping.value, ...NAMESPACE_BUILTINS)) return undefined;
  const kinds = python.inference.kindsOf(mapping.value);
  if (kinds & DEFAULTING) return undefined;

  const problem = { site: call, message: "format(**mapping) can be format_map(mapping)" };
  if (format.obstacle) return report(problem, format.obstacle);
  const doubt = isOnlyOrNone(kinds, DICT)
    ? undefined
    : `cannot tell that ${quoted(mapping.value.text)} is a plain dict`;
  return fix(problem, toFormatMap(python, format, mapping), format.doubt ?? doubt);
}
