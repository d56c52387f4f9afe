import { isMapping } from "../python/lexical/item-lists.js";
import { Unpacking } from "../python/proofs/index.js";
import {
  dictBuilderOf,
  expectsTypeError,
  hasOnlyStringKeys,
  isNone,
  isNonString,
  type Key,
  keyOf,
  keysIn,
  mayBeNonString,
  partsOfMapping,
  type PythonFile,
} from "../python/semantics/index.js";
import { contains } from "../python/text/span.js";
import type { CallSite, Expression, Node } from "../python/syntax/nodes.js";
import { asMethod, lastName } from "../python/syntax/tree.js";
import { isMerge } from "./dict-merge.js";
import { formatCall } from "./editing/format-call.js";
import { reportsKeysOf } from "./non-string-keys/precondition.js";
import { defineRule, type Diagnostic, report, type RuleSettings } from "./rule.js";

/** Methods that in practice only text has, and that give text. */
const TEXT_METHODS =
  "capitalize casefold decode format join lower lstrip removeprefix removesuffix rstrip strip title upper".split(" ");

export const unprovenKeys = defineRule({
  name: "unproven-keys",
  isDefault: false,
  summary: "Report unpacked keys that are computed or loaded, and may not be strings.",
  explanation:
    "A computed key in an unpacked literal or comprehension raises TypeError on the day that it is a number, a tuple " +
    "or None. So does a mapping from csv.DictReader, YAML, msgpack or pandas' to_dict. Pass the mapping whole or " +
    "convert the key: to drop it would lose data. An ordinary **name is not reported.",
  example: { before: "def store(table, label, cells):\n    table.assign(**{label: cells})" },
  hint: {
    noun: "call",
    benefit: "may unpack a computed key that is no string",
    count: (facts) => facts.unpackingCalls.filter((call) => call.hasNameAsKey).length,
  },

  mayApply: (facts) => facts.mayUnpackUnprovenKey,
  check: (python, settings) => python.unpackingCalls.flatMap((call) => checkCall(python, call, settings)),
});

/** A key that may be no string, and the mapping that brings it to the call if it is not written there. */
interface Suspect {
  readonly key: Key;
  readonly holder?: Expression;
}

function checkCall(python: PythonFile, call: CallSite, settings: RuleSettings): Diagnostic[] {
  const suspects = call.arguments
    .filter(isMapping)
    .flatMap(({ value }) => suspectsIn(python, value))
    .filter(({ key }) => !(isNonString(key) && reportsKeysOf(python, call, settings)));
  const [first] = suspects;
  if (!first || expectsTypeError(python, call) || (settings.rules.includes("dict-merge") && isMerge(python, call)))
    return [];
  if (python.version.isPython2Only && dictBuilderOf(python, call)?.mayBeBuiltin) return [];
  const { key, holder } = first;
  const text = (node: Node): string => python.syntax.quote(node);
  const risk = key.kind === "unknown" ? key.risk : undefined;
  const message = holder
    ? `${text(holder)} may have a key that is not a string: ${risk ?? `see ${text(key.node)}`}`
    : `cannot tell that the key ${text(key.node)} is a string, as ** needs`;
  return [report({ site: call, focus: holder ?? key.node, message }, adviceFor(python, call, key))];
}

function suspectsIn(python: PythonFile, mapping: Expression): Suspect[] {
  const { entries, others } = partsOfMapping(mapping);
  const isUnproven = (key: Key): boolean =>
    key.kind !== "string" && key.values.length > 0 && !isText(python, key.node) && !isUnknownConstant(key);
  const written = entries.map(({ key }) => keyOf(python, key)).filter(isUnproven);
  const held = others.flatMap((holder): Suspect[] => {
    if (hasOnlyStringKeys(python, holder, "declared")) return [];
    const { keys } = keysIn(python, holder);
    // `None` alone is a placeholder, unless a library gives it.
    const hasCause = (key: Key): boolean =>
      (key.kind === "unknown" && key.risk !== undefined) ||
      isNonString(key) ||
      (mayBeNonString(python, { ...key, values: key.values.filter((it) => !isNone(it)) }) && !isText(python, key.node));
    const known = keys.find(hasCause);
    if (known) return [{ key: known, holder }];
    if (holder.kind === "DictComp" && holder.key)
      return [keyOf(python, holder.key)].filter(isUnproven).map((key) => ({ key }));
    return keys.filter((key) => contains(holder, key.node) && isUnproven(key)).map((key) => ({ key, holder }));
  });
  return [...written.map((key) => ({ key })), ...held];
}

/** Whether the code reads as text although its parts are unknown: `name + "__gt"`, `name.lower()`, `cls.__name__`. */
function isText(python: PythonFile, node: Node): boolean {
  const isKnownText = (part: Expression): boolean => python.isOfKind(part, "str");
  switch (node.kind) {
    case "BinOp":
      return node.op === "+" && [node.right, node.left].some((it) => isKnownText(it) || isText(python, it));
    case "IfExp":
      return [node.body, node.orelse].every((it) => isKnownText(it) || isText(python, it));
    case "Call":
      if (asMethod(node.func, "replace")) return node.arguments.some(({ value }) => isKnownText(value));
      return asMethod(node.func, ...TEXT_METHODS) !== undefined;
    default:
      return node.kind === "Attribute" && ["__name__", "__qualname__"].includes(lastName(node) ?? "");
  }
}

/** `LIMIT`, `module.LIMIT` or `self.LIMIT`, which would fail on the first run. `Axis.X` may be a member of an Enum. */
function isUnknownConstant({ node, values }: Key): boolean {
  const name = lastName(node) ?? "";
  const owner = (node.kind === "Attribute" && lastName(node.value)) || "";
  const isConstantName = name.length > 1 && name === name.toUpperCase() && owner === owner.toLowerCase();
  return isConstantName && values.every(({ kind }) => kind === "unknown" || kind === "external");
}

function adviceFor(python: PythonFile, call: CallSite, key: Key): string {
  const unpacking = new Unpacking(python, call, formatCall(python, call));
  if (key.node.parent?.kind === "Entry" && unpacking.unquotedName(key) !== undefined) {
    return "if the name itself was meant, put it in quotes, and otherwise convert the key with str()";
  }
  if (dictBuilderOf(python, call)) return "the keys are this callee's data, so pass the mapping without **";
  if (unpacking.isStrFormat) return "PyPy raises for such a key, so pass the mapping whole to format_map";
  return "pass the mapping whole if the callee takes one, or convert the key with str()";
}
