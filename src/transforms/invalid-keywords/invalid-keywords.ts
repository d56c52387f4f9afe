import { type BadName, faultInArguments, type Group } from "../../python/lexical/groups.js";
import { classifyOddName } from "../../python/lexical/odd-names.js";
import { certainKeywordsOf, firstRepeated, type PythonFile } from "../../python/semantics/index.js";
import { conventionalName, isAscii, isBareKeyword, PYTHON_2_STATEMENTS, RESERVED_WORDS } from "../../python/words.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { type IntendedKey, intendedKeyOf } from "./intended-key.js";
import { Callee } from "../spelling/callee.js";
import { guessOf, renamedByLibraries } from "../spelling/weigh.js";
import { type Checked, type Keyword, withFinalFixes } from "./final-fixes.js";
import { hyphenatedNamesIn } from "./hyphens-in-values.js";
import { repair } from "./repair.js";
import { type Diagnostic, fix, type Problem, quoted, report, defineRule } from "../rule.js";

export const invalidKeywords = defineRule({
  name: "invalid-keywords",
  isDefault: true,
  summary: "Repair calls that do not compile because a keyword is no identifier.",
  explanation:
    "A keyword may be any string, but only an identifier can be written bare. If the callee has the parameter " +
    "max_temp or class_, max-temp and class become that. If such a name is only likely, the fix is unsafe. If the " +
    "callee can never take the key, the call is only reported. Otherwise the key moves into a dict literal.",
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
    return [...elsewhere, ...withFinalFixes(python, calls, settings)];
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
    message: `${quoted(syntax.textOf(name))} is not an identifier`,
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
    return { argument, intent, spelling: callee.spellingOf(intent.key, intent.mayBeBare) };
  });
  for (const { argument, spelling } of keywords) {
    if (spelling.kind === "refused") return refused(argument, spelling.advice);
  }

  return { call, keywords, diagnostics: [fixCall(python, call, keywords)] };
}

/** Adds the fix that keeps each key for which another spelling is only likely. */
function withAlternative(python: PythonFile, call: CallSite): Checked {
  const { keywords, diagnostics } = checkCall(python, call);
  const literals = keywords.map((keyword): Keyword => {
    const { spelling } = keyword;
    if (spelling.kind !== "likely" || spelling.excludesLiteral) return keyword;
    return { ...keyword, spelling: { kind: "literal", doubt: `it may be meant as ${quoted(spelling.name)}` } };
  });
  const differs = diagnostics.some((it) => it.fix) && literals.some((it, at) => it !== keywords[at]);
  const second = differs ? fixCall(python, call, literals) : undefined;
  return {
    call,
    keywords,
    diagnostics: second?.fix ? [...diagnostics, { ...second, isAlternative: true }] : diagnostics,
  };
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
  if (rewrite.kind === "refusal") return report(problem, rewrite.reason);
  const unpacked = keywords.filter(({ argument }) => !names.has(argument));
  const [doubt] = [
    ...keywords.flatMap((it) => doubtAbout(python, call, it) ?? []),
    ...inValues.map(({ written, name }) => `the value's ${quoted(written)} is taken for ${quoted(name)}`),
  ];
  const note = noteOnGap(call, unpacked);
  const title =
    unpacked.length > 0 ? "Pass the key in a dict literal" : `Write ${[...names.values()].map(quoted).join(", ")}`;
  const edits = [...rewrite.edits, ...inValues.flatMap(({ edit }) => edit ?? [])];
  const diagnostic = fix({ ...problem, message: problem.message + note }, title, edits, doubt);
  return note ? { ...diagnostic, calleeUnseen: true } : diagnostic;
}

function doubtAbout(python: PythonFile, call: CallSite, { intent, spelling }: Keyword): string | undefined {
  if (spelling.kind === "likely") return guessOf(spelling);
  // A parameter of that name settles whether `max-size=1` was a comparison.
  if (spelling.kind !== "literal") return intent.mayBeComparison ? undefined : intent.doubt?.();
  if (spelling.gap === undefined) return spelling.doubt ?? intent.doubt?.();
  const isFromLibrary =
    call.func?.kind === "Attribute" ||
    (call.func !== undefined && python.scopes.variableOf(call.func)?.bindings.some(({ by }) => by.kind === "Alias"));
  return (isFromLibrary ? renamedByLibraries(intent.key) : undefined) ?? intent.doubt?.();
}

function noteOnGap(call: CallSite, unpacked: readonly Keyword[]): string {
  const unseen = unpacked.flatMap(({ intent: { key }, spelling }) =>
    spelling.kind === "literal" && spelling.gap ? { key, gap: spelling.gap } : [],
  );
  const given = new Set(call.arguments.map(({ keyword }) => keyword));
  const reserved = unseen.find(
    ({ key }) => RESERVED_WORDS.has(key) && !renamedByLibraries(key) && !given.has(`${key}_`),
  );
  return unseen[0] ? ` (${unseen[0].gap}${reserved ? `; it may want ${quoted(`${reserved.key}_`)}` : ""})` : "";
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
  for (const { argument, intent, spelling } of keywords) {
    const name = "name" in spelling ? spelling.name : intent.key;
    // An escape may stand for a letter that the file's encoding does not have, and Python 2 has ASCII names only.
    const isWritable = isAscii(name) || (!python.version.mustRunOn27 && python.syntax.source.includes(name));
    const isReserved = PYTHON_2_STATEMENTS.includes(name) && python.version.mustRunOn27;
    if (intent.mayBeBare && isBareKeyword(name) && isWritable && !isReserved) names.set(argument, name);
  }
  return names;
}
