import { isMapping, isPositional, type Item } from "../../python/lexical/item-lists.js";
import type { Token } from "../../python/lexical/token.js";
import {
  areMeantAsWritten,
  callThenWorks,
  canCopyFirst,
  canGuard,
  errorIsUnexpected,
  keysAreDistinct,
  refuted,
  takesMapping,
  Unpacking,
} from "../../python/proofs/index.js";
import {
  type DictBuilder,
  dictBuilderOf,
  expectsTypeError,
  hasOnlyStringKeys,
  isNonString,
  type PythonFile,
} from "../../python/semantics/index.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { formatCall } from "../editing/format-call.js";
import {
  defineRule,
  type Diagnostic,
  fix,
  isProved,
  NO_QUOTE_LEFT,
  type Problem,
  report,
  type RuleSettings,
} from "../rule.js";
import { problemWithKeys } from "./key-problems.js";
import { reportsKeysOf } from "./precondition.js";
import { mendMapping, pruneLiterals } from "./remedies.js";
import { asLiteral } from "../editing/display.js";
import { insert, together } from "../editing/edit.js";
import { hasDisplayForm, withValidKeys } from "../editing/entries.js";
import { trailingNames, withParentheses } from "../../python/syntax/tree.js";
import { filterKeys } from "./string-keys.js";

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

/** Where keys are the data, passes them in a positional mapping, so that every one arrives. */
function keepKeys(python: PythonFile, call: CallSite, builder: DictBuilder, problem: Problem): Diagnostic {
  const byHand = (why: string): Diagnostic =>
    report(problem, `the key is data, but ${why}, so add it with update() or a subscript`);
  const positionals = call.arguments.filter(isPositional);
  const named = call.arguments.filter((argument) => !isPositional(argument));
  const [source, ...surplus] = positionals.slice(builder.leading);
  const lacking = builder.leading - positionals.length;
  if (lacking > (builder.hasFactory ? 1 : 0)) return byHand("the callee takes no mapping");
  if (surplus.length > 0 || positionals.some(({ stars }) => stars)) return byHand("the other arguments are not known");
  if (named.some(({ badName }) => badName)) return byHand("the call has an invalid keyword");
  if (source && (builder.mayCount || !python.hasBuiltins(call, "dict"))) {
    return byHand("it cannot be merged with the positional argument");
  }
  if (source ? !python.version.allows("general unpacking") : named.length > 1 && !hasDisplayForm(python, named)) {
    return byHand("a literal cannot merge mappings before Python 3.5");
  }
  const keys = withValidKeys(python, named);
  if (!keys) return report(problem, NO_QUOTE_LEFT);

  const factory = lacking > 0 && named[0] ? [insert(named[0].start, "None, ")] : [];
  const edits = [...factory, ...asLiteral(python, call, keys, source ? [source, ...named] : named)];
  return fix(problem, "Pass the keys in a positional mapping", edits, [
    takesMapping(python, call),
    keysAreDistinct(python, call),
    areMeantAsWritten(python, call),
    errorIsUnexpected(python, call),
    ...(source ? [canCopyFirst(python, source)] : []),
  ]);
}

/** Whether `name` is the callee's last name, or the end of its dotted name as written or as imported. */
function isNamed(python: PythonFile, { func }: CallSite, name: string): boolean {
  if (!func) return false;
  const imported = python.valuesOf(func).flatMap((value) => (value.kind === "external" ? value.name : []));
  return [trailingNames(func).join("."), ...imported].some((spelling) => `.${spelling}`.endsWith(`.${name}`));
}

/** Filters the `**` arguments of a callee that the user named, for keys that arrive at run time. */
function guard(python: PythonFile, call: CallSite, names: readonly string[]): Diagnostic[] {
  if (!names.some((name) => isNamed(python, call, name))) return [];
  const open = call.arguments.filter(
    (argument) => isMapping(argument) && !hasOnlyStringKeys(python, argument.value, "proven"),
  );
  const [first] = open;
  if (!first) return [];
  const problem = {
    site: call,
    focus: first,
    message: `${python.syntax.quote(withParentheses(first.value))} may have keys that are not strings`,
  };
  const filters = together(...open.map(({ value }) => filterKeys(python, value)));
  return [fix(problem, "Filter out the non-string keys", filters, [canGuard(python, call)])];
}
