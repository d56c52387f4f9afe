import { isMapping, isSinglePositional } from "../../python/lexical/item-lists.js";
import { canUseFormatMap, type Needs, refuted } from "../../python/proofs/index.js";
import {
  areAll,
  isExact,
  isExternal,
  isStr,
  mroOf,
  type PythonFile,
  type Value,
  type Values,
  withoutNone,
} from "../../python/semantics/index.js";
import type { Argument, Attribute, CallSite, Expression } from "../../python/syntax/nodes.js";
import { asMethod, withParentheses } from "../../python/syntax/tree.js";
import { onlyItem } from "../../util/collections.js";
import { type Edit, replace } from "./edit.js";
import { removeStars } from "./removal.js";

/** A call of `.format`. */
export interface FormatCall {
  readonly method: Attribute;
  /** Without the template of `str.format(template, ...)`. */
  readonly arguments: readonly Argument[];
  readonly template: Expression;
  /** What the template may hold, but for `None`. */
  readonly templates: Values;
  readonly isOtherClass: boolean;
  readonly isKnownStr: boolean;
}

export const USE_VFORMAT = "pass the mapping whole with vformat(template, args, mapping)";

export function formatCall(python: PythonFile, call: CallSite): FormatCall | undefined {
  const method = asMethod(call.func, "format");
  if (!method) return undefined;
  const [first] = call.arguments;
  // `str.format(t, ...)` passes over the methods of a subclass, and so does `str.format_map(t, ...)`.
  const unbound = first && isSinglePositional(first) && python.isBuiltin(method.value, "str") && first.value;
  const template = unbound || method.value;
  const templates = withoutNone(python.acrossModules((view) => view.valuesOf(template)));
  const isOtherClass = !unbound && !templates.every(mayBeStr);
  const isKnownStr = Boolean(unbound) || areAll(templates, isStr);
  return { method, arguments: call.arguments.slice(unbound ? 1 : 0), template, templates, isOtherClass, isKnownStr };
}

/** What it takes for `format_map` to do the same as this call. */
export function formatMapNeeds(python: PythonFile, { method, template, templates, isOtherClass }: FormatCall): Needs {
  const { version } = python;
  const name = (): string => python.syntax.quote(withParentheses(template));
  if (isOtherClass && areAll(templates, isFormatter)) {
    return [refuted(`${name()} is a string.Formatter, which has no format_map, so ${USE_VFORMAT}`)];
  }
  if (version.isPython2Only) return [refuted("this file is Python 2, which has no format_map, so port it first")];
  // A str subclass may override format alone: MarkupSafe before 2.1.3 escaped only there.
  if (isOtherClass) {
    return [refuted(`${name()} is not a plain str, so check that its class has a format_map that does the same`)];
  }
  if (!version.allows("format_map")) return [refuted("this code must run on Python 2.7, which has no format_map")];
  return canUseFormatMap(python, method, template);
}

function mayBeStr(value: Value): boolean {
  return value.kind === "function" ? !isExact(value) : ["str", "unknown", "external"].includes(value.kind);
}

function isFormatter(value: Value): boolean {
  const of = value.kind === "instance" || value.kind === "super" ? value.of : undefined;
  return of !== undefined && [of, ...mroOf(of)].some((base) => isExternal(base, "string.Formatter"));
}

/** The argument, if it is a `**` argument and there is no other. */
export function soleMapping(call: Pick<CallSite, "arguments">): Argument | undefined {
  const only = onlyItem(call.arguments);
  return only && isMapping(only) ? only : undefined;
}

export function toFormatMap(python: PythonFile, { method }: FormatCall, mapping: Argument): Edit[] {
  return [replace(method.attrToken, "format_map"), removeStars(python, mapping)];
}
