import type { Token } from "../../python/lexical/token.js";
import { areAll, isNone, isStr, type PythonFile, type Value, type Values } from "../../python/semantics/index.js";
import { parsePercentTemplate, type PercentField } from "../../python/syntax/templates.js";
import type { Node } from "../../python/syntax/nodes.js";
import { type Edit, insert, replace } from "../editing/edit.js";
import { quoted } from "../rule.js";
import type { Conversion, Field, Keywords, TemplateLiteral } from "./template-literal.js";

/** What follows the name in an f-string's field, and the values for which it differs from the `%` field. */
interface Suffix {
  readonly text: string;
  readonly differs?: string;
}

/** For a template of `%`, which is written at `node`. Fails if an f-string cannot say the same. */
export function fromPercent(
  python: PythonFile,
  literal: TemplateLiteral,
  keywords: Keywords,
  node: Node,
): Conversion | undefined {
  const parsed = parsePercentTemplate(literal.text);
  if (!parsed) return undefined;
  const edits: Edit[] = [];
  const shortened = new Map<Edit, { edit: Edit; text: string }>();
  const fields: Field[] = [];
  const withFields = new Set<Token>();
  let doubt: string | undefined;
  for (const field of parsed) {
    const place = literal.verbatim(field);
    if (!place) return undefined;
    if (field.type === "%") {
      edits.push(replace(place, "%"));
      continue;
    }
    const [variable = field.name, ...path] = keywords.get(field.name) ?? [];
    const values = path.length > 0 ? [] : python.acrossModules((view) => view.valuesOfName(variable, node));
    const suffix = "sra".includes(field.type) ? textSuffix(field, values) : numberSuffix(field, values);
    if (!suffix || ("diuxXo".includes(field.type) && isDeclaredFloat(python, variable, node))) return undefined;
    const name = [variable, ...path].join(".");
    const written = `{${name}${suffix.text}}`;
    const edit = replace(place, written);
    edits.push(edit);
    if (suffix.text === "!s") shortened.set(edit, { edit: replace(place, `{${name}}`), text: `{${name}}` });
    if (suffix.differs) doubt ??= `${quoted(written)} ${suffix.differs}`;
    fields.push({ variable, isKeyword: keywords.has(field.name), attributes: [], mayRaise: path.length > 0 });
    withFields.add(place.piece);
  }
  for (const start of literal.bracesOutside(parsed)) {
    const piece = literal.pieceAt(start);
    if (!piece || !withFields.has(piece)) continue;
    const brace = literal.verbatim({ start, end: start + 1 });
    if (!brace) return undefined;
    edits.push(insert(brace.start, literal.text.charAt(start)));
  }
  return { edits: [...[...withFields].map((piece) => literal.asFString(piece)), ...edits], shortened, fields, doubt };
}

/** `%s` is `str(x)`, and a bare field is `format(x)`. */
function textSuffix({ flags, width, precision, type }: PercentField, values: Values): Suffix {
  const spec = (width && (flags.includes("-") ? "<" : ">") + width) + digitsOf(precision);
  // Only a `str` takes this spec, and a parameter annotated `str` may get `None`.
  const needsNoStr = (value: Value): boolean => (spec ? isStr(value) && value.via !== "annotation" : isBuiltin(value));
  const conversion = type === "s" && areAll(values, needsNoStr) ? "" : `!${type}`;
  return { text: conversion + (spec && `:${spec}`) };
}

/** For these, `format(x)` is `str(x)`. A parameter annotated `int` may get an enum, for which it is not. */
function isBuiltin(value: Value): boolean {
  if (value.kind === "scalar") return value.via !== "annotation" || isNone(value);
  return value.kind === "str" || value.kind === "dict" || value.kind === "sequence";
}

function numberSuffix({ flags, width, precision, type }: PercentField, values: Values): Suffix | undefined {
  const isInteger = "diuxXo".includes(type);
  if (isInteger ? precision !== undefined : !"eEfFgG".includes(type)) return undefined;
  const types: readonly string[] = isInteger ? ["int", "bool"] : ["int", "bool", "float"];
  // An annotation is not enough: working code passes 0.5 for an `int`.
  const isKnown = areAll(values, (it) => it.kind === "scalar" && it.via !== "annotation" && types.includes(it.type));
  // `n / 2` gives a `number`.
  const mayBeFloat = values.some(
    (it) => it.kind === "scalar" && (it.type === "float" || (it.type === "number" && it.via !== "annotation")),
  );
  if (isInteger && mayBeFloat) return undefined;

  const isLeft = flags.includes("-");
  const sign = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  const padding = width && (flags.includes("0") && !isLeft ? "0" : "") + width;
  const code = "iu".includes(type) ? "d" : type;
  const text = `:${width && isLeft ? "<" : ""}${sign}${flags.includes("#") ? "#" : ""}${padding}${digitsOf(precision)}${code}`;
  const differs = isInteger
    ? `takes only an int, where %${type} truncates a float`
    : `lets a class such as Decimal format itself, where %${type} makes it a float`;
  return isKnown ? { text } : { text, differs };
}

/** The evaluator takes `int` and `float` annotations alike, as some number. */
function isDeclaredFloat(python: PythonFile, name: string, place: Node): boolean {
  const { bindings } = python.definitionsOfName(name, place);
  return bindings.some(({ by }) => by.kind === "Parameter" && python.isBuiltin(by.annotation, "float"));
}

function digitsOf(precision: string | undefined): string {
  return precision === undefined ? "" : `.${Number(precision)}`;
}
