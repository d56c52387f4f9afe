import { looksLikeData } from "../python/language/conventions.js";
import { isMapping } from "../python/lexical/item-lists.js";
import { Callee, calleeIsExact, errorIsUnexpected, refuted, type Verdict, whyRefused } from "../python/proofs/index.js";
import {
  type CalleeSignature,
  certainKeywordsOf,
  declaredSignature,
  expectsTypeError,
  firstRepeated,
  isPair,
  isPartial,
  type Pair,
  partsOfMapping,
  type PythonFile,
  refuses,
} from "../python/semantics/index.js";
import { startingIn } from "../python/text/span.js";
import { stringValue } from "../python/syntax/literals.js";
import type { Argument, CallSite } from "../python/syntax/nodes.js";
import { lastName, withParentheses } from "../python/syntax/tree.js";
import {
  isAscii,
  isBareKeyword,
  isPrivateName,
  PYTHON_2_STATEMENTS,
  RESERVED_WORDS,
} from "../python/language/words.js";
import { onlyItem } from "../util/collections.js";
import { type Edit, replace, type Rewrite, together } from "./editing/edit.js";
import { literalOf } from "./editing/entries.js";
import { defineRule, type Diagnostic, fix, NO_QUOTE_LEFT, type Problem, quoted, report } from "./rule.js";

export const failingCall = defineRule({
  name: "failing-call",
  isDefault: true,
  summary: "Find calls with an unpacked dict literal or locals() that always raise TypeError.",
  explanation:
    "A key repeats another argument, or the callee can never take it. A key such as max-temp becomes the " +
    "parameter max_temp where the callee has that. Otherwise only a person knows what was meant.",
  example: {
    before: 'import os\nos.makedirs(path, **{"exist-ok": True})',
    after: "import os\nos.makedirs(path, exist_ok=True)",
  },

  mayApply: (facts) =>
    facts.unpackingCalls.some(
      (call) =>
        (call.hasStringKey && (call.mayRepeatKey || facts.mayRefuseKey(call))) ||
        (mayRefuse(call.callee) &&
          (call.stringKeys.some((key) => key === undefined || mayBeTypo(key)) || call.unpacksNamespace)),
    ),
  check: (python) =>
    python.callsUnpackingExpressions.flatMap((call) => {
      const found = checkLiterals(python, call) ?? checkLocals(python, call);
      return found && !expectsTypeError(python, call) ? found : [];
    }),
});

function problemWith(python: PythonFile, call: CallSite): Problem {
  const subject = isPartial(python, call.func) ? "each call of this partial" : "this call always";
  return { site: call, message: `${subject} raises TypeError` };
}

function checkLiterals(python: PythonFile, call: CallSite): Diagnostic | undefined {
  const keywordsOf = (args: readonly Argument[]): string[] =>
    args.flatMap((argument) => [...certainKeywordsOf(python.syntax, argument)]);
  const unpacked = keywordsOf(call.arguments.filter(isMapping));
  if (unpacked.length === 0) return undefined;
  const repeated = firstRepeated(keywordsOf(call.arguments));
  if (repeated !== undefined)
    return report(problemWith(python, call), `the keyword ${quoted(repeated)} is given twice, so remove one`);
  const found = unpacked.some(mayBeTypo) && mayRefuse(lastName(call.func)) ? checkOddKeys(python, call) : undefined;
  if (found) return found;
  const signature = signatureInFile(python, call);
  const key = signature && unpacked.find((keyword) => refuses(signature, call.arguments, keyword));
  return signature && key !== undefined && hasExactCallee(python, call)
    ? report(problemWith(python, call), whyRefused(signature, call.arguments, key))
    : undefined;
}

/** Most calls with odd keys are `t.format(...)` or `mock.assert_called_with(...)`, which take any. */
function mayRefuse(callee = ""): boolean {
  return callee !== "format" && !callee.startsWith("assert_");
}

/** Only such a key is worth reading other modules for. `"path.exists"` and `"data-id"` are written on purpose. */
function mayBeTypo(key: string): boolean {
  return RESERVED_WORDS.has(key) || (key.includes("-") && !looksLikeData(key));
}

/** The prefilter looks for a `def` of the name that is called, so an alias does not count. */
function signatureInFile(python: PythonFile, { func }: CallSite): CalleeSignature | undefined {
  const callee = func?.kind === "Name" ? onlyItem(python.valuesOf(func)) : undefined;
  if (callee?.kind !== "function" || callee.mayBeReplaced || callee.descriptor || callee.receiver) return undefined;
  if (callee.node.kind !== "FunctionDef" || callee.node.name.id !== lastName(func)) return undefined;
  const signature = declaredSignature(callee);
  // Inside a class, the parameter `__size` is `_Class__size`.
  return [...signature.keywords].some(isPrivateName) ? undefined : signature;
}

/** Takes back a literal that was written while the callee was not in sight: `heat(**{"max-temp": 90})`. */
function checkOddKeys(python: PythonFile, call: CallSite): Diagnostic | undefined {
  const callee = new Callee(python, call);
  const renamed = new Map<Pair, string>();
  const needs: Verdict[] = [];
  let cause: string | undefined;
  for (const argument of call.arguments.filter(isMapping)) {
    for (const entry of partsOfMapping(argument.value, true).entries) {
      const key = stringValue(python.syntax, entry.key);
      if (key === undefined || !mayBeTypo(key) || !callee.neverTakes(key)) continue;
      const [spelling] = callee.spellingsOf(key, argument);
      const [need] = spelling.needs;
      if (need.kind === "refuted" && callee.refusesItself && hasExactCallee(python, call))
        return report(problemWith(python, call), need.advice);
      if (spelling.name === key || [...renamed.values()].includes(spelling.name)) continue;
      renamed.set(entry, spelling.name);
      needs.push(...spelling.needs);
      cause ??= `no parameter takes ${quoted(key)}`;
    }
  }
  const exactness = cause === undefined ? undefined : calleeIsExact(python, call);
  // A mock takes any key, so the call may well work.
  if (!exactness || exactness.kind === "refuted") return undefined;
  const edits = together(...call.arguments.map((argument) => renameKeys(python, argument, renamed)));
  const title = `Write ${[...renamed.values()].map(quoted).join(", ")}`;
  const problem = problemWith(python, call);
  const message = `${problem.message}; ${cause}`;
  return fix({ ...problem, message }, title, edits, [exactness, errorIsUnexpected(python, call), ...needs]);
}

/** The call is valid Python, so it is said to fail only if nothing else can be called there. */
function hasExactCallee(python: PythonFile, call: CallSite): boolean {
  return calleeIsExact(python, call).kind === "proved";
}

function renameKeys(python: PythonFile, argument: Argument, renamed: ReadonlyMap<Pair, string>): Rewrite {
  const own = startingIn([...renamed.keys()], argument);
  if (own.length === 0) return [];
  // Before Python 3.5 nothing follows a `**` argument, so keywords in its place are in order there too.
  const keywords = asKeywords(python, argument, renamed);
  if (keywords) return [keywords];
  const respelled = own.map((entry) => {
    const text = python.layout.stringAt(entry, renamed.get(entry) ?? "");
    return text === undefined ? refuted(NO_QUOTE_LEFT) : [replace(entry.key, text)];
  });
  return together(...respelled);
}

/** Turns `**{"max-temp": 90}` into `max_temp=90`. Nothing if a key can be no keyword, or a comment would be lost. */
function asKeywords(python: PythonFile, argument: Argument, renamed: ReadonlyMap<Pair, string>): Edit | undefined {
  const { layout, syntax } = python;
  const entries = literalOf(argument)?.entries ?? [];
  const names = entries.map((it) => (isPair(it) ? (renamed.get(it) ?? stringValue(syntax, it.key)) : undefined));
  const isPlain = (name?: string): boolean =>
    name !== undefined && isBareKeyword(name) && isAscii(name) && !PYTHON_2_STATEMENTS.includes(name);
  if (names.length === 0 || !names.every(isPlain) || syntax.hasComment(argument)) return undefined;
  const indent = layout.indentAt(argument.start).padEnd(layout.textBefore(argument.start).length);
  const parts = entries.flatMap(({ value, start }, at) => {
    const separator = layout.startsLine(start) ? `,${layout.lineEndAt(argument.start)}${indent}` : ", ";
    return [`${at === 0 ? "" : separator}${names[at]}=`, withParentheses(value)];
  });
  return replace(argument, ...parts);
}

/** `self.store(**locals())` passes `self` again, and `draw(**locals())` every other variable too. */
function checkLocals(python: PythonFile, call: CallSite): Diagnostic | undefined {
  const unpacksLocals = call.arguments.some((it) => isMapping(it) && python.isBareCallOf(it.value, "locals", "vars"));
  const names = unpacksLocals && mayRefuse(lastName(call.func)) ? certainLocals(python, call) : [];
  if (names.length === 0) return undefined;
  const callee = new Callee(python, call);
  const name = names.find((it) => callee.neverTakes(it));
  const [signature] = callee.callees.signatures;
  if (name === undefined || !signature) return undefined;
  const because = (why: string): Diagnostic =>
    report(problemWith(python, call), `\`locals()\` holds ${quoted(name)}, and ${why}, so pass the keywords by name`);
  if (name === signature.receiver) return because("the method gets its own already");
  if (!callee.refusesItself || !hasExactCallee(python, call)) return undefined;
  return because(signature.keywords.has(name) ? "that parameter is given by position" : "no parameter takes it");
}

/** The variables of the function around the call that have a value on every path to it. */
function certainLocals(python: PythonFile, call: CallSite): string[] {
  const { scopes, syntax } = python;
  const scope = scopes.scopeOf(call);
  if (scope.kind !== "FunctionDef") return [];
  const words = new Set(syntax.tokensIn({ start: scope.start, end: call.start }).map(({ text }) => text));
  return [...words].filter((word) => {
    // A class mangles private names.
    const variable = isBareKeyword(word) && !isPrivateName(word) ? scopes.memberOf(scope, word) : undefined;
    return variable !== undefined && python.isCertainlyBound(variable, call);
  });
}
