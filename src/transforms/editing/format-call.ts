import { isMapping, isPositional } from "../../python/lexical/item-lists.js";
import {
  areAll,
  GAP,
  handlerOf,
  isExternal,
  isOverBudget,
  isStr,
  mroOf,
  piecesOf,
  type PythonFile,
  type Value,
  type Values,
  withoutNone,
} from "../../python/semantics/index.js";
import type { Argument, Attribute, CallSite, Expression } from "../../python/syntax/nodes.js";
import { hasPositionalField } from "../../python/syntax/templates.js";
import { asMethod, closest, withParentheses } from "../../python/syntax/tree.js";
import { quoted } from "../rule.js";
import { type Edit, replace } from "./edit.js";
import { removeStars } from "./removal.js";

/** A call of `.format`, and whether `format_map` would do the same. With neither reason, it would. */
export interface FormatCall {
  readonly method: Attribute;
  /** Without the template of `str.format(template, ...)`. */
  readonly arguments: readonly Argument[];
  /** What the template may hold, but for `None`. */
  readonly templates: Values;
  readonly doubt?: string;
  readonly obstacle?: string;
  readonly isOtherClass: boolean;
  readonly isKnownStr: boolean;
}

export const USE_VFORMAT = "pass the mapping whole with vformat(template, args, mapping)";

export function formatCall(python: PythonFile, call: CallSite): FormatCall | undefined {
  const method = asMethod(call.func, "format");
  if (!method) return undefined;
  const [first] = call.arguments;
  // `str.format(t, ...)` passes over the methods of a subclass, and so does `str.format_map(t, ...)`.
  const unbound = first && !first.stars && isPositional(first) && python.isBuiltin(method.value, "str") && first.value;
  const template = unbound || method.value;
  const templates = withoutNone(python.acrossModules((view) => view.valuesOf(template)));
  const isOtherClass = !unbound && !templates.every(mayBeStr);
  const isKnownStr = Boolean(unbound) || areAll(templates, isStr);
  const base = { method, arguments: call.arguments.slice(unbound ? 1 : 0), templates, isOtherClass, isKnownStr };
  const obstacle = isOtherClass ? whyNotForClass(python, template, templates) : whyNotForStr(python, templates);
  if (obstacle) return { ...base, obstacle };
  const doubt = isKnownStr
    ? (doubtAboutHandler(python, call, templates) ?? doubtAboutCutTexts(python, template, templates))
    : cannotTell(python, template, "a plain str", isStr, templates);
  return { ...base, doubt };
}

function mayBeStr(value: Value): boolean {
  return value.kind === "function" ? value.mayBeReplaced === true : ["str", "unknown", "external"].includes(value.kind);
}

function whyNotForClass(python: PythonFile, template: Expression, values: Values): string {
  const name = quoted(python.syntax.textOf(withParentheses(template)));
  if (areAll(values, isFormatter)) return `${name} is a string.Formatter, which has no format_map, so ${USE_VFORMAT}`;
  if (python.version.isPython2Only) return PYTHON_2_ONLY;
  // A str subclass may override format alone: MarkupSafe before 2.1.3 escaped only there.
  return `${name} is not a plain str, so check that its class has a format_map that does the same`;
}

function isFormatter(value: Value): boolean {
  const of = value.kind === "instance" || value.kind === "super" ? value.of : undefined;
  return of !== undefined && [of, ...mroOf(of)].some((base) => isExternal(base, "string.Formatter"));
}

const PYTHON_2_ONLY = "this file is Python 2, which has no format_map, so port it first";

function whyNotForStr({ version }: PythonFile, templates: Values): string | undefined {
  if (version.isPython2Only) return PYTHON_2_ONLY;
  if (!version.allows("format_map")) return "this code must run on Python 2.7, which has no format_map";
  return templates.some((value) => isStr(value) && value.texts.some(hasPositionalField))
    ? "the template has a positional field, which format_map cannot fill, so give the field a name"
    : undefined;
}

/** Text that is not known may have a positional field, for which the two methods raise different errors. */
function doubtAboutHandler(python: PythonFile, call: CallSite, templates: Values): string | undefined {
  if (areAll(templates, (value) => isStr(value) && !value.texts.some((text) => text.includes(GAP)))) return undefined;
  return handlerOf(python, call, "IndexError")?.node === handlerOf(python, call, "ValueError")?.node
    ? undefined
    : "for a positional field format_map raises ValueError where format raises IndexError, and a handler here tells them apart";
}

/** The texts that the evaluator had no room for may have a positional field, unless no piece has one. */
function doubtAboutCutTexts(python: PythonFile, template: Expression, templates: Values): string | undefined {
  if (!templates.some(isOverBudget)) return undefined;
  const pieces = python.acrossModules((view) => piecesOf(view, template));
  return pieces.some(({ texts, isCut }) => isCut || texts.some(hasPositionalField))
    ? "the template has too many possible texts to tell that none has a positional field"
    : undefined;
}

/** Says why `expression` is not known to be what `isWanted` accepts, as far as the evaluator knows why. */
export function cannotTell(
  python: PythonFile,
  expression: Expression,
  wanted: string,
  isWanted: (value: Value) => boolean,
  values = withoutNone(python.valuesOf(expression)),
): string {
  const doubt = `cannot tell that ${quoted(python.syntax.textOf(withParentheses(expression)))} is ${wanted}`;
  const cause = values.flatMap((value) => (isWanted(value) ? [] : (causeOf(python, expression, value) ?? [])))[0];
  return cause === undefined ? doubt : `${doubt}, because ${values.some(isWanted) ? "on some paths " : ""}${cause}`;
}

function causeOf({ syntax }: PythonFile, expression: Expression, value: Value): string | undefined {
  if (value.kind === "external") return "it is not defined here";
  if (value.kind !== "unknown") return value.via === "annotation" ? "it is known only by its annotation" : undefined;
  const origin = value.origin?.kind === "Parameter" ? value.origin.target : value.origin;
  // An operator hands on the cause of its left side, so its own text would not fit that cause.
  const isNamed = origin && ["Name", "Call", "Attribute", "Subscript"].includes(origin.kind);
  if (!isNamed || closest(origin, "Module") !== syntax.root) return `it comes from a value that ${value.because}`;
  const text = syntax.textOf(origin);
  return text === syntax.textOf(expression)
    ? `it ${value.because}`
    : `it comes from ${quoted(text)}, which ${value.because}`;
}

/** The argument, if it is a `**` argument and there is no other. */
export function soleMapping({ arguments: [first, ...others] }: Pick<CallSite, "arguments">): Argument | undefined {
  return first && isMapping(first) && others.length === 0 ? first : undefined;
}

export function toFormatMap(python: PythonFile, { method }: FormatCall, mapping: Argument): Edit[] {
  return [replace(method.attrToken, "format_map"), removeStars(python, mapping)];
}
