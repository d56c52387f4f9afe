import { partsOf } from "../../python/lexical/string-literals.js";
import type { Token } from "../../python/lexical/token.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { parseFormatTemplate } from "../../python/syntax/templates.js";
import { type Edit, remove, replace } from "../editing/edit.js";
import type { Conversion, Field, Keywords, TemplateLiteral, Verbatim } from "./template-literal.js";

/** For a template of `str.format`. Fails if an f-string cannot say the same. */
export function fromFormat(python: PythonFile, literal: TemplateLiteral, keywords: Keywords): Conversion | undefined {
  const parsed = parseFormatTemplate(literal.text);
  if (!parsed) return undefined;
  const edits: Edit[] = [];
  const fields: Field[] = [];
  const withFields = new Set<Token>();
  for (const field of parsed) {
    const place = literal.verbatim(field);
    // A format spec of an f-string has no doubled braces.
    const braces = field.spec ? literal.text.slice(field.spec.start, field.spec.end).replaceAll(/[^{}]/g, "") : "";
    if (!place || braces.length !== 2 * field.nested.length) return undefined;
    withFields.add(place.piece);
    const shift = place.start - field.start;
    for (const { name, accessors, conversion, spec, nested, start } of [field, ...field.nested]) {
      const value = keywords.get(name);
      const nameStart = start + shift + 1;
      if (value) edits.push(replace({ start: nameStart, end: nameStart + name.length }, value.join(".")));
      for (const { text, start, end } of accessors.filter(({ kind }) => kind === "index")) {
        const index = indexExpression(python, place, text);
        if (index === undefined) return undefined;
        if (index !== text) edits.push(replace({ start: start + shift + 1, end: end + shift - 1 }, index));
      }
      const [variable = name, ...path] = value ?? [];
      // Any str takes `>8`.
      const isPadding = spec && /^(?:.?[<>^])?[1-9]?\d*$/.test(literal.text.slice(spec.start, spec.end));
      fields.push({
        variable,
        isKeyword: value !== undefined,
        attributes: accessors.flatMap(({ kind, text }) => (kind === "attribute" ? text : [])),
        mayRaise:
          path.length + accessors.length + nested.length > 0 || (spec !== undefined && !(conversion && isPadding)),
      });
    }
  }
  for (const start of literal.bracesOutside(parsed).filter((_, index) => index % 2 === 0)) {
    const pair = literal.verbatim({ start, end: start + 2 });
    if (!pair) return undefined;
    if (!withFields.has(pair.piece)) edits.push(remove({ start: pair.start + 1, end: pair.end }));
  }
  return { edits: [...[...withFields].map((piece) => literal.asFString(piece)), ...edits], fields, needs: [] };
}

/** `str.format` indexes with an int for digits alone, and otherwise with the text as a string. */
function indexExpression({ layout }: PythonFile, { piece }: Verbatim, text: string): string | undefined {
  if (/^\d+$/.test(text)) return BigInt(text).toString();
  if (/^\p{Nd}+$|[{}#]/u.test(text)) return undefined;
  return layout.stringAt(piece, text, partsOf(piece).quote);
}
