import { type BadName, faultInArguments, type Group } from "../../python/lexical/groups.js";
import { classifyOddName } from "../../python/lexical/odd-names.js";
import { certainKeywordsOf, firstRepeated } from "../../python/semantics/signatures/mappings.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { conventionalName, isAscii, isBareKeyword, PYTHON_2_STATEMENTS, RESERVED_WORDS } from "../../python/words.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { type IntendedKey, intendedKeyOf } from "./intended-key.js";
import { Callee, type Match } from "./matching.js";
import { repair } from "./repair.js";
import { type Diagnostic, fix, type Problem, quoted, report, defineRule } from "../rule.js";

/** An invalid keyword, what it stands for, and what the callee makes of that. */
interface Keyword {
  readonly argument: Argument;
  readonly intent: IntendedKey;
  readonly match: Match;
}

const RENAMED_BY_LIBRARIES: readonly string[] = ["async", "await"];

export const invalidKeywords = defineRule({
  name: "invalid-keywords",
  isDefault: true,
  summary: "Repair calls that do not compile because a keyword is no identifier.",
  explanation:
    "A keyword may be any string, but only an identifier can be written bare. If the callee has the parameter " +
    "max_temp or class_, max-temp and class become that. If it can never take the key, the call is only reported. " +
    "Otherwise the key moves into a dict literal, in the same order. What may be a mistyped == is unsafe.",
  example: { before: 'tag("td", data-row=3, class="odd")', after: 'tag("td", **{"data-row": 3, "class": "odd"})' },

  mayApply: (facts) => facts.hasOddKeyword,
  check: (python) =>
    python.syntax.groups.flatMap((group) => {
      if (group.role !== "arguments") return group.badNames.map((name) => reportElsewhere(python, group, name));
      const call = group.badNames.length > 0 ? python.syntax.callOf(group) : undefined;
      return call ? checkCall(python, call) : [];
    }),
});

function reportElsewhere({ syntax }: PythonFile, { role, open }: Group, name: BadName): Diagnostic {
  const odd = classifyOddName(name.tokens);
  const site = { start: open.start, end: open.partner.end };
  const problem = {
    site,
    focus: name,
    message: `${quoted(syntax.textOf(name))} is not an identifier`,
    isSyntaxError: true,
  };
  if (role === "pattern") return report(problem, "a class pattern cannot match it, so test it with getattr in a guard");
  const likely = "key" in odd ? conventionalName(odd.key) : "";
  const rename = isBareKeyword(likely) ? `call it ${quoted(likely)}` : "rename it";
  return report(problem, `a parameter needs one, so ${rename} or take it from **kwargs`);
}

function checkCall(python: PythonFile, call: CallSite): Diagnostic {
  const intents = new Map<Argument, IntendedKey>();
  for (const argument of call.arguments) {
    const intent = argument.badName && intendedKeyOf(python, call, argument, argument.badName);
    if (intent?.kind === "unclear") return report(problemWith(python, call, [argument]), intent.advice);
    if (intent) intents.set(argument, intent);
  }
  const problem = problemWith(python, call, [...intents.keys()]);
  const callee = new Callee(python, call);
  const keywords = [...intents].map(([argument, intent]): Keyword => ({
    argument,
    intent,
    match: callee.match(intent),
  }));
  for (const { argument, match } of keywords) {
    if (match.kind === "refused") return report(problemWith(python, call, [argument]), match.advice);
  }
  const names = plainNames(python, keywords);
  const repeated = firstRepeated(
    call.arguments.flatMap((it) => names.get(it) ?? intents.get(it)?.key ?? [...certainKeywordsOf(python.syntax, it)]),
  );
  if (repeated !== undefined) return report(problem, `the key ${quoted(repeated)} is given twice, so remove one`);
  const fault = faultInArguments(call.arguments);
  if (fault) return report(problem, `mend the call's other ${fault.message}`);

  const keys = new Map([...intents].map(([argument, { source }]) => [argument, source]));
  const rewrite = repair(python, call, { keys, names });
  if (rewrite.kind === "refusal") return report(problem, rewrite.reason);
  const unpacked = keywords.filter(({ argument }) => !names.has(argument));
  const doubt = keywords.map((it) => doubtAbout(python, call, it)).find((it) => it !== undefined);
  const note = noteOnUnseen(call, unpacked);
  const title =
    unpacked.length > 0 ? "Pass the key in a dict literal" : `Write ${[...names.values()].map(quoted).join(", ")}`;
  const diagnostic = fix({ ...problem, message: problem.message + note }, title, rewrite.edits, doubt);
  return note ? { ...diagnostic, calleeUnseen: true } : diagnostic;
}

function doubtAbout(python: PythonFile, call: CallSite, { intent, match }: Keyword): string | undefined {
  // A parameter of that name settles whether `max-size=1` was a comparison.
  if (match.kind === "parameter") return match.doubt ?? (intent.mayBeComparison ? undefined : intent.doubt);
  if (match.kind !== "unseen" || !RENAMED_BY_LIBRARIES.includes(intent.key)) return intent.doubt;
  const isFromLibrary =
    call.func?.kind === "Attribute" ||
    (call.func !== undefined && python.scopes.variableOf(call.func)?.bindings.some(({ by }) => by.kind === "Alias"));
  return isFromLibrary ? `libraries renamed ${quoted(intent.key)} when Python 3.7 reserved it` : intent.doubt;
}

function noteOnUnseen(call: CallSite, unpacked: readonly Keyword[]): string {
  const unseen = unpacked.flatMap(({ intent, match }) => (match.kind === "unseen" ? { ...intent, ...match } : []));
  if (unseen.length === 0) return "";
  const given = new Set(call.arguments.map(({ keyword }) => keyword));
  const reserved = unseen.find(({ key }) => RESERVED_WORDS.has(key) && !given.has(`${key}_`));
  const what = unseen.some(({ isPartly }) => isPartly) ? "a part of the callee" : "the callee";
  return ` (${what} was not seen${reserved ? `, and may want ${quoted(`${reserved.key}_`)}` : ""})`;
}

const MAX_NAMES_LISTED = 3;

function problemWith({ syntax }: PythonFile, call: CallSite, args: readonly Argument[]): Problem {
  const spans = args.map((argument) => (argument.badName?.tokens.length ? argument.badName : argument));
  const names = spans.slice(0, MAX_NAMES_LISTED).map((span) => quoted(syntax.textOf(span)));
  const list = names.join(", ") + (spans.length > names.length ? ` and ${spans.length - names.length} more` : "");
  const message = `${list} ${spans.length > 1 ? "are not valid keywords" : "is not a valid keyword"}`;
  return { site: call, focus: spans[0], message, isSyntaxError: true };
}

/** The keywords that need no dict: they are identifiers, or the callee has a parameter that they stand for. */
function plainNames(python: PythonFile, keywords: readonly Keyword[]): Map<Argument, string> {
  const names = new Map<Argument, string>();
  for (const { argument, intent, match } of keywords) {
    const name = match.kind === "parameter" ? match.name : intent.key;
    // An escape may stand for a letter that the file's encoding does not have, and Python 2 has ASCII names only.
    const isWritable = isAscii(name) || (!python.version.mustRunOn27 && python.syntax.source.includes(name));
    const isReserved = python.version.mustRunOn27 && PYTHON_2_STATEMENTS.includes(name);
    if (intent.mayBeBare && isBareKeyword(name) && isWritable && !isReserved) names.set(argument, name);
  }
  return names;
}
