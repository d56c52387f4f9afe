import {
  areAll,
  fieldsNamed,
  gettextNameOf,
  isStr,
  literalsBehind,
  type LocalsTemplate,
  type PythonFile,
  type StringPieces,
  textsIn,
} from "../../python/semantics/index.js";
import { plainPiecesOf } from "../../python/syntax/literals.js";
import type { Expression, Str } from "../../python/syntax/nodes.js";
import { closest } from "../../python/syntax/tree.js";
import { isBareName, isPrivateName } from "../../python/words.js";
import type { Edit } from "../editing/edit.js";
import { keepOnlyTemplate } from "../editing/keep-template.js";
import { combined, LocalsTemplates, problemAt, type Verdict } from "../locals-templates.js";
import { type Diagnostic, fix, defineRule, quoted, report } from "../rule.js";
import { judgeEarlyFilling } from "./early-filling.js";
import { fromFormat } from "./from-format.js";
import { fromPercent } from "./from-percent.js";
import { RawReaders } from "./raw-readers.js";
import { type Conversion, type Field, type Keywords, TemplateLiteral } from "./template-literal.js";

export const fString = defineRule({
  name: "f-string",
  isDefault: false,
  summary: "Turn a template that is filled from locals() into f-strings.",
  explanation:
    "For .format(**locals()), .format_map(locals()) and % locals(). A template in a variable becomes f-strings where " +
    "its pieces are written. The fix is safe where nothing else reads the raw template, and no field can change " +
    "before the call. %(x)s becomes {x!s}, or as an unsafe fix {x}. A template that stays gets a finding that says why.",
  example: {
    before: 'def pack(src, dst):\n    line = "tar cf {dst} {src}"\n    return line.format(**locals())',
    after: 'def pack(src, dst):\n    line = f"tar cf {dst} {src}"\n    return line',
  },
  hint: { noun: "locals() template", benefit: "may suit f-strings", since: [3, 6], count: (facts) => facts.templates },

  mayApply: (facts) => facts.hasLocalsCall,
  check(python, { rules }) {
    const file = new LocalsTemplates(python);
    const readers = new RawReaders(file);
    const found = file.uses.templates.flatMap((filling) => checkTemplate(file, readers, filling));
    // explicit-fields gets the templates that stay, and explains those that it cannot fix either.
    return rules.includes("explicit-fields") ? found.filter((it) => it.fix) : [...found, ...file.reportOthers()];
  },
});

/** It keeps the work for one template small. A template of more pieces gets no fix. */
const MAX_PIECES = 200;

function checkTemplate(file: LocalsTemplates, readers: RawReaders, filling: LocalsTemplate): Diagnostic[] {
  const { python } = file;
  const stays = (reason: string): Diagnostic[] => [report(problemAt(filling.site), reason)];
  const whole = combined([judgeSite(python, filling), file.judgeTemplate(filling)]);
  if (whole.obstacle) return stays(whole.obstacle);
  const keywords = simpleKeywords(file, filling);
  if (!keywords) return stays("it has an argument that is no plain name for one of its fields");
  const pieces = literalsBehind(python, filling.template);
  if (pieces.literals.length > MAX_PIECES) return stays(`it is built of more than ${MAX_PIECES} pieces`);
  const tokens = pieces.literals.flatMap((literal) => literal.pieces);
  const isReadTwice = ([keyword, names]: [string, readonly string[]]): boolean =>
    names.length > 1 && tokens.flatMap((token) => fieldsNamed(token, keyword, filling.style)).length > 1;
  if ([...keywords].some(isReadTwice)) return stays("an attribute that fills two fields would be read twice");
  const conversions = convertPieces(python, filling, pieces, keywords);
  if (typeof conversions === "string") return stays(conversions);

  const { obstacle, doubt } = combined([
    whole.doubt ? whole : judgeType(python, filling.template),
    ...[...conversions].flatMap(([literal, conversion]) => [
      judgeEarlyFilling(python, filling, pieces, literal, conversion.fields),
      ...conversion.fields.map((field) => judgeField(file, filling, field, literal)),
      conversion,
    ]),
    readers.judge(filling, pieces, [...conversions.keys()]),
  ]);
  if (obstacle) return stays(obstacle);
  const removal = keepOnlyTemplate(python, filling);
  return removal.kind === "edits"
    ? fixesFor(filling, [...conversions.values()], removal.edits, doubt)
    : stays(removal.reason);
}

function judgeSite(python: PythonFile, { site: { parent }, isLogged }: LocalsTemplate): Verdict {
  if (isLogged) return { obstacle: "logging fills it only if the record is shown, and an f-string is filled at once" };
  // Tools that extract messages read the literal, and skip or refuse an f-string.
  return parent.kind === "Argument" && gettextNameOf(python, parent.parent) ? { obstacle: TRANSLATED } : {};
}

/** Filling raised for `None`, and made a `str` of a lazy translation. */
function judgeType(python: PythonFile, template: Expression): Verdict {
  const values = python.acrossModules((view) => view.valuesOf(template));
  return areAll(values, isStr) ? {} : { doubt: `${quoted(python.syntax.textOf(template))} is taken to be a str` };
}

const TRANSLATED = "it is translated, and an f-string cannot be";

/** The values of `root=ROOT` and `name=self.name`, if each argument is of that kind and fills a field. */
function simpleKeywords(file: LocalsTemplates, filling: LocalsTemplate): Keywords | undefined {
  const keywords = new Map<string, readonly string[]>();
  for (const { keyword, value } of filling.extras) {
    const names: string[] = [];
    let head = value;
    for (; head.kind === "Attribute"; head = head.value) names.unshift(head.attr);
    if (head.kind !== "Name" || keyword === undefined || !file.fieldsOf(filling).names.has(keyword)) return undefined;
    keywords.set(keyword, [head.id, ...names]);
  }
  return keywords;
}

/** The conversion of each literal that needs one, or why there is none. */
function convertPieces(
  python: PythonFile,
  { namespace, style }: LocalsTemplate,
  { literals, others }: StringPieces,
  keywords: Keywords,
): Map<Str, Conversion> | string {
  const { scopes, syntax } = python;
  const special = style === "format" ? /[{}]/ : /%/;
  const needsFilling = (piece: Expression): boolean =>
    python.acrossModules((view) => textsIn(view, piece)).some((text) => special.test(text));
  const foreign = [...others, ...literals.filter((it) => !plainPiecesOf(syntax, it))].find(needsFilling);
  if (foreign?.kind === "Call" && gettextNameOf(python, foreign)) return TRANSLATED;
  if (foreign) return `the text of ${quoted(syntax.textOf(foreign))} needs filling, and it is no plain literal`;

  const conversions = new Map<Str, Conversion>();
  for (const node of literals) {
    const tokens = plainPiecesOf(syntax, node);
    const literal = tokens && new TemplateLiteral(syntax, tokens);
    if (!literal || !special.test(literal.text)) continue;
    if (scopes.scopeOf(node) !== scopes.scopeOf(namespace)) return "its text is written in another scope";
    const conversion =
      style === "format" ? fromFormat(python, literal, keywords) : fromPercent(python, literal, keywords, node);
    if (!conversion) return `no f-string gives the same text as ${quoted(syntax.textOf(node))}`;
    if (conversion.fields.length > 0 && !python.version.allows("f-strings")) return "f-strings need Python 3.6";
    conversions.set(node, conversion);
  }
  return conversions;
}

function judgeField(file: LocalsTemplates, filling: LocalsTemplate, field: Field, literal: Str): Verdict {
  const isInClass = closest(literal, "ClassDef") !== undefined;
  const illegal = field.attributes.find((name) => !isBareName(name) || (isInClass && isPrivateName(name)));
  if (illegal !== undefined) return { obstacle: `an f-string cannot name the attribute ${quoted(illegal)} here` };
  if (!field.isKeyword) return file.judgeField(filling, field.variable, literal);
  const mayFailEarlier =
    literal.end < filling.site.start && file.python.definitionsOfName(field.variable, literal).mayBeUnbound;
  return mayFailEarlier ? { doubt: `${quoted(field.variable)} may have no value where the text is written` } : {};
}

function fixesFor(
  { site }: LocalsTemplate,
  conversions: readonly Conversion[],
  removal: readonly Edit[],
  doubt: string | undefined,
): Diagnostic[] {
  const edits = [...removal, ...conversions.flatMap((it) => it.edits)];
  if (conversions.every(({ fields }) => fields.length === 0)) {
    return [
      fix(problemAt(site, "this template has no field, and needs no locals()"), "Remove `locals()`", edits, doubt),
    ];
  }
  const problem = problemAt(site, "this template can be an f-string");
  const exact = fix(problem, "Write an f-string", edits, doubt);
  const shortened = new Map(conversions.flatMap((it) => [...(it.shortened ?? [])]));
  const [first] = shortened.values();
  if (!first) return [exact];
  const formats = `${quoted(first.text)} calls format() where %s called str(), which differs for a few classes`;
  const short = edits.map((edit) => shortened.get(edit)?.edit ?? edit);
  const alternative = fix(problem, "Write an f-string without `!s`", short, doubt ? `${doubt}; ${formats}` : formats);
  return [{ ...alternative, isAlternative: true }, exact];
}
