import type { Span } from "../text/span.js";

const BRACE = /[{}]/g;
const NAME_END = /[.[!:{}]/g;
const INDEX_END = /]/g;

/** A replacement field of `str.format`. Its span, braces included, indexes the template. */
export interface FormatField extends Span {
  /** Empty or digits for a positional field. */
  readonly name: string;
  readonly accessors: readonly Accessor[];
  readonly conversion: string | undefined;
  readonly spec: Span | undefined;
  /** The fields inside the spec. */
  readonly nested: readonly FormatField[];
}

/** `.text` or `[text]`. */
export interface Accessor extends Span {
  readonly kind: "attribute" | "index";
  readonly text: string;
}

/** The fields of a `str.format` template, or `undefined` if `str.format` would reject it. */
export function parseFormatTemplate(template: string): FormatField[] | undefined {
  return parseFields(template, { start: 0, end: template.length }, false);
}

export function hasPositionalField(template: string): boolean {
  // Most templates have a letter after each brace, and need no parsing.
  if (!/\{[^a-zA-Z_]/.test(template)) return false;
  return allFormatFields(template).some(({ name }) => isPosition(name));
}

/** The keys that `str.format` looks up, or none if it would reject the template. */
export function formatFieldNames(template: string): string[] {
  return allFormatFields(template)
    .map(({ name }) => name)
    .filter((name) => !isPosition(name));
}

/** With the fields inside their specs, as in `{size:{width}}`. None if `str.format` would reject the template. */
export function allFormatFields(template: string): FormatField[] {
  const fields: FormatField[] = [];
  for (const field of parseFormatTemplate(template) ?? []) fields.push(field, ...field.nested);
  return fields;
}

function isPosition(name: string): boolean {
  return /^\p{Nd}*$/u.test(name);
}

export interface ImpossibleField {
  readonly field: string;
  /** `{reply.getcode()}` looks for an attribute `getcode()`, and `{row["id"]}` for a key with quotes. */
  readonly fault: "code" | "quotes";
}

/** The fields that are written as in an f-string, in a way that `str.format` reads as something else. */
export function impossibleFields(template: string): ImpossibleField[] {
  if (!/[.[]/.test(template)) return [];
  return (parseFormatTemplate(template) ?? []).flatMap(({ accessors, start, end }): ImpossibleField[] => {
    const field = template.slice(start, end);
    if (accessors.some(({ kind, text }) => kind === "attribute" && /[( ]/.test(text)))
      return [{ field, fault: "code" }];
    return accessors.some(({ text }) => /^(["']).*\1$/.test(text)) ? [{ field, fault: "quotes" }] : [];
  });
}

/** The keys that `string.Template` looks up. The pattern is its own: `$$`, `$name` or `${name}`. */
export function dollarFieldNames(template: string): string[] {
  const found = template.matchAll(/\$(?:\$|([_a-z][\w\uffff]*)|\{([_a-z]\w*)\})/gi);
  return [...found].flatMap(([, bare, braced]) => bare ?? braced ?? []);
}

/** What is left of a `str.format` template once it is filled, with `gap` for each field. */
export function withoutFormatFields(template: string, gap: string): string {
  const fields = parseFormatTemplate(template);
  if (!fields) return gap;
  const starts = [0, ...fields.map(({ end }) => end)];
  const texts = starts.map((start, index) => template.slice(start, fields[index]?.start));
  return texts.map((text) => text.replaceAll("{{", "{").replaceAll("}}", "}")).join(gap);
}

function parseFields(template: string, { start, end }: Span, isSpec: boolean): FormatField[] | undefined {
  const fields: FormatField[] = [];
  for (let at = start; at < end;) {
    at = skipTo(BRACE, template, at, end);
    if (at >= end) break;
    const char = template[at];
    if (template[at + 1] === char && at + 1 < end) at += 2;
    else {
      const field = char === "{" ? parseField(template, at, end, isSpec) : undefined;
      if (!field) return undefined;
      fields.push(field);
      at = field.end;
    }
  }
  return fields;
}

function parseField(template: string, start: number, limit: number, isNested: boolean): FormatField | undefined {
  let at = skipTo(NAME_END, template, start + 1, limit);
  const name = template.slice(start + 1, at);
  const accessors: Accessor[] = [];
  while (template[at] === "." || template[at] === "[") {
    const kind = template[at] === "." ? "attribute" : "index";
    const textEnd = skipTo(kind === "index" ? INDEX_END : NAME_END, template, at + 1, limit);
    const end = kind === "index" ? textEnd + 1 : textEnd;
    if (textEnd === at + 1 || end >= limit) return undefined;
    accessors.push({ kind, text: template.slice(at + 1, textEnd), start: at, end });
    at = end;
  }
  const conversion = template[at] === "!" ? template.charAt(at + 1) : undefined;
  if (conversion !== undefined && !["r", "s", "a"].includes(conversion)) return undefined;
  if (conversion) at += 2;

  const spec = template[at] === ":" ? { start: at + 1, end: closingBrace(template, at, limit) } : undefined;
  if (spec && isNested && template.slice(spec.start, spec.end).includes("{")) return undefined;
  const nested = spec ? parseFields(template, spec, true) : [];
  at = spec?.end ?? at;
  if (!nested || at >= limit || template[at] !== "}") return undefined;
  return { start, end: at + 1, name, accessors, conversion, spec, nested };
}

/** The offset of the next such character, or `limit`. */
function skipTo(character: RegExp, template: string, from: number, limit: number): number {
  character.lastIndex = from;
  return character.test(template) ? Math.min(character.lastIndex - 1, limit) : limit;
}

function closingBrace(template: string, from: number, limit: number): number {
  let depth = 1;
  for (let at = from; at < limit; at++) {
    if (template[at] === "{") depth++;
    else if (template[at] === "}" && --depth === 0) return at;
  }
  return limit;
}

/** `%(name)flags width.precision type`. `%%` has an empty name and the type `%`. */
export interface PercentField extends Span {
  readonly name: string;
  readonly flags: string;
  readonly width: string;
  readonly precision: string | undefined;
  readonly type: string;
}

const PERCENT_FIELD = /%(?:%|\(([^)]+)\)([-+ #0]*)(\d*)(?:(\.+)(\d*))?([^]?))?/g;
// Any conversion, valid or not. `%%` is one, and a `(` that is never closed takes the rest.
const CONVERSION = /%(?:\(([^)]*)\)|\([^]*)?[-+ #\d.*hlL]*([^]?)/g;

/** The fields of a `%` template, or `undefined` unless each is `%%` or has a name and a fixed width. */
export function parsePercentTemplate(template: string): PercentField[] | undefined {
  const fields: PercentField[] = [];
  for (const match of template.matchAll(PERCENT_FIELD)) {
    const [written, name = "", flags = "", width = "", dots = "", precision, type = "%"] = match;
    if (type === "" || dots.length > 1 || (type === "%" && written !== "%%")) return undefined;
    fields.push({ start: match.index, end: match.index + written.length, name, flags, width, precision, type });
  }
  return fields;
}

/** The keys that `%` looks up, less those with parentheses of their own. */
export function percentFieldNames(template: string): string[] {
  return [...template.matchAll(CONVERSION)].flatMap(([, name]) =>
    name === undefined || name.includes("(") ? [] : name,
  );
}

/** What is left of a `%` template once it is filled, with `gap` for each field. */
export function withoutPercentFields(template: string, gap: string): string {
  return template.replaceAll(CONVERSION, (_written, _name, type) => (type === "%" ? "%" : gap));
}
