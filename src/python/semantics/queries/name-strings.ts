// Strings that stand for a name.
import type { Token } from "../../lexical/token.js";
import type { Span } from "../../span.js";
import type * as ast from "../../syntax/nodes.js";
import { parseFormatTemplate, parsePercentTemplate } from "../../syntax/templates.js";
import { asMethod, isSequence, lastName, statementOf } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { dictBuilderOf } from "./dict-builders.js";
import { mappingWithKey } from "../evaluator/uses.js";

export type StringRole =
  // `getattr(object, "name")`. In `__slots__` and `attrgetter("name")` there is no object.
  | { readonly kind: "attribute"; readonly object?: ast.Expression }
  // `{"name": 1}`, `mapping["name"]`, `mapping.pop("name")`, `"name" in mapping`
  | { readonly kind: "key"; readonly mapping: ast.Expression };

const LISTS_OF_NAMES: readonly string[] = ["__all__", "__slots__", "__match_args__"];
const ACCESSORS: readonly string[] = ["getattr", "setattr", "hasattr", "delattr"];

export function roleOfString(python: PythonFile, node: ast.Str): StringRole | undefined {
  if (isInListOfNames(node)) return { kind: "attribute" };
  const mapping = mappingWithKey(node);
  if (mapping) {
    const isVars = mapping.kind === "Call" && python.isBuiltin(mapping.func, "vars");
    const object = isVars ? mapping.arguments[0]?.value : asMethod(mapping, "__dict__")?.value;
    return object ? { kind: "attribute", object } : { kind: "key", mapping };
  }
  const { parent } = node;
  if (parent.kind !== "Argument" || parent.equals) return undefined;
  const {
    func,
    arguments: [first, second],
  } = parent.parent;
  const names = python.lastNamesOf(func);
  if (first === parent && names.some((it) => it === "attrgetter" || it === "methodcaller"))
    return { kind: "attribute" };
  const isAccessor =
    names.some((it) => ACCESSORS.includes(it)) || lastName(asMethod(func, "object")?.value) === "patch";
  return second === parent && isAccessor ? { kind: "attribute", object: first?.value } : undefined;
}

/** `__all__ = ["name"]`, also with `+`, `+=` and `append`. */
function isInListOfNames(node: ast.Str): boolean {
  let whole: ast.Node = node;
  while (isSequence(whole.parent) || (whole.parent?.kind === "BinOp" && whole.parent.op === "+")) whole = whole.parent;
  const { parent } = whole;
  const lists =
    parent?.kind === "Assign"
      ? parent.targets
      : parent?.kind === "AugAssign" || parent?.kind === "AnnAssign"
        ? [parent.target]
        : [parent?.kind === "Argument" ? asMethod(parent.parent.func, "append", "extend")?.value : undefined];
  return lists.some((list) => LISTS_OF_NAMES.includes(lastName(list) ?? ""));
}

/** Whether the string names fields in `namedtuple("Job", "a b")`, or in a list or a pair there. */
export function namesTupleFields(python: PythonFile, node: ast.Str): boolean {
  let whole: ast.Node = node;
  while (isSequence(whole.parent)) whole = whole.parent;
  const { parent } = whole;
  if (parent?.kind !== "Argument" || parent.parent.arguments[1] !== parent) return false;
  return python.lastNamesOf(parent.parent.func).some((name) => name.toLowerCase() === "namedtuple");
}

/** Where the keys of a mapping go, through variables, copies and merges within its file. */
export interface Destinations {
  /** The calls that get them as keywords. */
  readonly calls: readonly ast.CallSite[];
  /** Whether some other code may read them, as `json.dumps(options)` does. */
  readonly escapes: boolean;
}

export function destinationsOf(python: PythonFile, mapping: ast.Expression): Destinations {
  const calls: ast.CallSite[] = [];
  let escapes = false;
  const aliases = new Set([mapping]);
  for (const alias of aliases) {
    for (const other of otherReadsOf(python, alias)) aliases.add(other);
    const { parent } = alias;
    const copy = copyOf(python, alias);
    if (copy) aliases.add(copy);
    if (parent.kind === "Argument" && parent.stars === "**") calls.push(parent.parent);
    else escapes ||= !copy && !isOnlyIndexed(alias);
  }
  return { calls, escapes };
}

/** `options` in the rest of its scope, and `self.options` in the rest of its file. */
function otherReadsOf({ scopes, syntax }: PythonFile, alias: ast.Expression): readonly ast.Expression[] {
  const variable = scopes.variableOf(alias);
  if (variable) return scopes.usesOf(variable);
  if (alias.kind !== "Attribute") return [];
  const text = syntax.textOf(alias);
  return syntax.nodesOf(alias.attr).flatMap((it) => (it.kind === "Attribute" && syntax.textOf(it) === text ? it : []));
}

/** The expression or target that has the keys of `mapping` next. */
function copyOf(python: PythonFile, mapping: ast.Expression): ast.Expression | undefined {
  const { parent } = mapping;
  switch (parent.kind) {
    case "Assign":
      return parent.value === mapping ? parent.targets[0] : undefined;
    case "AnnAssign":
    case "AugAssign":
      return parent.value === mapping ? parent.target : undefined;
    case "Entry":
      return !parent.key && parent.parent.kind === "Dict" ? parent.parent : undefined;
    case "BinOp":
      return parent.op === "|" ? parent : undefined;
    case "BoolOp":
      return parent;
    case "IfExp":
      return parent.test === mapping ? undefined : parent;
    case "Attribute":
      return parent.attr === "copy" && parent.parent.kind === "Call" ? parent.parent : undefined;
    case "Argument":
      return parent.equals ? undefined : mappingBuiltBy(python, parent.parent);
    default:
      return undefined;
  }
}

/** The dict that gets the arguments of `dict(...)`, `copy(...)` or `options.update(...)`. */
export function mappingBuiltBy(python: PythonFile, call: ast.CallSite): ast.Expression | undefined {
  if (call.kind !== "Call") return undefined;
  const isCopy = ["copy", "deepcopy"].includes(lastName(call.func) ?? "");
  if (!isCopy && !dictBuilderOf(python, call)) return undefined;
  return asMethod(call.func, "update")?.value ?? call;
}

function isOnlyIndexed(mapping: ast.Expression): boolean {
  const { parent } = mapping;
  if (parent.kind === "Attribute") return ["get", "pop", "setdefault", "update"].includes(parent.attr);
  // A test, or the target of an assignment.
  const isWholePart = parent === statementOf(mapping) && parent.kind !== "Return" && parent.kind !== "For";
  return isWholePart || ["Subscript", "Compare", "Branch"].includes(parent.kind);
}

/** The `**kwargs` that this expression names. */
export function asKwargs({ scopes }: PythonFile, mapping: ast.Expression): Variable | undefined {
  const variable = scopes.variableOf(mapping);
  return variable?.bindings.some(({ by }) => by.kind === "Parameter" && by.stars === "**") ? variable : undefined;
}

/** Where a string token, read as a template, has `{name}` or `%(name)s`. The spans are those of the name. */
export function fieldsNamed({ text, start }: Token, name: string, style: "format" | "percent"): Span[] {
  const fields =
    style === "percent" ? parsePercentTemplate(text) : parseFormatTemplate(text)?.flatMap((it) => [it, ...it.nested]);
  const opener = style === "percent" ? "%(" : "{";
  return (fields ?? [])
    .filter((field) => field.name === name)
    .map((field) => ({
      start: start + field.start + opener.length,
      end: start + field.start + opener.length + name.length,
    }));
}
