// Strings that stand for a name.
import type { Token } from "../../lexical/token.js";
import type { Span } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { allFormatFields, parsePercentTemplate } from "../../syntax/templates.js";
import { asMethod, isSequence, lastName } from "../../syntax/tree.js";
import type { Scope } from "../binding/scopes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { objectOfDict } from "../evaluator/stores.js";
import { mappingWithKey } from "../evaluator/uses.js";

/** Whose attribute a string names. With neither, any object's, as in `attrgetter("name")`. */
export interface Named {
  /** `getattr(object, "name")` */
  readonly object?: ast.Expression;
  /** The module or class with `__all__` or `__slots__`. */
  readonly scope?: Scope;
}

const LISTS_OF_NAMES: readonly string[] = ["__all__", "__slots__", "__match_args__"];
const ACCESSORS: readonly string[] = ["getattr", "setattr", "hasattr", "delattr"];

export function objectNamedIn(python: PythonFile, node: ast.Str): Named | undefined {
  if (isInListOfNames(node)) return { scope: python.scopes.scopeOf(node) };
  const mapping = mappingWithKey(node);
  const object = mapping && objectOfDict(python, mapping);
  if (mapping) return object && { object };
  const { parent } = node;
  if (parent.kind !== "Argument" || parent.equals) return undefined;
  const { func } = parent.parent;
  const [first, second] = parent.parent.arguments;
  const names = python.lastNamesOf(func);
  if (first === parent && names.some((it) => it === "attrgetter" || it === "methodcaller")) return {};
  const isAccessor =
    names.some((it) => ACCESSORS.includes(it)) || lastName(asMethod(func, "object")?.value) === "patch";
  return second === parent && isAccessor ? { object: first?.value } : undefined;
}

/** `__all__ = ["name"]`, also with `+`, `+=` and `append`. */
function isInListOfNames(node: ast.Str): boolean {
  let whole: ast.Node = node;
  while (isSequence(whole.parent) || (whole.parent?.kind === "BinOp" && whole.parent.op === "+")) whole = whole.parent;
  const { parent } = whole;
  const isList = (it: ast.Node | undefined): boolean => LISTS_OF_NAMES.includes(lastName(it) ?? "");
  if (parent?.kind === "Assign") return parent.targets.some(isList);
  if (parent?.kind === "AugAssign" || parent?.kind === "AnnAssign") return isList(parent.target);
  return parent?.kind === "Argument" && isList(asMethod(parent.parent.func, "append", "extend")?.value);
}

/** Whether the string names fields in `namedtuple("Job", "a b")`, or in a list or a pair there. */
export function namesTupleFields(python: PythonFile, node: ast.Str): boolean {
  let whole: ast.Node = node;
  while (isSequence(whole.parent)) whole = whole.parent;
  const { parent } = whole;
  if (parent?.kind !== "Argument" || parent.parent.arguments[1] !== parent) return false;
  return python.lastNamesOf(parent.parent.func).some((name) => name.toLowerCase() === "namedtuple");
}

/** Where a string token, read as a template, has `{name}` or `%(name)s`. The spans are those of the name. */
export function fieldsNamed({ text, start }: Token, name: string, style: "format" | "percent"): Span[] {
  const fields = style === "percent" ? parsePercentTemplate(text) : allFormatFields(text);
  const opener = style === "percent" ? "%(" : "{";
  return (fields ?? [])
    .filter((field) => field.name === name)
    .map((field) => start + field.start + opener.length)
    .map((at) => ({ start: at, end: at + name.length }));
}
