import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { plainPiecesOf } from "../../python/syntax/literals.js";
import { isBareName, isPrivateName } from "../../python/words.js";
import { type Edit, insert, remove, replace, wordAt } from "../editing/edit.js";
import { removeCode } from "../editing/removal.js";
import { type Diagnostic, fix, defineRule, quoted } from "../rule.js";
import { fromFormat } from "./from-format.js";
import { fromPercent } from "./from-percent.js";
import { type Conversion, TemplateLiteral } from "./template-literal.js";
import { type LocalsTemplate, namespaceUses } from "../../python/semantics/queries/namespace-uses.js";
import type { Expression } from "../../python/syntax/nodes.js";
import { closest, isComprehension, withParentheses } from "../../python/syntax/tree.js";

export const fString = defineRule({
  name: "f-string",
  isDefault: false,
  summary: "Turn a literal template that is filled from locals() into an f-string.",
  explanation:
    "For .format(**locals()), .format_map(locals()) and % locals(), where the f-string gives the same text: every " +
    "field must be a variable of that very scope, and certainly bound. Other templates are left to format-map. " +
    "%(x)s becomes {x!s}, or with --unsafe-fixes {x}.",
  example: {
    before: 'def show(cfg):\n    return "{cfg[port]:>5}".format(**locals())',
    after: "def show(cfg):\n    return f\"{cfg['port']:>5}\"",
  },
  hint: { noun: "locals() template", benefit: "may suit f-strings", since: [3, 6], count: (facts) => facts.templates },

  mayApply: (facts) => facts.templates > 0,
  check(python) {
    if (!python.version.allows("f-strings")) return [];
    const { templates, exposed } = namespaceUses(python);
    return templates.flatMap((it) =>
      !it.isPlain || exposed.has(python.scopes.scopeOf(it.site)) ? [] : checkTemplate(python, it),
    );
  },
});

function checkTemplate(python: PythonFile, { site, template, style }: LocalsTemplate): Diagnostic[] {
  const pieces = plainPiecesOf(python.syntax, template);
  if (!pieces || isTranslated(python, site)) return [];
  const literal = new TemplateLiteral(python.syntax, pieces);
  const conversion = style === "format" ? fromFormat(python, literal) : fromPercent(python, literal, site);
  if (!conversion || !meansTheSame(python, conversion, site)) return [];
  const prefixes = [...conversion.pieces].map((piece) => literal.asFString(piece));
  const editsWith = (fields: readonly Edit[]): Edit[] => [...keepOnly(python, site, template), ...prefixes, ...fields];
  const problem = {
    site,
    message: "this template can be an f-string",
    withoutFix: "this template is filled from locals()",
  };
  const exact = fix(problem, "Write an f-string", editsWith(conversion.edits));
  const { shortened } = conversion;
  const [first] = shortened?.values() ?? [];
  if (!first) return [exact];
  const doubt = `${quoted(first.text)} calls format() where %s called str(), which differs for a few classes`;
  const edits = editsWith(conversion.edits.map((edit) => shortened?.get(edit)?.edit ?? edit));
  return [{ ...fix(problem, "Write an f-string without `!s`", edits, doubt), isAlternative: true }, exact];
}

/** Tools that extract messages read the literal, and skip or refuse an f-string. */
function isTranslated(python: PythonFile, { parent }: Expression): boolean {
  const names = parent.kind === "Argument" ? python.lastNamesOf(parent.parent.func) : [];
  return names.some((name) => name === "_" || name === "N_" || name.includes("gettext"));
}

function meansTheSame(python: PythonFile, { variables, attributes }: Conversion, site: Expression): boolean {
  const { scopes } = python;
  const scope = scopes.scopeOf(site);
  const isInClass = closest(site, "ClassDef") !== undefined;
  const isLegal = (name: string): boolean => isBareName(name) && !(isInClass && isPrivateName(name));
  const isBound = (name: string): boolean => {
    const variable = scopes.lookup(name, site);
    return variable?.scope === scope && python.isCertainlyBound(variable, site);
  };
  // What `locals()` holds in a comprehension changed in Python 3.12.
  if (variables.length === 0 || isComprehension(scope)) return false;
  return [...variables, ...attributes].every(isLegal) && variables.every(isBound);
}

/** Removes what follows the template. Its comments stay: at the end of the line, or else inside parentheses. */
function keepOnly(python: PythonFile, site: Expression, literal: Expression): Edit[] {
  const { layout, syntax } = python;
  const template = withParentheses(literal);
  const comments = syntax.commentsIn({ start: template.end, end: site.end });
  if (comments.length === 0 && literal.parentheses && layout.isOnOneLine(template)) {
    const opening = replace({ start: template.start, end: literal.start }, wordAt(syntax, template, ""));
    return [opening, remove({ start: literal.end, end: site.end })];
  }
  if (comments.length === 0) return [remove({ start: template.end, end: site.end })];
  const lineBreak = layout.lineEndAt(site.start) + layout.indentAt(site.start);
  const { next } = syntax.lastToken(site);
  const comma = next.text === "," && next.start === site.end ? "," : "";
  const end = site.end + comma.length;
  if (layout.endsLine(end) && layout.fieldsAround(site).length === 0) {
    const trailing = comments.flatMap((comment, index) => [index === 0 ? "  " : lineBreak, comment]);
    return [replace({ start: template.end, end }, comma, ...trailing)];
  }
  if (syntax.firstToken(site).parent) return [removeCode(python, { start: template.end, end: site.end })];
  const parts = comments.flatMap((comment, index) => [index === 0 ? "  " : "", comment, lineBreak]);
  if (literal.parentheses) return [replace({ start: template.end - 1, end: site.end }, ...parts, ")")];
  return [insert(template.start, "("), replace({ start: template.end, end: site.end }, ...parts, ")")];
}
