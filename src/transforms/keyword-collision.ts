import { countPositional, isMapping } from "../python/lexical/item-lists.js";
import { canPop, type Needs } from "../python/proofs/index.js";
import {
  type CalleeSignature,
  callsOfDecorated,
  certainKeywordsOf,
  declaredSignature,
  expectsTypeError,
  type Forwarding,
  forwardingsOf,
  isDecorated,
  keywordsHandedOn,
  knownKeywordsOf,
  type Lookup,
  lookupBehind,
  methodSignature,
  mroOf,
  type PythonFile,
  type Value,
  withoutNone,
} from "../python/semantics/index.js";
import type { Argument, Call, CallSite } from "../python/syntax/nodes.js";
import { once, onlyItem } from "../util/collections.js";
import { type Edit, insert, replace } from "./editing/edit.js";
import { defineRule, type Diagnostic, fix, quoted, report, type RuleSettings } from "./rule.js";

export const keywordCollision = defineRule({
  name: "keyword-collision",
  isDefault: false,
  summary: "Report a parameter that is given twice, once through ** or by a decorator.",
  explanation:
    "A key of a ** mapping repeats a keyword or a positional argument: it is certainly there, a caller passes it, or " +
    "the call itself looks it up, as in f(limit=kwargs.get('limit'), **kwargs). Or a decorator's wrapper supplies a " +
    "parameter that the caller passes too. Each raises TypeError. A lookup becomes pop, as an unsafe fix. Otherwise " +
    "only a person knows which value was meant.",
  example: { before: 'options = {"port": 2}\nconnect(port=1, **options)' },

  mayApply: (facts) => facts.mayRepeatParameter,
  check: (python, settings) => [
    ...python.unpackingCalls.flatMap((call) => checkUnpacking(python, call, settings)),
    ...checkCallers(python),
    ...callsOfDecorated(python).flatMap((call) => checkWrapper(python, call)),
  ],
});

function checkUnpacking(python: PythonFile, call: CallSite, settings: RuleSettings): Diagnostic[] {
  if (call.arguments.length < 2) return [];
  const certain = checkKeys(python, call, settings);
  return certain.length > 0 ? certain : checkLookups(python, call);
}

/** `options = {"port": 2}`, and `connect(port=1, **options)`. */
function checkKeys(python: PythonFile, call: CallSite, { rules }: RuleSettings): Diagnostic[] {
  const { syntax } = python;
  const givers = new Map<string, Argument>();
  const isWritten = (argument: Argument, key: string): boolean => certainKeywordsOf(syntax, argument).has(key);
  const isLeftToOtherRule = (argument: Argument, key: string): boolean =>
    rules.includes("failing-call") && isWritten(argument, key);
  const filled = once(() => filledIn(python, call));
  for (const argument of call.arguments) {
    for (const key of knownKeywordsOf(python, argument)) {
      const first = givers.get(key);
      givers.set(key, argument);
      if (first && !(isLeftToOtherRule(first, key) && isWritten(argument, key))) {
        const [mapping, other] = isMapping(argument) ? [argument, first] : [first, argument];
        const how = `${syntax.quote(mapping)} has this key, and ${syntax.quote(other)} gives it too`;
        if (isMapping(mapping)) return collision(python, call, key, how);
      }
      if (!isMapping(argument) || (call.func?.kind === "Name" && isLeftToOtherRule(argument, key))) continue;
      if (filled().includes(key))
        return collision(python, call, key, `${syntax.quote(argument)} has this key, and it is passed by position`);
    }
  }
  return [];
}

/** `connect(port=options.get("port", 1), **options)` */
function checkLookups(python: PythonFile, call: CallSite): Diagnostic[] {
  const mappings = call.arguments.filter((argument) => isMapping(argument) && argument.value.kind === "Name");
  return mappings.flatMap((mapping) =>
    call.arguments.flatMap((argument) => {
      const key = argument.keyword;
      const lookup = key === undefined ? undefined : lookupBehind(python, argument.value, mapping.value, key);
      if (key === undefined || !lookup || expectsTypeError(python, call)) return [];
      const name = python.syntax.quote(mapping.value);
      const message = `${quoted(key)} is given twice if ${name} has this key, which raises TypeError`;
      const problem = { site: call, focus: argument, message };
      const needs: Needs = [canPop(python, lookup, mapping.value, key)];
      return fix(problem, `Take ${quoted(key)} out with \`pop\``, toPop(python, lookup), needs);
    }),
  );
}

function toPop({ syntax }: PythonFile, lookup: Lookup): Edit[] {
  if (lookup.kind === "Subscript") {
    const close = syntax.lastToken(lookup);
    return [replace(close.partner, ".pop("), replace(close, ")")];
  }
  const [first, fallback] = lookup.arguments;
  const method = replace(syntax.lastToken(lookup.func), "pop");
  return first && !fallback ? [method, insert(first.end, ", None")] : [method];
}

/** `def small(**options): model(limit=1, **options)`, and `small(limit=2)`. */
function checkCallers(python: PythonFile): Diagnostic[] {
  const reported = new Set<Call>();
  return keywordsHandedOn(python).flatMap(({ caller, keyword, handover, others }) => {
    const isGiven =
      others.some((it) => knownKeywordsOf(python, it).includes(keyword)) ||
      filledIn(python, handover).includes(keyword);
    if (!isGiven || reported.has(caller) || expectsTypeError(python, handover)) return [];
    reported.add(caller);
    const [callee, inner] = [caller.func, handover].map((node) => python.syntax.quote(node));
    return collision(python, caller, keyword, `${callee} hands it on to ${inner}, which gives it too`);
  });
}

/** The parameters that the call fills by position and a keyword could name, whichever callee it has. */
function filledIn(python: PythonFile, call: CallSite): readonly string[] {
  const count = countPositional(call.arguments);
  const callees = call.func && count > 0 ? withoutNone(python.valuesOf(call.func)) : [];
  const [first = [], ...others] = callees.map((callee) => filledOf(parametersOf(callee), count));
  return first.filter((name) => others.every((filled) => filled.includes(name)));
}

/** A decorator may give a callee any signature. */
function parametersOf(callee: Value): CalleeSignature | undefined {
  if (callee.kind === "class") {
    return callee.node.decorators.length > 0 ? undefined : methodSignature(mroOf(callee), "__init__");
  }
  if (callee.kind !== "function" || callee.node.kind !== "FunctionDef" || isDecorated(callee)) return undefined;
  return declaredSignature(callee);
}

function checkWrapper(python: PythonFile, call: Call): Diagnostic[] {
  const callee = onlyItem(python.valuesOf(call.func));
  if (callee?.kind !== "function" || callee.node.kind !== "FunctionDef") return [];
  const parameters = declaredSignature({ ...callee, isBound: false });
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

function filledOf(parameters: CalleeSignature | undefined, count: number): string[] {
  return parameters?.positional.slice(0, count).filter((name) => parameters.keywords.has(name)) ?? [];
}

function collision(python: PythonFile, call: CallSite, key: string, how: string): Diagnostic[] {
  const message = `${quoted(key)} is given twice, which raises TypeError`;
  return expectsTypeError(python, call) ? [] : [report({ site: call, message }, `${how}, so remove one`)];
}
