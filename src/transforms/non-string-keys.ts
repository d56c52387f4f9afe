import { isMapping } from "../python/lexical/item-lists.js";
import { isPartial } from "../python/semantics/aliases.js";
import { dictBuilderOf } from "../python/semantics/dict-builders.js";
import { nonStringKeysHeldBy } from "../python/semantics/dict-history.js";
import { expectsTypeError } from "../python/semantics/expected-errors.js";
import { isNonString, type Key, keyOf } from "../python/semantics/keys.js";
import { DICT, isOnlyOrNone } from "../python/semantics/kinds.js";
import { choiceDecidedBy, makeupOf } from "../python/semantics/mappings.js";
import type { PythonFile } from "../python/semantics/python-file.js";
import type { Call } from "../python/syntax/calls.js";
import type { Node } from "../python/syntax/node.js";
import { filterKeys } from "./keys/filtering.js";
import { guard } from "./keys/guarding.js";
import { keepKeys } from "./keys/keeping.js";
import { PARTIAL_DOUBT, problemWithKeys, pruneLiterals } from "./keys/pruning.js";
import { type Diagnosis, fix, report, type Rule, type RuleSettings } from "./rule.js";
import { formatCall, soleMapping, toFormatMap } from "./templates/receiver.js";

export const nonStringKeys: Rule = {
  name: "non-string-keys",
  isDefault: true,
  summary: "Keep keys that are not strings out of ** unpacking.",
  explanation:
    "Most calls raise TypeError for such a key. str.format lets it through on CPython and raises on PyPy. The key is " +
    "removed from an unpacked literal, and a variable known to hold one is filtered at the call. Where keys are the " +
    "data, as in dict() and update(), the call is rewritten so that they arrive.",
  example: { before: 'show(**{"a": 1, 2: "b"})', after: 'show(**{"a": 1})' },

  mayApply: (facts, { guardCalls }) =>
    facts.mayUnpackNonString ||
    (facts.unpackingCalls.length > 0 &&
      guardCalls.some((name) => facts.mentions(name.slice(name.lastIndexOf(".") + 1)))),
  check: (python, settings) => python.unpackingCalls.flatMap((call) => checkCall(python, call, settings)),
};

/** A variable, and the non-string keys that it is known to hold. */
interface Holder {
  readonly variable: Node;
  readonly keys: readonly Key[];
}

function checkCall(python: PythonFile, call: Call, { guardCalls }: RuleSettings): Diagnosis[] {
  const makeups = call.arguments.filter(isMapping).map(({ value }) => makeupOf(python.syntax, value));
  const entries = makeups
    .flatMap((makeup) => makeup.entries)
    .map((entry) => ({ entry, key: keyOf(python, entry.key) }));
  const others = makeups.flatMap((makeup) => makeup.others);
  const written = entries.map(({ key }) => key).filter(isNonString);
  const holders = others
    .map((variable) => ({ variable, keys: nonStringKeysHeldBy(python, variable) }))
    .filter(({ keys }) => keys.length > 0);
  const [holder] = holders;
  const isKnownBad = written.length > 0 || holder !== undefined;
  if ((!isKnownBad && guardCalls.length === 0) || expectsTypeError(python, call.node)) return [];
  if (!isKnownBad) return guard(python, call, guardCalls);

  const builder = dictBuilderOf(python, call);
  if (builder) {
    const problem =
      written.length > 0 ? problemWithKeys(call, written) : problemWithKeys(call, holder?.keys ?? [], holder?.variable);
    return [keepKeys(python, call, builder, problem)];
  }
  const found = [
    ...pruneLiterals(python, call, { entries, others }),
    ...holders.map((it) => checkHolder(python, call, it)),
  ];
  return found.some(({ fix }) => fix === "safe") ? found : [...found, ...guard(python, call, guardCalls)];
}

function checkHolder(python: PythonFile, call: Call, { variable, keys }: Holder): Diagnosis {
  const problem = problemWithKeys(call, keys, variable);
  const mapping = soleMapping(call);
  const format = mapping?.value.bare === variable ? formatCall(python, call) : undefined;
  const isPlain = format && !format.obstacle && !format.doubt && isOnlyOrNone(python.inference.kindsOf(variable), DICT);
  if (mapping && isPlain) return fix(problem, toFormatMap(python, format, mapping));

  const edits = filterKeys(python, choiceDecidedBy(variable) ?? variable);
  if (typeof edits === "string") return report(problem, edits);
  if (isPartial(python, call.callee)) return fix(problem, edits, PARTIAL_DOUBT);
  const mayMeanText = keys.some(({ kind }) => kind !== "other");
  return fix(problem, edits, mayMeanText ? "a filter would drop a key that was probably meant as text" : undefined);
}
