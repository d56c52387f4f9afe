import type { Token } from "../../python/lexical/token.js";
import { assumed, type ExactType, isExactly, type Verdict } from "../../python/proofs/index.js";
import {
  isExact,
  isExternal,
  memberIn,
  mroOf,
  type PythonFile,
  type Value,
  type Values,
} from "../../python/semantics/index.js";
import { parsePercentTemplate, type PercentField } from "../../python/syntax/templates.js";
import type { Node } from "../../python/syntax/nodes.js";
import { type Edit, insert, replace } from "../editing/edit.js";
import { quoted } from "../rule.js";
import type { Conversion, Field, Keywords, TemplateLiteral } from "./template-literal.js";

const INTEGER_TYPES = "diuxXo";

/** The value that fills a field. */
interface Filler {
  readonly values: Values;
  is(type: ExactType, ...others: ExactType[]): boolean;
}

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
  const shortened = new Map<Edit, string>();
  const fields: Field[] = [];
  const withFields = new Set<Token>();
  const needs: Verdict[] = [];
  for (const field of parsed) {
    const place = literal.verbatim(field);
    if (!place) return undefined;
    if (field.type === "%") {
      edits.push(replace(place, "%"));
      continue;
    }
    const [variable = field.name, ...path] = keywords.get(field.name) ?? [];
    const filler = path.length > 0 ? ANY_VALUE : fillerOf(python, variable, node);
    const suffix = "sra".includes(field.type) ? textSuffix(field, filler) : numberSuffix(field, filler);
    if (!suffix || (INTEGER_TYPES.includes(field.type) && isDeclaredFloat(python, variable, node))) return undefined;
    const name = [variable, ...path].join(".");
    const written = `{${name}${suffix.text}}`;
    const edit = replace(place, written);
    edits.push(edit);
    if (suffix.text === "!s" && !filler.values.some(formatsItself)) shortened.set(edit, `{${name}}`);
    if (suffix.differs) needs.push(assumed("plain-type", `${quoted(written)} ${suffix.differs}`));
    const mayRaise = path.length > 0 || suffix.differs !== undefined;
    fields.push({ variable, isKeyword: keywords.has(field.name), attributes: [], mayRaise });
    withFields.add(place.piece);
  }
  let doubledBraces = 0;
  for (const start of literal.bracesOutside(parsed)) {
    const piece = literal.pieceAt(start);
    if (!piece || !withFields.has(piece)) continue;
    const brace = literal.verbatim({ start, end: start + 1 });
    if (!brace) return undefined;
    edits.push(insert(brace.start, literal.text.charAt(start)));
    doubledBraces++;
  }
  const prefixes = [...withFields].map((piece) => literal.asFString(piece));
  return { edits: [...prefixes, ...edits], shortened, fields, needs, doubledBraces };
}

const ANY_VALUE: Filler = { values: [], is: () => false };

function fillerOf(python: PythonFile, name: string, place: Node): Filler {
  return {
    values: python.acrossModules((view) => view.valuesOfName(name, place)),
    is: (...types) => isExactly(python, { name, place }, ...types).kind === "proved",
  };
}

/** `%s` is `str(x)`, and a bare field is `format(x)`. For the builtin types they are the same. */
function textSuffix({ flags, width, precision, type }: PercentField, filler: Filler): Suffix {
  const spec = (width && (flags.includes("-") ? "<" : ">") + width) + digitsOf(precision);
  // `{x:>8}` raises for `None`, which a parameter that is only annotated `str` may get. `{x!s:>8}` takes anything.
  const needsNoStr = spec ? filler.is("str") && filler.values.every(isExact) : filler.is("builtin");
  return { text: (type === "s" && needsNoStr ? "" : `!${type}`) + (spec && `:${spec}`) };
}

/** An enum with a mixed-in type, as `class Level(int, Enum)` has, formats as that type before Python 3.11. */
function formatsItself(value: Value): boolean {
  const mro = value.kind === "instance" ? mroOf(value.of) : [];
  const has = (...names: string[]): boolean => mro.some((it) => isExternal(it, ...names));
  const isMixedEnum =
    has("enum.IntEnum", "enum.IntFlag") || (has("enum.Enum", "enum.Flag") && has("str", "int", "float"));
  return isMixedEnum || memberIn(mro, "__format__") !== undefined;
}

function numberSuffix({ flags, width, precision, type }: PercentField, filler: Filler): Suffix | undefined {
  const isInteger = INTEGER_TYPES.includes(type);
  if (isInteger ? precision !== undefined : !"eEfFgG".includes(type)) return undefined;
  const isKnown = isInteger ? filler.is("int") : filler.is("int", "float");
  // `n / 2` gives a `number`.
  const mayBeFloat = filler.values.some(
    (it) => it.kind === "scalar" && (it.type === "float" || (it.type === "number" && isExact(it))),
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
