// Signs that a key was meant, so that to drop it would turn a loud error into silence.
import { isPositional } from "../../python/lexical/item-lists.js";
import {
  handlesTypeError,
  hasTooManyGuesses,
  isMappingClass,
  isPartial,
  isStr,
  type Key,
  type PythonFile,
  signaturesOf,
  type Value,
} from "../../python/semantics/index.js";
import type { CallSite, Node } from "../../python/syntax/nodes.js";
import { parseFormatTemplate } from "../../python/syntax/templates.js";
import { storeInto } from "../../python/syntax/tree.js";
import { BUILTIN_NAMES } from "../../python/words.js";
import { formatCall } from "../editing/format-call.js";
import { type Diagnostic, asUnsafe } from "../rule.js";

export const POSITIONAL_ADVICE = "a keyword cannot fill the template's positional field, so pass the value by position";

export const NOTHING_LEFT = "removal may leave the callee nothing of this mapping, so it was probably meant";

/** Of the template that a call of `format` fills. */
interface Fields {
  readonly names: ReadonlySet<string>;
  /** The numbers of the positional fields that get no argument. */
  readonly unfilled: ReadonlySet<number>;
}

/** Cached, since each key of a call asks for the fields. */
const fieldsByCall = new WeakMap<CallSite, Fields>();

/** The name, if the key is one whose quotes were probably forgotten. */
export function unquotedName(python: PythonFile, call: CallSite, { node }: Key): string | undefined {
  const value = valueUnder(node);
  const bindings = python.scopes.variableOf(node)?.bindings ?? [];
  const isLoopVariable = bindings.some(({ by }) => by.kind === "For" || by.kind === "Generator");
  if (node.kind !== "Name" || !value || isLoopVariable) return undefined;
  const isLikely =
    (value.kind === "Name" && value.id === node.id) ||
    (BUILTIN_NAMES.has(node.id) && python.isBuiltin(node, node.id)) ||
    python.acrossModules((view) => signaturesOf(view, call)).some(({ keywords }) => keywords.has(node.id)) ||
    fieldsOf(python, call).names.has(node.id);
  return isLikely ? node.id : undefined;
}

/** The `value` of `{key: value}` and of `mapping[key] = value`. */
function valueUnder(key: Node): Node | undefined {
  const { parent } = key;
  if (parent?.kind === "Entry") return parent.key === key ? parent.value : undefined;
  const store = parent?.kind === "Subscript" ? storeInto(parent) : undefined;
  return store?.kind === "Assign" ? store.value : undefined;
}

/** Whether the key is the number of a field such as `{0}` that no argument fills. */
export function fillsPositionalField(python: PythonFile, call: CallSite, { values }: Key): boolean {
  const { unfilled } = fieldsOf(python, call);
  return values.some(
    (value) =>
      value.kind === "scalar" &&
      (value.type === "int" || value.type === "number") &&
      (value.literal === undefined ? unfilled.size > 0 : unfilled.has(Number(value.literal))),
  );
}

function fieldsOf(python: PythonFile, call: CallSite): Fields {
  let fields = fieldsByCall.get(call);
  if (!fields) fieldsByCall.set(call, (fields = readFields(python, call)));
  return fields;
}

function readFields(python: PythonFile, call: CallSite): Fields {
  const format = formatCall(python, call);
  const texts = (format?.templates ?? []).filter(isStr).flatMap(({ texts }) => texts);
  const names = texts
    .flatMap((text) => parseFormatTemplate(text) ?? [])
    .flatMap((field) => [field, ...field.nested])
    .map(({ name }) => name);
  const automatic = names.filter((name) => name === "").map((_, index) => index);
  const numbers = [...automatic, ...names.filter((name) => name !== "").map(Number)];
  const given = (format ?? call).arguments.filter((argument) => isPositional(argument) && !argument.stars).length;
  return { names: new Set(names), unfilled: new Set(numbers.filter((number) => number >= given)) };
}

/** Makes each fix unsafe if a handler around the call names TypeError. */
export function underHandlers(python: PythonFile, call: CallSite, found: readonly Diagnostic[]): Diagnostic[] {
  const doubt = "a handler around the call names TypeError, so the program may count on the error";
  return found.map((it) => (it.fix?.guesses.length === 0 && handlesTypeError(python, call) ? asUnsafe(it, doubt) : it));
}

export function isStrFormat(python: PythonFile, call: CallSite): boolean {
  return formatCall(python, call)?.isOtherClass === false;
}

/** Why this callee may want any key that it is given. */
export function calleeDoubt(python: PythonFile, { func }: CallSite): string | undefined {
  if (isPartial(python, func)) return "partial hands it on to a callee that may take it as data";
  if (func && hasTooManyGuesses(python, func)) return "the callee has too many possible values to rule out a dict";
  return func && isMappingClass(python, func) ? "the callee is a mapping class, whose keys are its data" : undefined;
}

/** Whether the callee is a method or is imported. Such a call is seldom written to pass nothing. */
export function isMethodOrImport(python: PythonFile, call: CallSite): boolean {
  const { func } = call;
  if (!func || isStrFormat(python, call)) return false;
  const isElsewhere = (value: Value): boolean => {
    if (value.kind === "external") return value.name.includes(".") || python.scopes.starImports.length > 0;
    if (value.kind === "function" && value.isBound) return true;
    if (value.kind === "function" || value.kind === "class") return value.file !== python;
    return value.kind === "unknown" && (value.origin?.kind === "Attribute" || value.origin?.kind === "ImportFrom");
  };
  const isImported = python.scopes.variableOf(func)?.bindings.some(({ by }) => by.kind === "Alias") === true;
  return func.kind === "Attribute" || isImported || python.valuesOf(func).some(isElsewhere);
}
