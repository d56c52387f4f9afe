import { isMapping } from "../python/lexical/item-lists.js";
import { filledByPosition, refusesKeyword, type Signature } from "../python/lexical/signature.js";
import { decoratorNamesOf } from "../python/semantics/bindings.js";
import { expectsTypeError } from "../python/semantics/expected-errors.js";
import { isCertainlyBound } from "../python/semantics/flow.js";
import { certainKeywordsOf, firstRepeated } from "../python/semantics/mappings.js";
import type { PythonFile } from "../python/semantics/python-file.js";
import { isClass } from "../python/semantics/scopes.js";
import { signatureOf } from "../python/semantics/signatures.js";
import type { Argument, Call } from "../python/syntax/calls.js";
import { conventionalName, isPrivateName } from "../python/words.js";
import { quoted, report, type Rule } from "./rule.js";

export const failingCall: Rule = {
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
      if (cause === undefined || expectsTypeError(python, call.node)) return [];
      return report({ site: call, message: "this call always raises TypeError" }, cause);
    }),
};

function causeOfFailure(python: PythonFile, call: Call): string | undefined {
  const keywordsOf = (args: readonly Argument[]): string[] =>
    args.flatMap((argument) => [...certainKeywordsOf(python.syntax, argument)]);
  const unpacked = keywordsOf(call.arguments.filter(isMapping));
  if (unpacked.length === 0) return undefined;
  const repeated = firstRepeated(keywordsOf(call.arguments));
  if (repeated !== undefined) return `the keyword ${quoted(repeated)} is given twice, so remove one`;

  const signature = certainSignature(python, call);
  const key = signature && unpacked.find((keyword) => refusesKeyword(signature, call.arguments, keyword));
  return signature && key !== undefined
    ? whyRefused(key, signature, filledByPosition(call.arguments, signature))
    : undefined;
}

function certainSignature(python: PythonFile, { callee, node }: Call): Signature | undefined {
  const variable = callee && python.scopes.variableOf(callee);
  const [binding, ...others] = variable?.bindings ?? [];
  if (!variable || binding?.kind !== "definition" || others.length > 0 || isClass(binding.node)) return undefined;
  if (decoratorNamesOf(binding.node).length > 0 || python.scopes.mayBeOverwritten(variable)) return undefined;
  // Where the `def` has not run, a builtin or a global of that name is called.
  const isInOwnScope = python.scopes.scopeOf(node) === variable.scope;
  const mayFallBack = !variable.scope.parent || isClass(variable.scope);
  if (mayFallBack && !(isInOwnScope ? isCertainlyBound(variable, node) : binding.node.parent === variable.scope))
    return undefined;
  const signature = signatureOf(python, binding.node);
  // Inside a class, such a parameter has another name than is written.
  return [...signature.keywords].some(isPrivateName) ? undefined : signature;
}

function whyRefused(key: string, { positional, keywords }: Signature, filled: readonly string[]): string {
  if (keywords.has(key)) return `${quoted(key)} is given by position and by keyword, so remove one`;
  if (filled.includes(key)) return `${quoted(key)} is positional-only and already given, so remove the key`;
  if (positional.includes(key)) return `${quoted(key)} is positional-only, so pass it by position`;
  const likely = conventionalName(key);
  const advice = keywords.has(likely) ? `did you mean ${quoted(likely)}?` : "remove the key or add the parameter";
  return `no parameter takes ${quoted(key)}: ${advice}`;
}
