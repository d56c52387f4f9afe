// The fields of a template that is filled from `locals()`, read from its value and from the pieces that it is built of.
import { onlyItem } from "../../../util/collections.js";
import { isSinglePositional } from "../../lexical/item-lists.js";
import { valueOf } from "../../lexical/string-literals.js";
import { plainPiecesOf, stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import {
  dollarFieldNames,
  formatFieldNames,
  type ImpossibleField,
  impossibleFields,
  parseFormatTemplate,
  parsePercentTemplate,
  percentFieldNames,
} from "../../syntax/templates.js";
import { asMethod, closest, isSequence } from "../../syntax/tree.js";
import { bindingOf } from "../binding/bindings.js";
import { boundValues } from "../evaluator/assignments.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { classifyUse } from "../evaluator/uses.js";
import { areAll, GAP, isExternal, isNone, isOverBudget, isStr, type Values, withoutNone } from "../evaluator/values.js";
import { gettextNameOf } from "./gettext.js";
import { type LocalsTemplate, namespaceUses } from "./namespace-uses.js";
import { literalsBehind, traceBack } from "../evaluator/trace.js";

/** `dollar` is that of `string.Template`. */
export type Style = LocalsTemplate["style"] | "dollar";

const FIELD_NAMES = { format: formatFieldNames, percent: percentFieldNames, dollar: dollarFieldNames };

/** A variable that is assigned more often is not taken apart, and counts as one unknown piece. */
const MAX_BINDINGS = 200;

export interface TemplateFields {
  /** Each name that the template looks up, in the order of the source, and whether it does so on every path. */
  readonly names: ReadonlyMap<string, boolean>;
  /** A piece whose text is not fully known, and so may have more fields. */
  readonly unknown: ast.Expression | undefined;
  /** Whether all the fields may be in that piece: none is known, or on some path it is the whole template. */
  readonly isOpaque: boolean;
  /** False for a stray brace, and for a `%s` without a name, which prints the whole mapping. */
  readonly isWellFormed: boolean;
}

/** A part of a template. Its text is one of `texts`. */
export interface Piece {
  readonly node: ast.Expression;
  readonly texts: readonly string[];
  /** Whether the template has it on every path. */
  readonly isCertain: boolean;
  /** Whether a budget left some of its texts out. */
  readonly isCut?: boolean;
}

/** As `fieldsOf`, with the text followed into other modules. */
export function fieldsFilledBy(python: PythonFile, filling: LocalsTemplate): TemplateFields {
  return python.derived(filling, readFields);
}

function readFields(python: PythonFile, { template, style }: LocalsTemplate): TemplateFields {
  return python.acrossModules((view) => fieldsOf(view, template, style));
}

/** The keys that code reads from this call of `locals()` or `globals()`, and whether it can read no other. */
export function keysReadFrom(python: PythonFile, call: ast.Call): { keys: string[]; areAll: boolean } {
  const filling = python.derived(undefined, templatesByNamespace).get(call);
  if (filling) {
    const { names, unknown, isWellFormed } = fieldsFilledBy(python, filling);
    return { keys: [...names.keys()], areAll: isWellFormed && !unknown && !filling.isStored };
  }
  const use = classifyUse(python, call);
  const key = use.kind === "read" || use.kind === "store" ? stringValue(python.syntax, use.key) : undefined;
  return { keys: key === undefined ? [] : [key], areAll: key !== undefined };
}

function templatesByNamespace(python: PythonFile): ReadonlyMap<ast.Call, LocalsTemplate> {
  return new Map(namespaceUses(python).templates.map((it) => [it.namespace, it]));
}

export function fieldsOf(python: PythonFile, template: ast.Expression, style: Style): TemplateFields {
  const texts = textsOf(python.valuesOf(template));
  const names = fieldsOfTexts(texts, style);
  const parses = (text: string): boolean =>
    style === "dollar" || (style === "format" ? parseFormatTemplate(text) : parsePercentTemplate(text)) !== undefined;
  if (!texts.some(hasGap)) return { names, unknown: undefined, isOpaque: false, isWellFormed: texts.every(parses) };

  const pieces = piecesOf(python, template);
  // `"{" + "{x}" + "}"` has no field, so a piece counts only if each can be read by itself.
  const isWellFormed = pieces.every((piece) => piece.texts.every(parses));
  for (const piece of isWellFormed ? pieces : []) {
    for (const [name, isCertain] of fieldsOfTexts(piece.texts, style)) {
      names.set(name, names.get(name) === true || (isCertain && piece.isCertain));
    }
  }
  const unknown = pieces.filter((piece) => piece.texts.some(hasGap));
  const blank = unknown.filter((piece) => fieldsOfTexts(piece.texts, style).size === 0).map(({ node }) => node);
  // Whoever made `f"{name}" % locals()` an f-string forgot to take the `%` away.
  const isOpaque =
    template.kind !== "Str" && blank.length > 0 && (names.size === 0 || mayBeOneOf(python, template, new Set(blank)));
  return { names, unknown: blank[0] ?? unknown[0]?.node, isOpaque, isWellFormed };
}

/** The fields that raise whatever the variables hold. */
export function impossibleFieldsOf(python: PythonFile, template: ast.Expression, style: Style): ImpossibleField[] {
  const texts = style === "format" ? textsOf(python.valuesOf(template)) : [];
  const found = texts.flatMap(impossibleFields).filter(({ field }) => !hasGap(field));
  return [...new Map(found.map((it) => [it.field, it])).values()];
}

/** The fields of a value, each with whether all of its texts have it. */
export function fieldsOfValues(values: Values, style: Style): Map<string, boolean> {
  return fieldsOfTexts(textsOf(values), style);
}

function fieldsOfTexts(texts: readonly string[], style: Style): Map<string, boolean> {
  const counts = new Map<string, number>();
  for (const text of texts) {
    for (const name of new Set(FIELD_NAMES[style](text))) {
      if (!hasGap(name)) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return new Map([...counts].map(([name, count]) => [name, count === texts.length]));
}

function textsOf(values: Values): string[] {
  const texts = withoutNone(values).flatMap((value) => (isStr(value) ? value.texts : GAP));
  return texts.length > 0 ? texts : [GAP];
}

function hasGap(text: string): boolean {
  return text.includes(GAP);
}

/** The texts that a piece of `literalsBehind` puts into its string. */
export function textsIn(python: PythonFile, piece: ast.Expression): readonly string[] {
  const pieces = partsOfCall(python, piece)?.flatMap((part) => piecesOf(python, part)) ?? [textsOfPiece(python, piece)];
  return pieces.flatMap(({ texts }) => texts);
}

/** The literals behind a string, also through the calls that keep its fields, and what else it is built of. */
export function piecesOf(python: PythonFile, string: ast.Expression): Piece[] {
  const pieces: Piece[] = [];
  // Each expression, and whether it is on every path.
  const pending = new Map([[string, true]]);
  for (const [expression, isOnEveryPath] of pending) {
    if ((python.scopes.variableOf(expression)?.bindings.length ?? 0) > MAX_BINDINGS) {
      pieces.push({ node: expression, texts: [GAP], isCertain: false, isCut: true });
      continue;
    }
    const { literals, others, uses, mayBeUnbound, mayComeFromOutside } = literalsBehind(python, expression);
    const forks = uses.some((use) => closest(use, "IfExp") ?? python.definitionsReaching(use).bindings.length > 1);
    for (const node of [...literals, ...others]) {
      const isCertain = isOnEveryPath && !forks && !closest(node, "IfExp");
      const parts = partsOfCall(python, node);
      for (const part of parts ?? []) if (!pending.has(part)) pending.set(part, isCertain && parts?.length === 1);
      if (!parts) pieces.push({ node, ...textsOfPiece(python, node), isCertain });
    }
    // No binding shows the `t` that `from texts import *` brings, or the global that `class A: t = t + "x"` reads.
    for (const node of mayBeUnbound || mayComeFromOutside ? uses : []) {
      const isLocal = python.scopes.variableOf(node)?.scope.kind === "FunctionDef";
      if (!isLocal && !areAll(withoutNone(python.valuesOf(node)), isStr))
        pieces.push({ node, texts: [GAP], isCertain: false });
    }
  }
  return pieces.sort((a, b) => a.node.start - b.node.start);
}

function textsOfPiece(python: PythonFile, node: ast.Expression): Pick<Piece, "texts" | "isCut"> {
  const tokens = plainPiecesOf(python.syntax, node);
  if (tokens) return { texts: [valueOf(tokens)] };
  const binding = node.kind === "Name" ? bindingOf(node) : undefined;
  const values = binding ? boundValues(python, binding) : python.valuesOf(node);
  // `template = None` fills nothing.
  return { texts: areAll(values, isNone) ? [] : textsOf(values), isCut: values.some(isOverBudget) };
}

/** The strings whose fields the result of a call has: `_(t)`, `dedent(t)`, `t.strip()` and `" ".join([a, b])`. */
export function partsOfCall(python: PythonFile, call: ast.Expression): ast.Expression[] | undefined {
  if (call.kind !== "Call" || !call.arguments.every(isSinglePositional)) return undefined;
  const values = call.arguments.map(({ value }) => value);
  const only = onlyItem(values);
  const gettext = gettextNameOf(python, call);
  // `ngettext(singular, plural, n)` has two messages, and that of `pgettext(context, message)` comes last.
  if (gettext && values.length > 2 && /np?gettext/.test(gettext)) return values.slice(-3, -1);
  if (gettext) return values.length > 0 ? values.slice(-1) : undefined;
  const stripping = asMethod(call.func, "strip", "lstrip", "rstrip");
  const stripped = only && stringValue(python.syntax, only);
  if (stripping) return values.length === 0 || stripped?.trim() === "" ? [stripping.value] : undefined;
  const joining = asMethod(call.func, "join");
  if (only && joining?.value.kind === "Str") {
    const items = itemsOfList(python, only);
    return items && [joining.value, ...items];
  }
  const dedents =
    only && areAll(python.valuesOf(call.func), (it) => isExternal(it, "textwrap.dedent", "inspect.cleandoc"));
  return dedents ? [only] : undefined;
}

/** The items of a list that is built only with displays, `+`, `+=`, `append` and `extend`, and handed to no other code. */
function itemsOfList(python: PythonFile, list: ast.Expression): ast.Expression[] | undefined {
  const { scopes } = python;
  const { literals, others, uses, bindings, mayComeFromOutside } = literalsBehind(python, list);
  const displays = [...others];
  const items: ast.Expression[] = [];
  for (const variable of new Set(uses.map((use) => scopes.variableOf(use)))) {
    for (const use of variable ? scopes.usesOf(variable) : []) {
      const isSameList = python.definitionsReaching(use).bindings.some((binding) => bindings.includes(binding));
      if (!isSameList || uses.includes(use)) continue;
      const method = asMethod(use.parent, "append", "extend");
      const added = method?.parent.kind === "Call" ? method.parent.arguments[0]?.value : undefined;
      if (!added || use.start > list.start) return undefined;
      (method?.attr === "append" ? items : displays).push(added);
    }
  }
  if (literals.length > 0 || mayComeFromOutside || !displays.every(isSequence)) return undefined;
  return [...displays.flatMap(({ elts }) => elts), ...items];
}

/** Whether on some path the string is just one of `pieces`, as in `if t is None: t = "{x}"` for a parameter `t`. */
function mayBeOneOf(python: PythonFile, string: ast.Expression, pieces: ReadonlySet<ast.Expression>): boolean {
  if (pieces.has(string)) return true;
  const { literals, others, uses } = traceBack(python, string, (node) => {
    if (node.kind === "AugAssign") return node.op === "+" ? [] : undefined;
    const parts = partsOfCall(python, node);
    return parts?.length === 1 ? parts : undefined;
  });
  return [...literals, ...others, ...uses].some((whole) => pieces.has(whole));
}
