import { isMapping, type Item } from "../../python/lexical/item-lists.js";
import type { Token } from "../../python/lexical/token.js";
import {
  dictBuilderOf,
  expectsTypeError,
  isNonString,
  keyOf,
  partsOfMapping,
  type PythonFile,
} from "../../python/semantics/index.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { type Diagnostic, defineRule, type RuleSettings } from "../rule.js";
import { guard } from "./guarding.js";
import { withBadKeys, checkMapping } from "./bad-mappings.js";
import { underHandlers } from "./intent.js";
import { keepKeys } from "./keeping.js";
import { problemWithKeys } from "./key-problems.js";
import { asWhole } from "./outcome.js";
import { reportsKeysOf } from "./precondition.js";
import { pruneLiterals } from "./pruning.js";

export const nonStringKeys = defineRule({
  name: "non-string-keys",
  isDefault: true,
  summary: "Keep keys that are not strings out of ** unpacking.",
  explanation:
    "Most calls raise TypeError for such a key. str.format lets it through on CPython and raises on PyPy. A stray key " +
    "is removed from an unpacked literal, or filtered out of a variable at the call. A key that is computed or was " +
    "probably meant is converted, as an unsafe fix. Where keys are the data, as in dict() and update(), the call is " +
    "rewritten so that they arrive.",
  example: { before: 'connect(**{"host": "db", None: ""})', after: 'connect(**{"host": "db"})' },

  mayApply: (facts, { guardCalls }) =>
    facts.mayUnpackNonString ||
    (facts.unpackingCalls.length > 0 &&
      guardCalls.some((name) => facts.mentions(name.slice(name.lastIndexOf(".") + 1)))),
  check(python, settings) {
    // `**locals()` is not worth starting the key search for.
    const mayReport = ({ first }: Item, open: Token): boolean =>
      settings.guardCalls.length > 0 || (!isOnlyLocals(first) && reportsKeysOf(python, { open }, settings));
    return python.callsUnpacking(mayReport).flatMap((call) => checkCall(python, call, settings));
  },
});

function isOnlyLocals({ next, parent }: Token): boolean {
  return next.text === "locals" && next.next.text === "(" && next.next.next.next === parent?.partner;
}

function checkCall(python: PythonFile, call: CallSite, settings: RuleSettings): Diagnostic[] {
  const { guardCalls } = settings;
  const parts = call.arguments.filter(isMapping).map(({ value }) => partsOfMapping(value));
  const entries = parts.flatMap((part) => part.entries).map((entry) => ({ entry, key: keyOf(python, entry.key) }));
  const others = parts.flatMap((part) => part.others);
  const written = entries.map(({ key }) => key).filter(isNonString);
  const mappings = others.flatMap((mapping) => withBadKeys(python, mapping) ?? []);
  const [holder] = mappings;
  const isKnownBad = (written.length > 0 || holder !== undefined) && reportsKeysOf(python, call, settings);
  if ((!isKnownBad && guardCalls.length === 0) || expectsTypeError(python, call)) return [];
  if (!isKnownBad) return guard(python, call, guardCalls);

  const builder = dictBuilderOf(python, call);
  if (builder?.mayBeBuiltin && python.version.isPython2Only) return [];
  if (builder) {
    const problem =
      written.length > 0
        ? problemWithKeys(python, call, written)
        : problemWithKeys(python, call, holder?.keys ?? [], holder?.mapping);
    return underHandlers(python, call, [keepKeys(python, call, builder, problem)]);
  }
  const remedies = [
    ...pruneLiterals(python, call, { entries, others }),
    ...mappings.map((it) => checkMapping(python, call, it)),
  ];
  const found = underHandlers(python, call, asWhole(python, call, remedies));
  return found.some(({ fix }) => fix?.guesses.length === 0) ? found : [...found, ...guard(python, call, guardCalls)];
}
