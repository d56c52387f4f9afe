import { isMapping } from "../python/lexical/item-lists.js";
import { type CalleeSignature, refuses } from "../python/semantics/signatures/callee-signature.js";
import { expectsTypeError } from "../python/semantics/queries/expected-errors.js";
import { certainKeywordsOf, firstRepeated } from "../python/semantics/signatures/mappings.js";
import type { PythonFile } from "../python/semantics/evaluator/python-file.js";
import { declaredSignature } from "../python/semantics/signatures/parameters.js";
import { isPrivateName } from "../python/words.js";
import type { Argument, CallSite } from "../python/syntax/nodes.js";
import { lastName } from "../python/syntax/tree.js";
import { whyRefused } from "./refusals.js";
import { quoted, report, defineRule } from "./rule.js";

export const failingCall = defineRule({
  name: "failing-call",
  isDefault: true,
  summary: "Report calls with an unpacked dict literal that always raise TypeError.",
  explanation:
    "A key of the literal repeats a keyword. Or the callee is an undecorated function of the same file, and the key " +
    "repeats a positional argument or names no parameter. Only a person knows which value was meant.",
  example: { before: 'connect(port=1, **{"port": 2})' },

  mayApply: (facts) =>
    facts.unpackingCalls.some((call) => call.hasStringKey && (call.mayRepeatKey || facts.mayRefuseKey(call))),
  check: (python) =>
    python.unpackingCalls.flatMap((call) => {
      const cause = causeOfFailure(python, call);
      if (cause === undefined || expectsTypeError(python, call)) return [];
      return report({ site: call, message: "this call always raises TypeError" }, cause);
    }),
});

function causeOfFailure(python: PythonFile, call: CallSite): string | undefined {
  const keywordsOf = (args: readonly Argument[]): string[] =>
    args.flatMap((argument) => [...certainKeywordsOf(python.syntax, argument)]);
  const unpacked = keywordsOf(call.arguments.filter(isMapping));
  if (unpacked.length === 0) return undefined;
  const repeated = firstRepeated(keywordsOf(call.arguments));
  if (repeated !== undefined) return `the keyword ${quoted(repeated)} is given twice, so remove one`;

  const signature = certainSignature(python, call);
  const key = signature && unpacked.find((keyword) => refuses(signature, call.arguments, keyword));
  return signature && key !== undefined ? whyRefused(signature, call.arguments, key) : undefined;
}

/** The prefilter looks for a `def` of the name that is called, so an alias does not count. */
function certainSignature(python: PythonFile, { func }: CallSite): CalleeSignature | undefined {
  const [callee, ...others] = func?.kind === "Name" ? python.valuesOf(func) : [];
  if (callee?.kind !== "function" || others.length > 0 || callee.mayBeReplaced || callee.descriptor || callee.via)
    return undefined;
  const signature =
    callee.node.kind === "FunctionDef" && callee.node.name.id === lastName(func)
      ? declaredSignature(callee)
      : undefined;
  // Inside a class, such a parameter has another name than is written.
  return signature && [...signature.keywords].some(isPrivateName) ? undefined : signature;
}
