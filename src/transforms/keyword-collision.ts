import { isMapping, isPositional } from "../python/lexical/item-lists.js";
import { readSignature, type Signature } from "../python/lexical/signature.js";
import { expectsTypeError } from "../python/semantics/queries/expected-errors.js";
import { mroOf } from "../python/semantics/evaluator/classes.js";
import { certainKeywordsOf, knownKeywordsOf } from "../python/semantics/signatures/mappings.js";
import type { PythonFile } from "../python/semantics/evaluator/python-file.js";
import { methodSignature } from "../python/semantics/signatures/parameters.js";
import { type Value, withoutNone } from "../python/semantics/evaluator/values.js";
import {
  callsOfDecorated,
  type Forwarding,
  forwardingsOf,
  isDecorated,
} from "../python/semantics/signatures/wrappers.js";
import type { Argument, Call, CallSite } from "../python/syntax/nodes.js";
import { defineRule, type Diagnostic, quoted, report, type RuleSettings } from "./rule.js";

type Parameters = Pick<Signature, "positional" | "keywords">;

export const keywordCollision = defineRule({
  name: "keyword-collision",
  isDefault: false,
  summary: "Report a parameter that is given twice, once through ** or by a decorator.",
  explanation:
    "A key that is certainly in a ** variable repeats a keyword or a positional argument. Or a decorator's wrapper " +
    "supplies a parameter that the caller passes too. Either call raises TypeError, and only a person knows which " +
    "value was meant.",
  example: { before: 'options = {"port": 2}\nconnect(port=1, **options)' },

  mayApply: (facts) => facts.unpackingCalls.length > 0 || (facts.mentions("@") && facts.mentions("def")),
  check: (python, settings) => [
    ...python.unpackingCalls.flatMap((call) => checkKeys(python, call, settings)),
    ...callsOfDecorated(python).flatMap((call) => checkWrapper(python, call)),
  ],
});

function checkKeys(python: PythonFile, call: CallSite, { rules }: RuleSettings): Diagnostic[] {
  if (call.arguments.length < 2) return [];
  const givers = new Map<string, Argument>();
  const isWritten = (argument: Argument, key: string): boolean => certainKeywordsOf(python.syntax, argument).has(key);
  const isLeftToOtherRule = (argument: Argument, key: string): boolean =>
    rules.includes("failing-call") && isWritten(argument, key);
  let filled: readonly string[] | undefined;
  for (const argument of call.arguments) {
    for (const key of knownKeywordsOf(python, argument)) {
      const first = givers.get(key);
      givers.set(key, argument);
      if (first && !(isLeftToOtherRule(first, key) && isWritten(argument, key))) {
        const [mapping, other] = isMapping(argument) ? [argument, first] : [first, argument];
        const how = `${textOf(python, mapping)} has this key, and ${textOf(python, other)} gives it too`;
        if (isMapping(mapping)) return collision(python, call, key, how);
      }
      if (!isMapping(argument) || (call.func?.kind === "Name" && isLeftToOtherRule(argument, key))) continue;
      if ((filled ??= filledIn(python, call)).includes(key)) {
        return collision(python, call, key, `${textOf(python, argument)} has this key, and it is passed by position`);
      }
    }
  }
  return [];
}

/** The parameters that the call fills by position and a keyword could name, whichever callee it has. */
function filledIn(python: PythonFile, call: CallSite): readonly string[] {
  const count = countPositional(call.arguments);
  const callees = call.func && count > 0 ? withoutNone(python.valuesOf(call.func)) : [];
  const [first = [], ...others] = callees.map((callee) => filledOf(parametersOf(callee), count));
  return first.filter((name) => others.every((filled) => filled.includes(name)));
}

/** A decorator may give a callee any signature. */
function parametersOf(callee: Value): Parameters | undefined {
  if (callee.kind === "class") {
    return callee.node.decorators.length > 0 ? undefined : methodSignature(mroOf(callee), "__init__");
  }
  if (callee.kind !== "function" || callee.node.kind !== "FunctionDef" || isDecorated(callee)) return undefined;
  return readSignature(callee.node.open, callee.isBound);
}

function checkWrapper(python: PythonFile, call: Call): Diagnostic[] {
  const [callee, ...others] = python.valuesOf(call.func);
  if (callee?.kind !== "function" || callee.node.kind !== "FunctionDef" || others.length > 0) return [];
  const parameters = readSignature(callee.node.open);
  const count = countPositional(call.arguments) + Number(callee.isBound ?? false);
  const keywords = call.arguments.flatMap((argument) => knownKeywordsOf(python, argument));
  const isPassed = (key: string, { positionalsFor, passesKeyword }: Forwarding): boolean =>
    filledOf(parameters, positionalsFor(count)).includes(key) || (keywords.includes(key) && passesKeyword(key));
  const forwardings = forwardingsOf(callee);
  const key = forwardings[0]?.supplied.find((it) =>
    forwardings.every((forwarding) => forwarding.supplied.includes(it) && isPassed(it, forwarding)),
  );
  if (key === undefined) return [];
  const how = `the decorator of ${quoted(callee.node.name.id)} supplies it, and this call passes it too`;
  return collision(python, call, key, how);
}

function countPositional(args: readonly Argument[]): number {
  return args.filter((argument) => isPositional(argument) && !argument.stars).length;
}

function filledOf(parameters: Parameters | undefined, count: number): string[] {
  return parameters?.positional.slice(0, count).filter((name) => parameters.keywords.has(name)) ?? [];
}

function textOf({ syntax }: PythonFile, argument: Argument): string {
  return quoted(syntax.textOf(argument));
}

function collision(python: PythonFile, call: CallSite, key: string, how: string): Diagnostic[] {
  if (expectsTypeError(python, call)) return [];
  return [
    report({ site: call, message: `${quoted(key)} is given twice, which raises TypeError` }, `${how}, so remove one`),
  ];
}
