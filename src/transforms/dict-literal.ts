import { keysAreDistinct, type Needs, takesMapping } from "../python/proofs/index.js";
import { firstRepeated, type PythonFile } from "../python/semantics/index.js";
import { stringValue } from "../python/syntax/literals.js";
import { isBareKeyword } from "../python/language/words.js";
import type { Argument, CallSite } from "../python/syntax/nodes.js";
import { lastName } from "../python/syntax/tree.js";
import { asLiteral, takesLiteral } from "./editing/display.js";
import { withValidKeys } from "./editing/entries.js";
import { type Diagnostic, fix, defineRule } from "./rule.js";

const DICT_CALLEES: readonly string[] = ["dict", "update"];

export const dictLiteral = defineRule({
  name: "dict-literal",
  isDefault: true,
  summary: 'Write dict(a=1, **{"b-c": 2}) as a literal.',
  explanation:
    "Unpacking a literal into dict(), or into update() on a known dict, works around a key that is no identifier. " +
    "One literal says the same. The call stays if a literal could hide a key that is given twice.",
  example: { before: 'dict(a=1, **{"b-c": 2})', after: '{"a": 1, "b-c": 2}' },

  mayApply: (facts) => facts.unpackingCalls.some((call) => DICT_CALLEES.includes(call.callee) && call.mayHaveOddKey),
  check: (python) => python.callsUnpackingExpressions.flatMap((call) => checkCall(python, call) ?? []),
});

function checkCall(python: PythonFile, call: CallSite): Diagnostic | undefined {
  if (!DICT_CALLEES.includes(lastName(call.func) ?? "")) return undefined;
  if (python.version.hasUnicodeLiterals && call.arguments.some(({ keyword }) => keyword)) return undefined;
  const names = call.arguments.flatMap((argument) => writtenKeys(python, argument));
  if (!names.every((name) => name !== undefined) || names.every(isBareKeyword)) return undefined;
  if (!takesLiteral(python, call) || firstRepeated(names) !== undefined) return undefined;
  // It is only a matter of style, so it is not worth a guess.
  const needs: Needs = [takesMapping(python, call), keysAreDistinct(python, call)];
  const keys = needs.every(({ kind }) => kind === "proved") ? withValidKeys(python, call.arguments) : undefined;
  const message = "these keywords and the unpacked keys can be one dict literal";
  const withoutFix = "a literal is unpacked only to pass keys that are no identifiers";
  return keys && fix({ site: call, message, withoutFix }, "Write a dict literal", asLiteral(python, call, keys), needs);
}

/** `undefined` stands for keys that are not written out as strings. */
function writtenKeys({ syntax }: PythonFile, { keyword, stars, value }: Argument): (string | undefined)[] {
  if (!stars || value.kind !== "Dict") return [keyword];
  return value.entries.map(({ key }) => key && stringValue(syntax, key));
}
