import { type BadName, faultInArguments, type Group } from "../../python/lexical/groups.js";
import { classifyOddName } from "../../python/lexical/odd-names.js";
import { assumed, Callee, isMeantAsKeyword, type Verdict } from "../../python/proofs/index.js";
import { certainKeywordsOf, firstRepeated, type PythonFile } from "../../python/semantics/index.js";
import { conventionalName, isAscii, isBareKeyword, PYTHON_2_STATEMENTS } from "../../python/language/words.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { isRefuted } from "../editing/edit.js";
import { type IntendedKey, intendedKeyOf } from "./intended-key.js";
import { type Checked, type Keyword, withFinalFixes } from "./final-fixes.js";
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
  check(python, settings) {
    const groups = python.syntax.groups.filter(({ badNames }) => badNames.length > 0);
    const elsewhere = groups.flatMap((group) => {
      const invalid = group.role === "arguments" ? [] : group.badNames.filter((name) => !isValidOnTarget(python, name));
      return invalid.map((name) => reportElsewhere(python, group, name));
    });
    const calls = groups.flatMap((group): Checked[] => {
      const call = group.role === "arguments" ? python.syntax.callOf(group) : undefined;
      if (!call) return [];
      const checked = python.derived(call, settings.skipsAlternatives ? checkCall : withAlternative);
      if (!group.badNames.every((name) => isValidOnTarget(python, name))) return [checked];
      // Only a fix that also runs on Python 3 is worth a finding.
      const fixes = checked.diagnostics.filter((it) => it.fix);
      return [{ ...checked, diagnostics: fixes.map((it) => ({ ...it, isSyntaxError: undefined })) }];
    });
    return [...elsewhere, ...checkRepeatedKeywords(python), ...withFinalFixes(python, calls)];
  },
});

/** As `async` is in Python 2. */
function isValidOnTarget({ syntax, version }: PythonFile, name: BadName): boolean {
  return version.takesAsName(syntax.textOf(name));
}

function reportElsewhere({ syntax }: PythonFile, { role, open }: Group, name: BadName): Diagnostic {
  const odd = classifyOddName(name.tokens);
  const site = { start: open.start, end: open.partner.end };
  const problem = {
    site,
    focus: name,
    message: `${syntax.quote(name)} is not an identifier`,
    isSyntaxError: true,
  };
  if (role === "pattern") return report(problem, "a class pattern cannot match it, so test it with getattr in a guard");
  const likely = "key" in odd ? conventionalName(odd.key) : "";
  const rename = isBareKeyword(likely) ? `call it ${quoted(likely)}` : "rename it";
  return report(problem, `a parameter needs one, so ${rename} or take it from **kwargs`);
}

function checkCall(python: PythonFile, call: CallSite): Checked {
  const refused = (argument: Argument, advice: string): Checked => {
    return { call, keywords: [], diagnostics: [report(problemWith(python, call, [argument]), advice)] };
  };
  const intents = new Map<Argument, IntendedKey>();
  for (const argument of call.arguments) {
    const intent = argument.badName && intendedKeyOf(python, call, argument, argument.badName);
    if (intent?.kind === "unclear") return refused(argument, intent.advice);
    if (intent) intents.set(argument, intent);
  }
  const callee = new Callee(python, call);
  const keywords = [...intents].map(([argument, intent]): Keyword => {
    const [spelling, second] = callee.spellingsOf(intent.key, argument, intent.mayBeBare);
    return { argument, intent, spelling, second };
  });
  for (const { argument, spelling } of keywords) {
    const [need] = spelling.needs;
    if (need.kind === "refuted") return refused(argument, need.advice);
  }

  return { call, keywords, diagnostics: [fixCall(python, call, keywords)] };
}

/** Adds a fix with the second spelling of each key that has one. */
function withAlternative(python: PythonFile, call: CallSite): Checked {
  const checked = checkCall(python, call);
  const { keywords, diagnostics } = checked;
  if (!diagnostics.some((it) => it.fix) || !keywords.some((it) => it.second)) return checked;
  const respelled = keywords.map((it) => ({ ...it, spelling: it.second ?? it.spelling }));
  return { ...checked, diagnostics: [...diagnostics, { ...fixCall(python, call, respelled), isAlternative: true }] };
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
  const rewrite = repair(python, call, { keys, names });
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
