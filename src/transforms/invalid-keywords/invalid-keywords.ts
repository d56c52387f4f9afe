import { type BadName, faultInArguments, type Group } from "../../python/lexical/groups.js";
import { classifyOddName } from "../../python/lexical/odd-names.js";
import { assumed, Callee, isMeantAsKeyword, type Spelling, type Verdict } from "../../python/proofs/index.js";
import { certainKeywordsOf, firstRepeated, type PythonFile } from "../../python/semantics/index.js";
import { conventionalName, isAscii, isBareKeyword, PYTHON_2_STATEMENTS } from "../../python/language/words.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { isRefuted } from "../editing/edit.js";
import { type IntendedKey, intendedKeyOf } from "./intended-key.js";
import { hyphenatedNamesIn } from "./hyphens-in-values.js";
import { checkRepeatedKeywords } from "./repeated-keywords.js";
import { repair } from "./repair.js";
import { type Diagnostic, fix, type Problem, quoted, report, defineRule } from "../rule.js";

export const invalidKeywords = defineRule({
  name: "invalid-keywords",
  isDefault: true,
  summary: "Repair calls that do not compile because a keyword is no identifier.",
  explanation:
    "A keyword may be any string, but only an identifier can be written bare. If the callee has the parameter " +
    "max_temp or class_, max-temp and class become that. If it is seen to take the key as it is, the key moves into " +
    "a dict literal. Otherwise the fix rests on a guess, or, if the callee can never take the key, there is none.",
  example: { before: 'tag("td", data-row=3, class="odd")', after: 'tag("td", **{"data-row": 3, "class": "odd"})' },

  mayApply: (facts) => facts.hasOddKeyword,
  check(python, { skipsAlternatives }) {
    const groups = python.syntax.groups.filter(({ badNames }) => badNames.length > 0);
    const found = groups.flatMap((group) => {
      // `async` is a name in Python 2.
      const invalid = group.badNames.filter((name) => !python.version.takesAsName(python.syntax.textOf(name)));
      if (group.role !== "arguments") return invalid.map((name) => reportElsewhere(python, group, name));
      const call = python.syntax.callOf(group);
      const checked = call ? python.derived(call, skipsAlternatives ? bestFixOf : allFixesOf) : [];
      // Only a fix that also runs on Python 3 is worth a finding.
      return invalid.length > 0
        ? checked
        : checked.flatMap((it) => (it.fix ? { ...it, isSyntaxError: undefined } : []));
    });
    return [...checkRepeatedKeywords(python), ...found];
  },
});

/** An invalid keyword, what it stands for, and what the callee makes of that. */
interface Keyword {
  readonly argument: Argument;
  readonly intent: IntendedKey;
  readonly spelling: Spelling;
}

function reportElsewhere({ syntax }: PythonFile, { role, open }: Group, name: BadName): Diagnostic {
  const odd = classifyOddName(name.tokens);
  const site = { start: open.start, end: open.partner.end };
  const problem = { site, focus: name, message: `${syntax.quote(name)} is not an identifier`, isSyntaxError: true };
  if (role === "pattern") return report(problem, "a class pattern cannot match it, so test it with getattr in a guard");
  const likely = "key" in odd ? conventionalName(odd.key) : "";
  const rename = isBareKeyword(likely) ? `call it ${quoted(likely)}` : "rename it";
  return report(problem, `a parameter needs one, so ${rename} or take it from **kwargs`);
}

function bestFixOf(python: PythonFile, call: CallSite): Diagnostic[] {
  return allFixesOf(python, call, true);
}

/** The alternative has the second spelling of each key that has one. */
function allFixesOf(python: PythonFile, call: CallSite, skipsAlternative = false): Diagnostic[] {
  const intents = new Map<Argument, IntendedKey>();
  for (const argument of call.arguments) {
    const intent = argument.badName && intendedKeyOf(python, call, argument, argument.badName);
    if (intent?.kind === "unclear") return [report(problemWith(python, call, [argument]), intent.advice)];
    if (intent) intents.set(argument, intent);
  }
  const callee = new Callee(python, call);
  const keywords = [...intents].map(([argument, intent]) => {
    const [spelling, second] = callee.spellingsOf(intent.key, argument, intent.mayBeBare);
    return { argument, intent, spelling, second };
  });
  for (const { argument, spelling } of keywords) {
    const [need] = spelling.needs;
    if (need.kind === "refuted") return [report(problemWith(python, call, [argument]), need.advice)];
  }
  const best = fixCall(python, call, keywords);
  if (skipsAlternative || !best.fix || !keywords.some(({ second }) => second)) return [best];
  const respelled = keywords.map((it) => ({ ...it, spelling: it.second ?? it.spelling }));
  return [best, { ...fixCall(python, call, respelled), isAlternative: true }];
}

function fixCall(python: PythonFile, call: CallSite, keywords: readonly Keyword[]): Diagnostic {
  const intents = new Map(keywords.map(({ argument, intent }) => [argument, intent]));
  const problem = problemWith(python, call, [...intents.keys()]);
  const names = plainNames(python, keywords);
  const repeated = firstRepeated(
    call.arguments.flatMap((it) => names.get(it) ?? intents.get(it)?.key ?? [...certainKeywordsOf(python.syntax, it)]),
  );
  if (repeated !== undefined) return report(problem, `the key ${quoted(repeated)} is given twice, so remove one`);
  const fault = faultInArguments(call.arguments);
  if (fault) return report(problem, `mend the call's other ${fault.message}`);
  const inValues = keywords.flatMap(({ argument, intent }) => hyphenatedNamesIn(python, argument, intent.key));
  const unbound = inValues.find(({ edit }) => !edit);
  if (unbound) return report(problem, `its value ${quoted(unbound.written)} would raise, so give it a variable`);

  const keys = new Map([...intents].map(([argument, { source }]) => [argument, source]));
  const rewrite = repair(python, call, keys, names);
  if (isRefuted(rewrite)) return report(problem, rewrite.advice);
  const title =
    names.size < keywords.length
      ? "Pass the key in a dict literal"
      : `Write ${[...names.values()].map(quoted).join(", ")}`;
  const edits = [...rewrite, ...inValues.flatMap(({ edit }) => edit ?? [])];
  const [need, ...needs] = [
    ...keywords.flatMap((it) => needsOf(python, it)),
    ...inValues.map(({ written, name }) =>
      assumed("likely-name", `the value's ${quoted(written)} is taken for ${quoted(name)}`),
    ),
  ];
  if (!need) throw new Error("a call without an invalid keyword was repaired");
  const diagnostic = fix(problem, title, edits, [need, ...needs]);
  return keywords.some(({ spelling }) => spelling.calleeUnseen) ? { ...diagnostic, calleeUnseen: true } : diagnostic;
}

function needsOf(python: PythonFile, { argument, intent, spelling }: Keyword): Verdict[] {
  const isKeyword = isMeantAsKeyword(python, argument, spelling.name !== intent.key);
  return [...(intent.guess ? [intent.guess] : []), isKeyword, ...spelling.needs];
}

const MAX_NAMES_LISTED = 3;

function problemWith({ syntax }: PythonFile, call: CallSite, args: readonly Argument[]): Problem {
  const spans = args.map((argument) => (argument.badName?.tokens.length ? argument.badName : argument));
  const names = spans.slice(0, MAX_NAMES_LISTED).map((span) => syntax.quote(span));
  const list = names.join(", ") + (spans.length > names.length ? ` and ${spans.length - names.length} more` : "");
  const message = `${list} ${spans.length > 1 ? "are not valid keywords" : "is not a valid keyword"}`;
  return { site: call, focus: spans[0], message, isSyntaxError: true };
}

/** The keywords that need no dict: they are identifiers, or the callee has a parameter that they stand for. */
function plainNames(python: PythonFile, keywords: readonly Keyword[]): Map<Argument, string> {
  const names = new Map<Argument, string>();
  for (const { argument, intent, spelling } of keywords) {
    const { name } = spelling;
    // An escape may stand for a letter that the file's encoding does not have, and Python 2 has ASCII names only.
    const isWritable = isAscii(name) || (!python.version.mustRunOn27 && python.syntax.source.includes(name));
    const isReserved = PYTHON_2_STATEMENTS.includes(name) && python.version.mustRunOn27;
    if (intent.mayBeBare && isBareKeyword(name) && isWritable && !isReserved) names.set(argument, name);
  }
  return names;
}
