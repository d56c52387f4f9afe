import type { Item } from "../../python/lexical/item-lists.js";
import type { Token } from "../../python/lexical/token.js";
import { callThenWorks, errorIsUnexpected, refuted, Unpacking } from "../../python/proofs/index.js";
import { dictBuilderOf, expectsTypeError, isNonString, type PythonFile } from "../../python/semantics/index.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { formatCall } from "../editing/format-call.js";
import { defineRule, type Diagnostic, fix, isProved, type RuleSettings } from "../rule.js";
import { mendMapping } from "./bad-mappings.js";
import { guard } from "./guarding.js";
import { keepKeys } from "./keeping.js";
import { problemWithKeys } from "./key-problems.js";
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
  const unpacking = new Unpacking(python, call, formatCall(python, call));
  const isKnownBad = unpacking.keys.some(isNonString) && reportsKeysOf(python, call, settings);
  if ((!isKnownBad && guardCalls.length === 0) || expectsTypeError(python, call)) return [];
  if (!isKnownBad) return guard(python, call, guardCalls);

  const builder = dictBuilderOf(python, call);
  if (builder?.mayBeBuiltin && python.version.isPython2Only) return [];
  if (builder) {
    const written = unpacking.entries.map(({ key }) => key).filter(isNonString);
    const holder = written.length > 0 ? undefined : unpacking.holders.find(({ keys }) => keys.some(isNonString));
    const problem = problemWithKeys(python, call, holder?.keys.filter(isNonString) ?? written, holder?.mapping);
    return [keepKeys(python, call, builder, problem)];
  }
  const found = mendKeys(unpacking);
  return found.some(isProved) ? found : [...found, ...guard(python, call, guardCalls)];
}

/** Each fix is of use only if the call then works, so it needs what the others need too. */
function mendKeys(unpacking: Unpacking): Diagnostic[] {
  const remedies = [...pruneLiterals(unpacking), ...unpacking.holders.flatMap((it) => mendMapping(unpacking, it))];
  const shared = remedies
    .flatMap(({ needs }) => needs)
    .map((it) =>
      it.kind === "refuted" ? refuted("the call would still raise for another key, so mend that first") : it,
    );
  const [works, unexpected] = [callThenWorks(unpacking), errorIsUnexpected(unpacking.python, unpacking.call)];
  return remedies.map(({ problem, title, edits, needs }) =>
    fix(problem, title, edits, [works, ...needs, ...shared, unexpected]),
  );
}
