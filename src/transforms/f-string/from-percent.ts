import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { parsePercentTemplate, type PercentField } from "../../python/syntax/templates.js";
import type { Node } from "../../python/syntax/nodes.js";
import { areAll, isStr, type Values } from "../../python/semantics/evaluator/values.js";
import { type Edit, insert, replace } from "../editing/edit.js";
import type { Conversion, TemplateLiteral } from "./template-literal.js";

/** For a template of `%`. Fails if an f-string cannot say the same. */
export function fromPercent(python: PythonFile, literal: TemplateLiteral, site: Node): Conversion | undefined {
  const fields = parsePercentTemplate(literal.text);
  if (!fields) return undefined;
  const shortened = new Map<Edit, { edit: Edit; text: string }>();
  const conversion: Conversion = { edits: [], shortened, pieces: new Set(), variables: [], attributes: [] };
  for (const field of fields) {
    const place = literal.verbatim(field);
    const isEscape = field.type === "%";
    const suffix = isEscape ? "" : suffixFor(field, python.valuesOfName(field.name, site));
    if (!place || suffix === undefined) return undefined;
    const edit = replace(place, isEscape ? "%" : `{${field.name}${suffix}}`);
    conversion.edits.push(edit);
    if (suffix === "!s") shortened.set(edit, { edit: replace(place, `{${field.name}}`), text: `{${field.name}}` });
    if (isEscape) continue;
    conversion.variables.push(field.name);
    conversion.pieces.add(place.piece);
  }
  for (const start of literal.bracesOutside(fields)) {
    const piece = literal.pieceAt(start);
    if (!piece || !conversion.pieces.has(piece)) continue;
    const brace = literal.verbatim({ start, end: start + 1 });
    if (!brace) return undefined;
    conversion.edits.push(insert(brace.start, literal.text.charAt(start)));
  }
  return conversion;
}

/** The conversion and format spec that print these values as the field does. */
function suffixFor({ flags, width, precision, type }: PercentField, values: Values): string | undefined {
  // An annotation is not enough: working code passes 0.5 for an `int`.
  const areOf = (...types: string[]): boolean =>
    areAll(values, (value) => value.kind === "scalar" && value.via !== "annotation" && types.includes(value.type));
  const digits = precision === undefined ? "" : `.${Number(precision)}`;
  const isLeft = flags.includes("-");
  if (type === "s" || type === "r" || type === "a") {
    const spec = (width && (isLeft ? "<" : ">") + width) + digits;
    // `%s` is `str(x)`, and a bare field is `format(x)`. With a spec that raises for the `None` which a `str` may get.
    const isText = areAll(values, (value) => isStr(value) && !(spec && value.via === "annotation"));
    const conversion = type === "s" && isText ? "" : `!${type}`;
    return conversion + (spec && `:${spec}`);
  }
  // `%d` truncates a float, and `%f` turns a Decimal into a float first.
  const isInteger = "diuxXo".includes(type) && precision === undefined && areOf("int");
  if (!isInteger && !("eEfFgG".includes(type) && areOf("int", "float"))) return undefined;
  const sign = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
  const padding = width && (flags.includes("0") && !isLeft ? "0" : "") + width;
  const code = "iu".includes(type) ? "d" : type;
  return `:${width && isLeft ? "<" : ""}${sign}${flags.includes("#") ? "#" : ""}${padding}${digits}${code}`;
}
