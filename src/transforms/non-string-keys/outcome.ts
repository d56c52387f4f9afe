// What a call would do without its stray keys. A fix must leave a call that works, and that still gets its data.
import {
  areAll,
  areAlternatives,
  declaredSignature,
  exactText,
  functionsRunBy,
  type FunctionValue,
  hasImportedNonString,
  hasKeysOverBudget,
  isNone,
  isOverBudget,
  type Key,
  keyOf,
  keysIn,
  missingParameter,
  partsOfMapping,
  type PythonFile,
} from "../../python/semantics/index.js";
import { isMapping, isPositional } from "../../python/lexical/item-lists.js";
import type { CallSite, Node } from "../../python/syntax/nodes.js";
import { formatFieldNames } from "../../python/syntax/templates.js";
import { formatCall } from "../editing/format-call.js";
import { asUnsafe, type Diagnostic, quoted, report } from "../rule.js";
import { unquotedName } from "./intent.js";

export const KWARGS_LEFT_EMPTY =
  "the callee reads its **kwargs, which removal would leave empty, so it was probably meant";

/** A keyword that a call passes once it is fixed. Without `text` it may be any, and any number. */
interface Keyword {
  readonly node: Node;
  readonly text?: string;
}

function keywordsAfterFix(python: PythonFile, call: CallSite): Keyword[] {
  const afterFix = (key: Key): Keyword[] => {
    if (key.kind === "string" || key.kind === "bytes") return [key];
    const isStray = key.kind === "other" && !key.isComputed && unquotedName(python, call, key) === undefined;
    return isStray ? [] : [{ node: key.node }];
  };
  return call.arguments.flatMap((argument): Keyword[] => {
    if (!isMapping(argument)) return isPositional(argument) ? [] : [{ node: argument, text: argument.keyword }];
    const { entries, others } = partsOfMapping(argument.value);
    const held = others.flatMap((mapping) => {
      const { keys, areAll } = keysIn(python, mapping);
      return [...keys.flatMap(afterFix), ...(areAll ? [] : [{ node: mapping }])];
    });
    return [...entries.flatMap(({ key }) => afterFix(keyOf(python, key))), ...held];
  });
}

/** Those of the keys without which the callee finds its `**kwargs` empty, as in `total(**{2023: 10, 2024: 12})`. */
export function keysThatFillKwargs(python: PythonFile, call: CallSite, keys: readonly Key[]): Set<Node> {
  // A lone `None` is the usual stray.
  if (call.kind !== "Call" || keys.every(({ values }) => areAll(values, isNone))) return new Set();
  const readers = python.acrossModules((view) =>
    functionsRunBy(view, call)
      .filter((callee) => callee.kind === "function")
      .filter(readsKwargs),
  );
  const keywords = readers.length > 0 ? keywordsAfterFix(python, call) : [];
  return new Set(
    readers.flatMap((reader) => {
      const parameters = declaredSignature(reader).keywords;
      const left = keywords.filter(({ text }) => text === undefined || !parameters.has(text));
      return keys.map(({ node }) => node).filter((node) => left.every((other) => areAlternatives(other.node, node)));
    }),
  );
}

function readsKwargs({ file, node }: FunctionValue): boolean {
  const { scopes } = file;
  const target = node.parameters.find(({ stars }) => stars === "**")?.target;
  const variable = target?.kind === "Name" ? scopes.memberOf(node, target.id) : undefined;
  return (
    variable !== undefined &&
    (scopes.usesOf(variable).length > 0 || file.callsOf("locals").some((it) => scopes.scopeOf(it) === node))
  );
}

/** Weighs the fixes of one call together: each is of use only if the call then works. */
export function asWhole(python: PythonFile, call: CallSite, found: readonly Diagnostic[]): Diagnostic[] {
  if (!found.some(({ fix }) => fix)) return [...found];
  const obstacle = found.every(({ fix }) => fix)
    ? whyStillRaises(python, call)
    : "the call would still raise for another key, so mend that first";
  if (obstacle) return found.map((it) => (it.fix ? report(it, obstacle) : it));
  const doubt = found.some(({ fix }) => fix?.guesses.length)
    ? "the call would still raise without the unsafe fix for another key"
    : budgetDoubt(python, call);
  return found.map((it) => (doubt && it.fix?.guesses.length === 0 ? asUnsafe(it, doubt) : it));
}

function whyStillRaises(python: PythonFile, call: CallSite): string | undefined {
  if (call.arguments.some((argument) => isMapping(argument) && hasImportedNonString(python, argument.value))) {
    return "the call would still raise for another key, which an attribute or another module gives, so mend that first";
  }
  // `area(**{0: 2, 1: 3})`
  const keywords = keywordsAfterFix(python, call).map(({ text }) => text);
  if (call.kind !== "Call" || !keywords.every((text) => text !== undefined)) return undefined;
  const fields = formatFieldNames(exactText(formatCall(python, call)?.templates ?? []) ?? "");
  const missing =
    fields.find((name) => !keywords.includes(name)) ??
    python.acrossModules((view) => missingParameter(view, call, new Set(keywords)));
  return missing && `the call would still raise for want of ${quoted(missing)}, so name the parameter that was meant`;
}

function budgetDoubt(python: PythonFile, call: CallSite): string | undefined {
  if (call.arguments.some((argument) => isMapping(argument) && hasKeysOverBudget(python, argument.value))) {
    return "the call has too many keys to check each, and another may be meant";
  }
  const callees = call.func ? python.acrossModules((view) => view.valuesOf(call.func)) : [];
  return [...callees, ...(formatCall(python, call)?.templates ?? [])].some(isOverBudget)
    ? "the callee is too intricate to tell what it does with the key"
    : undefined;
}
