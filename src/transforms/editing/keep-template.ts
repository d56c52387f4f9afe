// Takes the `.format(**locals())` or `% locals()` away from a template.
import { isWord } from "../../python/lexical/token.js";
import { refuted } from "../../python/proofs/index.js";
import type { LocalsTemplate, PythonFile } from "../../python/semantics/index.js";
import type { Expression, Statement } from "../../python/syntax/nodes.js";
import { withParentheses } from "../../python/syntax/tree.js";
import { onlyItem } from "../../util/collections.js";
import { type Edit, insert, isolateFrom, remove, replace, type Rewrite, wordAt } from "./edit.js";
import { removeCode } from "./removal.js";

export function keepOnlyTemplate(python: PythonFile, { site, template }: LocalsTemplate): Rewrite {
  if (site.kind === "AugAssign") return removeStatement(python, site);
  const { parent } = site;
  if (template.kind === "Str" && parent.kind === "Expr" && isFirstOfBlock(parent)) {
    return refuted("its result is not used, and the text alone would be a docstring");
  }
  const target = parent.kind === "Assign" ? onlyItem(parent.targets) : undefined;
  const isSelfAssignment = target?.kind === "Name" && template.kind === "Name" && target.id === template.id;
  if (parent.kind === "Assign" && isSelfAssignment) return removeStatement(python, parent);
  return withParentheses(template).start === site.start
    ? removeAfter(python, site, template)
    : refuted("the template is an argument of str.format, so call the method on it first");
}

/** `line = line.format(**locals())` and `line %= locals()` have nothing left to do. */
function removeStatement(python: PythonFile, statement: Statement): Rewrite {
  const { layout, syntax } = python;
  const hasOwnLines = layout.startsLine(statement.start) && layout.endsLine(statement.end);
  // The first stays, so that no block ends up empty.
  return isFirstOfBlock(statement) || !hasOwnLines || syntax.hasComment(statement)
    ? refuted("its statement would have to go, but starts a block, shares a line or has a comment")
    : removeLines(python, statement);
}

/** Removes a statement that has its lines to itself, and the blank line that it would leave. */
export function removeLines({ layout, syntax }: PythonFile, statement: Statement): Edit[] {
  const { lines } = layout;
  const [first, last] = [lines.lineOf(statement.start), lines.lineOf(statement.end)];
  const previous = statement.parent.statementAt(statement.start - 1);
  const isBeforeBlank = lines.terminatorOf(last) !== "" && layout.isBlank(last + 1);
  const takesBlank = isBeforeBlank && (layout.isBlank(first - 1) || !previous);
  // With the line break before it, since the file's last line may have none of its own.
  const removal = remove({ start: lines.endOf(first - 1), end: lines.endOf(last + Number(takesBlank)) });
  // If the assignment above goes too, only the next pass can tell whether the blank line is left over.
  const mayGoToo = previous?.kind === "Assign" || previous?.kind === "AugAssign";
  return isBeforeBlank && !takesBlank && mayGoToo ? [isolateFrom(syntax.firstToken(previous)), removal] : [removal];
}

function isFirstOfBlock({ parent, start }: Statement): boolean {
  return parent.statementAt(start - 1) === undefined;
}

/** Removes what follows the template. Its comments stay: at the end of the line, or else inside parentheses. */
function removeAfter(python: PythonFile, site: Expression, bare: Expression): Edit[] {
  const { layout, syntax } = python;
  const template = withParentheses(bare);
  const tail = { start: template.end, end: site.end };
  const comments = syntax.commentsIn(tail);
  const { next } = syntax.lastToken(site);
  if (comments.length === 0) {
    // `line.format(**locals())if x else y`
    const space = isWord(next) && next.start === site.end ? " " : "";
    if (!bare.parentheses || needsParentheses(python, site, bare)) return [replace(tail, space)];
    const opening = replace({ start: template.start, end: bare.start }, wordAt(syntax, template, ""));
    return [opening, replace({ start: bare.end, end: site.end }, space)];
  }
  const lineBreak = layout.lineBreakAt(site.start);
  const comma = next.text === "," && next.start === site.end ? "," : "";
  const end = site.end + comma.length;
  if (layout.endsLine(end) && !layout.isInField(site)) {
    const trailing = comments.flatMap((comment, index) => [index === 0 ? "  " : lineBreak, comment]);
    return [replace({ start: template.end, end }, comma, ...trailing)];
  }
  if (syntax.firstToken(site).parent) return [removeCode(python, tail, comments)];
  const parts = comments.flatMap((comment, index) => [index === 0 ? "  " : "", comment, lineBreak]);
  if (bare.parentheses) return [replace({ start: template.end - 1, end: site.end }, ...parts, ")")];
  return [insert(template.start, "("), replace(tail, ...parts, ")")];
}

/** Parentheses hold the lines of a template together, and keep `(a + b).format(**locals()).upper()` right. */
function needsParentheses({ layout }: PythonFile, site: Expression, template: Expression): boolean {
  if (!layout.isOnOneLine(withParentheses(template))) return true;
  const isWholeValue = ["Argument", "Assign", "Return"].includes(site.parent.kind);
  return template.kind !== "Str" && template.kind !== "Name" && !(isWholeValue && template.kind === "BinOp");
}
