import { onlyItem, reachable } from "../../../util/collections.js";
import { BUILTIN_CLASSES, BUILTIN_NAMES } from "../../language/builtins.js";
import { isBytes, valueOf } from "../../lexical/string-literals.js";
import type * as ast from "../../syntax/nodes.js";
import { isAscii } from "../../language/words.js";
import { isAssignment } from "../../syntax/tree.js";
import { isNonStringEnum } from "../evaluator/classes.js";
import { keysOf } from "../evaluator/dicts.js";
import type { PythonFile } from "../evaluator/python-file.js";
import {
  areAll,
  type DictKey,
  exactText,
  isExact,
  isNone,
  isOverBudget,
  isStr,
  type Value,
  type Values,
} from "../evaluator/values.js";

export type Key = {
  readonly node: ast.Node;
  readonly values: Values;
  /** Whether the program works it out or an annotation declares it. Such a key is not a stray. */
  readonly isComputed: boolean;
} & (
  | { readonly kind: "string"; readonly text: string | undefined }
  // `text` is that of an ASCII literal.
  | { readonly kind: "bytes"; readonly text: string | undefined }
  | { readonly kind: "enum-member" | "other" }
  | { readonly kind: "unknown"; readonly risk?: string }
);

/** How many names `isConstant` follows. */
const MAX_ALIASES = 8;
const CONSTANT_FORMS: readonly ast.Node["kind"][] = ["Constant", "Lambda", "UnaryOp", "BinOp", "Tuple"];
const VERSION_WORD = /py[23]|python[23]|version_info|hexversion/i;

export function keyOf(python: PythonFile, node: ast.Expression): Key {
  return classify(python, node, python.valuesOf(node), false);
}

export function isNonString({ kind }: Key): boolean {
  return kind !== "string" && kind !== "unknown";
}

/** The keys that were put into `mapping` and that nothing may have taken out since, and whether it has no others. */
export function keysIn(python: PythonFile, mapping: ast.Expression): { keys: Key[]; areAll: boolean } {
  const { known, rest } = keysOf(python.valuesOf(mapping));
  const keys = known.map((key): Key => {
    const { node, risk, isComputed = false } = key;
    const values = key.values.read();
    return risk ? { node, values, isComputed, kind: "unknown", risk } : classify(python, node, values, isComputed);
  });
  return { keys: keys.sort((a, b) => a.node.start - b.node.start), areAll: rest === "none" };
}

/** Whether the source may show a key of the mapping that kwfix ran out of budget to list or to work out. */
export function hasKeysOverBudget(python: PythonFile, mapping: ast.Expression): boolean {
  const { known, rest } = keysOf(python.valuesOf(mapping));
  return rest === "over budget" || known.some((key) => key.values.read().some((it) => !isStr(it) && isOverBudget(it)));
}

/** Whether the mapping certainly has a key that is no string, and only following imports and attributes shows that. */
export function hasImportedNonString(python: PythonFile, mapping: ast.Expression): boolean {
  const isNoString = (it: Value): boolean => !isNone(it) && isNeverString(python, it);
  const isBad = ({ isCertain, values }: DictKey): boolean => isCertain && areAll(values.read(), isNoString);
  const local = keysIn(python.local, mapping).keys.filter(isNonString);
  const all = python.acrossModules((view) => keysOf(view.valuesOf(mapping)).known.filter(isBad));
  return all.some(({ node }) => !local.some((it) => it.node === node));
}

/** Whether the mapping has some string key on every path, and so cannot be emptied by a filter. */
export function alwaysHasStringKey(python: PythonFile, mapping: ast.Expression): boolean {
  return keysOf(python.valuesOf(mapping)).known.some((key) => key.isCertain && areAll(key.values.read(), isStr));
}

/** With `"proven"`, an annotation such as `dict[str, int]` is not enough. */
export function hasOnlyStringKeys(python: PythonFile, mapping: ast.Expression, how: "proven" | "declared"): boolean {
  const { known, rest } = keysOf(python.valuesOf(mapping));
  const counts = (key: DictKey, value: Value): boolean =>
    isStr(value) && (how === "declared" || !key.isComputed || isExact(value));
  return (
    (rest === "none" || rest === "strings") &&
    known.every((key) => key.values.read().every((value) => counts(key, value)))
  );
}

/** Whether one of its possible values is certainly no string, however that became known. */
export function mayBeNonString(python: PythonFile, { values }: Key): boolean {
  return values.some(
    (value) => isNeverString(python, value) || (value.kind === "instance" && isNonStringEnum(value.of)),
  );
}

function classify(python: PythonFile, node: ast.Node, values: Values, standsForMany: boolean): Key {
  const key = { node, values, isComputed: standsForMany };
  if (areAll(values, isStr)) return { ...key, kind: "string", text: exactText(values) };
  // A lone `None` in a variable is a placeholder that something else fills in.
  const isPlaceholder = node.kind !== "Constant" && values.every(isNone);
  if (isPlaceholder) return { ...key, kind: "unknown" };
  const text = node.kind === "Str" && node.pieces.every(isBytes) ? valueOf(node.pieces) : undefined;
  if (text !== undefined && isAscii(text)) return { ...key, kind: "bytes", text };
  const isMember = (value: Value): boolean => value.kind === "instance" && !!value.member && isNonStringEnum(value.of);
  if (areAll(values, isMember)) return { ...key, kind: "enum-member" };
  if (!areAll(values, (value) => isNeverString(python, value))) return { ...key, kind: "unknown" };

  key.isComputed ||= !isConstant(python, node);
  // `name.encode()` may stand for a text. `b"\xff"` cannot.
  const mayBeText = text === undefined && values.every((value) => value.kind === "scalar" && value.type === "bytes");
  if (!mayBeText) return { ...key, kind: "other" };
  return isUnderVersionTest(python, node) ? { ...key, kind: "unknown" } : { ...key, kind: "bytes", text };
}

function isNeverString({ version, scopes }: PythonFile, value: Value): boolean {
  switch (value.kind) {
    case "scalar":
      // Python 2 takes bytes.
      return value.type !== "bytes" || !version.mustRunOn27;
    case "sequence":
      return value.type === "tuple" || value.type === "frozenset" || value.type === "range";
    case "function":
      return value.node.kind === "Lambda";
    case "external":
      // A star import often brings a `max` or an `id` of its own.
      return BUILTIN_CLASSES.has(value.name) || (BUILTIN_NAMES.has(value.name) && scopes.starImports.length === 0);
    default:
      return false;
  }
}

/** Whether it is written out, or is a name that is given such a value once. */
function isConstant(python: PythonFile, node: ast.Node, aliases = MAX_ALIASES): boolean {
  return reachable(node, operandsOfConstant).every((part) => {
    if (part.kind === "Str") return part.fields.length === 0;
    if (part.kind !== "Name") return CONSTANT_FORMS.includes(part.kind) || python.isBareCallOf(part, "object");
    const variable = python.scopes.variableOf(part);
    if (!variable) return BUILTIN_NAMES.has(part.id);
    const by = onlyItem(variable.bindings)?.by;
    return isAssignment(by) && !!by.value && aliases > 0 && isConstant(python, by.value, aliases - 1);
  });
}

function operandsOfConstant(node: ast.Node): readonly ast.Node[] {
  if (node.kind === "UnaryOp") return [node.operand];
  if (node.kind === "BinOp") return [node.left, node.right];
  return node.kind === "Tuple" ? node.elts : [];
}

/** Code for both versions encodes its keywords under `if PY2:`, where bytes are what it needs. */
function isUnderVersionTest({ syntax }: PythonFile, node: ast.Node): boolean {
  const namesVersion = (test: ast.Node): boolean => syntax.tokensIn(test).some(({ text }) => VERSION_WORD.test(text));
  for (let at: ast.Node | undefined = node; at; at = at.parent) {
    if (at.kind === "IfExp" && namesVersion(at.test)) return true;
    if (at.kind === "If" && at.branches.slice(0, 2).some(({ test }) => namesVersion(test))) return true;
  }
  return false;
}
