import { partsOf } from "../../python/lexical/string-literals.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { parseFormatTemplate } from "../../python/syntax/templates.js";
import { replace } from "../editing/edit.js";
import type { Conversion, TemplateLiteral, Verbatim } from "./template-literal.js";

/** For a template of `str.format`. Fails if an f-string cannot say the same. */
export function fromFormat(python: PythonFile, literal: TemplateLiteral): Conversion | undefined {
  const fields = parseFormatTemplate(literal.text);
  if (!fields) return undefined;
  const conversion: Conversion = { edits: [], pieces: new Set(), variables: [], attributes: [] };

  const braces = literal.bracesOutside(fields);
  for (const start of braces.filter((_, index) => index % 2 === 0)) {
    const pair = literal.verbatim({ start, end: start + 2 });
    if (!pair) return undefined;
    conversion.pieces.add(pair.piece);
  }
  for (const field of fields) {
    const place = literal.verbatim(field);
    // A format spec of an f-string has no doubled braces.
    const spec = field.spec && literal.text.slice(field.spec.start, field.spec.end);
    if (!place || (spec && [...spec].filter((char) => char === "{" || char === "}").length !== 2 * field.nested.length))
      return undefined;
    conversion.pieces.add(place.piece);
    for (const { name, accessors } of [field, ...field.nested]) {
      conversion.variables.push(name);
      for (const { kind, text, start, end } of accessors) {
        const index = kind === "index" ? indexExpression(python, place, text) : text;
        const shift = place.start - field.start;
        if (index === undefined) return undefined;
        if (kind === "attribute") conversion.attributes.push(text);
        else if (index !== text)
          conversion.edits.push(replace({ start: start + shift + 1, end: end + shift - 1 }, index));
      }
    }
  }
  return conversion;
}

/** `str.format` indexes with an int for digits alone, and otherwise with the text as a string. */
function indexExpression({ layout }: PythonFile, { piece }: Verbatim, text: string): string | undefined {
  if (/^\d+$/.test(text)) return BigInt(text).toString();
  if (/^\p{Nd}+$|[{}#]/u.test(text)) return undefined;
  return layout.stringAt(piece, text, partsOf(piece).quote);
}
