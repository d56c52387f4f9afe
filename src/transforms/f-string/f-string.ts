import {
  assumed,
  canFillEarly,
  hasKnownFields,
  isExactly,
  isFieldVariable,
  isOnlyFilled,
  keepsOrderOfFields,
  type Needs,
  refuted,
  type Verdict,
} from "../../python/proofs/index.js";
import { described } from "../../python/syntax/quoted.js";
import {
  fieldsFilledBy,
  fieldsNamed,
  gettextNameOf,
  literalsBehind,
  type LocalsTemplate,
  namespaceUses,
  type PythonFile,
  type Trace,
  textsIn,
} from "../../python/semantics/index.js";
import { plainPiecesOf } from "../../python/syntax/literals.js";
import type { Expression, Node, Str } from "../../python/syntax/nodes.js";
import { closest, trailingNames } from "../../python/syntax/tree.js";
import { isBareName, isPrivateName } from "../../python/language/words.js";
import { type Edit, isRefuted, replace } from "../editing/edit.js";
import { keepOnlyTemplate } from "../editing/keep-template.js";
import { problemAt, reportOtherTemplates } from "../locals-templates.js";
import { type Diagnostic, fix, defineRule, quoted, report } from "../rule.js";
import { aliasOf, inlined } from "./alias.js";
import { fromFormat } from "./from-format.js";
import { fromPercent } from "./from-percent.js";
import { type Conversion, type Field, type Keywords, TemplateLiteral } from "./template-literal.js";

export const fString = defineRule({
  name: "f-string",
  isDefault: false,
  summary: "Turn a template that is filled from locals() into f-strings.",
  explanation:
    "For .format(**locals()), .format_map(locals()) and % locals(). A template in a variable becomes f-strings where " +
    "its pieces are written. The fix is safe where nothing else reads the raw template, and no field can change " +
    "before the call. %(x)s becomes {x!s}, or {x} if plain-format is assumed. A template that stays gets a finding that says why.",
  example: {
    before: 'def pack(src, dst):\n    line = "tar cf {dst} {src}"\n    return line.format(**locals())',
    after: 'def pack(src, dst):\n    line = f"tar cf {dst} {src}"\n    return line',
  },
  hint: {
    noun: "locals() template",
    benefit: "may suit f-strings",
    since: [3, 6],
    isExact: true,
    count: (facts) => facts.templates,
  },

  mayApply: (facts) => facts.hasLocalsCall,
  check(python, { rules }) {
    // explicit-fields gets the templates that stay, and explains those that it cannot fix either.
    const hasFallback = rules.includes("explicit-fields");
    const found = namespaceUses(python).templates.flatMap((filling) => checkTemplate(python, filling, hasFallback));
    return hasFallback ? found.filter((it) => it.fix) : [...found, ...reportOtherTemplates(python)];
  },
});

/** It keeps the work for one template small. A template of more pieces gets no fix. */
const MAX_PIECES = 200;

function checkTemplate(python: PythonFile, filling: LocalsTemplate, hasFallback: boolean): Diagnostic[] {
  const stays = (reason: string): Diagnostic[] => [report(problemAt(filling.site), reason)];
  const known = hasKnownFields(python, filling);
  const obstacle = whyNotAt(python, filling) ?? known.find((it) => it.kind === "refuted")?.advice;
  if (obstacle) return stays(obstacle);
  const keywords = simpleKeywords(python, filling);
  if (!keywords) return stays("it has an argument that is no plain name for one of its fields");
  const pieces = literalsBehind(python, filling.template);
  if (pieces.literals.length > MAX_PIECES) return stays(`it is built of more than ${MAX_PIECES} pieces`);
  const tokens = pieces.literals.flatMap((literal) => literal.pieces);
  const isReadTwice = ([keyword, names]: [string, readonly string[]]): boolean =>
    names.length > 1 && tokens.flatMap((token) => fieldsNamed(token, keyword, filling.style)).length > 1;
  if ([...keywords].some(isReadTwice)) return stays("an attribute that fills two fields would be read twice");
  const alias = aliasOf(python, filling, pieces);
  const conversions = convertPieces(python, filling, pieces, keywords, alias && filling.namespace);
  if (typeof conversions === "string") return stays(conversions);
  const total = (count: (it: Conversion) => number): number =>
    [...conversions.values()].reduce((sum, it) => sum + count(it), 0);
  // `"{%(a)s}" % locals()` would become `f"{{{a}}}"`, so a template that is mostly braces is left to explicit-fields.
  if (hasFallback && total((it) => it.doubledBraces ?? 0) > total((it) => it.fields.length)) return [];

  const needs: Needs = [
    ...known,
    // Without its `.format()`, a `None` would no longer raise, and a lazy translation would stay lazy.
    isExactly(python, filling.template, "str"),
    ...[...conversions].flatMap(([literal, { fields, needs }]) => [
      ...(alias ? [] : [canFillEarly(python, fields, literal, filling.namespace, pieces)]),
      ...fields.flatMap((field) => canWrite(python, filling, field, alias ? filling.namespace : literal)),
      ...needs,
    ]),
    keepsOrderOfFields(python, (literal) => conversions.get(literal)?.fields ?? [], pieces),
    ...isOnlyFilled(python, filling, pieces, alias ? pieces.literals : [...conversions.keys()]),
  ];
  const refutation = needs.find((it) => it.kind === "refuted");
  if (refutation) return stays(refutation.advice);
  const converted = [...conversions.values()];
  if (alias) return fixesFor(filling, converted, (edits) => inlined(python, filling, alias, edits), needs);
  const removal = keepOnlyTemplate(python, filling);
  return isRefuted(removal)
    ? stays(removal.advice)
    : fixesFor(filling, converted, (edits) => [...removal, ...edits], needs);
}

function whyNotAt(python: PythonFile, { site: { parent }, isLogged }: LocalsTemplate): string | undefined {
  if (isLogged) return "logging fills it only if the record is shown, and an f-string is filled at once";
  // Tools that extract messages read the literal, and skip or refuse an f-string.
  return parent.kind === "Argument" && gettextNameOf(python, parent.parent) ? TRANSLATED : undefined;
}

const TRANSLATED = "it is translated, and an f-string cannot be";

/** The values of `root=ROOT` and `name=self.name`, if each argument is of that kind and fills a field. */
function simpleKeywords(python: PythonFile, filling: LocalsTemplate): Keywords | undefined {
  const keywords = new Map<string, readonly string[]>();
  for (const { keyword, value } of filling.extras) {
    if (keyword === undefined || !fieldsFilledBy(python, filling).names.has(keyword)) return undefined;
    let head = value;
    while (head.kind === "Attribute") head = head.value;
    if (head.kind !== "Name") return undefined;
    keywords.set(keyword, trailingNames(value));
  }
  return keywords;
}

/** The conversion of each literal that needs one, or why there is none. It is filled where it stands, or else at `place`. */
function convertPieces(
  python: PythonFile,
  { namespace, style }: LocalsTemplate,
  { literals, others }: Trace,
  keywords: Keywords,
  place: Node | undefined,
): Map<Str, Conversion> | string {
  const { scopes, syntax } = python;
  const special = style === "format" ? /[{}]/ : /%/;
  const needsFilling = (piece: Expression): boolean =>
    python.acrossModules((view) => textsIn(view, piece)).some((text) => special.test(text));
  const foreign = [...others, ...literals.filter((it) => !plainPiecesOf(syntax, it))].find(needsFilling);
  if (foreign?.kind === "Call" && gettextNameOf(python, foreign)) return TRANSLATED;
  if (foreign)
    return `the text of ${described(syntax, foreign)} needs filling, and only a plain literal can become an f-string`;

  const conversions = new Map<Str, Conversion>();
  for (const node of literals) {
    const tokens = plainPiecesOf(syntax, node);
    const literal = tokens && new TemplateLiteral(syntax, tokens);
    if (!literal || !special.test(literal.text)) continue;
    if (scopes.scopeOf(node) !== scopes.scopeOf(namespace)) return "its text is written in another scope";
    const conversion =
      style === "format"
        ? fromFormat(python, literal, keywords)
        : fromPercent(python, literal, keywords, place ?? node);
    if (!conversion) return `no f-string gives the same text as ${syntax.quote(node)}`;
    if (conversion.fields.length > 0 && !python.version.allows("f-strings")) return "f-strings need Python 3.6";
    conversions.set(node, conversion);
  }
  return conversions;
}

function canWrite(python: PythonFile, filling: LocalsTemplate, field: Field, place: Node): Verdict[] {
  const isInClass = closest(place, "ClassDef") !== undefined;
  const illegal = field.attributes.find((name) => !isBareName(name) || (isInClass && isPrivateName(name)));
  if (illegal !== undefined) return [refuted(`an f-string cannot name the attribute ${quoted(illegal)} here`)];
  return field.isKeyword ? [] : [isFieldVariable(python, filling, field.variable, place)];
}

function fixesFor(
  { site }: LocalsTemplate,
  conversions: readonly Conversion[],
  complete: (conversion: readonly Edit[]) => readonly Edit[],
  needs: Needs,
): Diagnostic[] {
  const edits = conversions.flatMap((it) => it.edits);
  if (conversions.every(({ fields }) => fields.length === 0)) {
    const needless = problemAt(site, "this template has no field, and needs no locals()");
    return [fix(needless, "Remove `locals()`", complete(edits), needs)];
  }
  const problem = problemAt(site, "this template can be an f-string");
  const exact = fix(problem, "Write an f-string", complete(edits), needs);
  const shortened = new Map(conversions.flatMap((it) => [...(it.shortened ?? [])]));
  const [first] = shortened.values();
  if (!first) return [exact];
  const formats = `${quoted(first)} calls format() where %s called str(), which differs for a few classes`;
  const short = complete(edits.map((edit) => (shortened.has(edit) ? replace(edit, shortened.get(edit) ?? "") : edit)));
  const alternative = fix(problem, "Write an f-string without `!s`", short, [
    ...needs,
    assumed("plain-format", formats),
  ]);
  return [{ ...alternative, isAlternative: true }, exact];
}
