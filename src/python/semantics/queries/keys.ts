import { onlyItem } from "../../../util/collections.js";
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
  return (
    rest === "over budget" || known.some(({ values }) => values.read().some((it) => !isStr(it) && isOverBudget(it)))
  );
}

/** Whether the mapping certainly has a key that is no string, and only following imports and attributes shows that. */
export function hasImportedNonString(python: PythonFile, mapping: ast.Expression): boolean {
  const nonStringsIn = (view: PythonFile): ast.Node[] =>
    keysOf(view.valuesOf(mapping)).known.flatMap(({ node, values, isCertain }) => {
      const isNoString = (it: Value): boolean => !isNone(it) && isNeverString(python, it);
      return isCertain && areAll(values.read(), isNoString) ? node : [];
    });
  const { keys } = keysIn(python.local, mapping);
  const local = new Set(keys.filter(isNonString).map(({ node }) => node));
  return python.acrossModules(nonStringsIn).some((node) => !local.has(node));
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

  key.isComputed ||= !isConstant(python, node, MAX_ALIASES);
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
function isConstant(python: PythonFile, node: ast.Node, aliases: number): boolean {
  const pending = [node];
  for (const part of pending) {
    if (part.kind === "UnaryOp") pending.push(part.operand);
    else if (part.kind === "BinOp") pending.push(part.left, part.right);
    else if (part.kind === "Tuple") for (const item of part.elts) pending.push(item);
    else if (part.kind === "Name" ? !namesConstant(python, part, aliases) : !isLiteral(python, part)) return false;
  }
  return true;
}

function namesConstant(python: PythonFile, name: ast.Name, aliases: number): boolean {
  const variable = python.scopes.variableOf(name);
  if (!variable) return BUILTIN_NAMES.has(name.id);
  const by = onlyItem(variable.bindings)?.by;
  const value = isAssignment(by) ? by.value : undefined;
  return value !== undefined && aliases > 0 && isConstant(python, value, aliases - 1);
}

function isLiteral(python: PythonFile, node: ast.Node): boolean {
  if (node.kind === "Str") return node.fields.length === 0;
  return node.kind === "Constant" || node.kind === "Lambda" || python.isBareCallOf(node, "object");
}

/** Code for both versions encodes its keywords under `if PY2:`, where bytes are what it needs. */
function isUnderVersionTest({ syntax }: PythonFile, node: ast.Node): boolean {
  const namesVersion = (test: ast.Expression): boolean =>
    syntax
      .tokensIn(test)
      .some(({ text }) =>
        ["py2", "py3", "python2", "python3", "version_info", "hexversion"].some((it) =>
          text.toLowerCase().includes(it),
        ),
      );
  for (let at: ast.Node | undefined = node; at; at = at.parent) {
    if (at.kind === "IfExp" && namesVersion(at.test)) return true;
    if (at.kind === "If" && at.branches.slice(0, 2).some(({ test }) => namesVersion(test))) return true;
  }
  return false;
}
