// After `template = "..."`, `message = template.format(**locals())` would become `message = template`. So the text moves.
import { columnAfter } from "../../python/text/columns.js";
import type { LocalsTemplate, PythonFile, Trace } from "../../python/semantics/index.js";
import { between, type Span } from "../../python/text/span.js";
import type { Assign, Name } from "../../python/syntax/nodes.js";
import { isAssignment, withParentheses } from "../../python/syntax/tree.js";
import { onlyItem } from "../../util/collections.js";
import { type Edit, insert, replace } from "../editing/edit.js";
import { removeLines } from "../editing/keep-template.js";

/** The assignment that can go, since it gives a function's variable nothing but the literal. */
export function aliasOf(python: PythonFile, { site, template }: LocalsTemplate, pieces: Trace): Assign | undefined {
  const { layout, scopes, syntax } = python;
  const variable = scopes.variableOf(template);
  const { parent: use } = site;
  const binding = onlyItem(pieces.bindings);
  const first = binding?.by;
  if (variable?.scope.kind !== "FunctionDef" || !binding || first?.kind !== "Assign") return undefined;
  if (!isAssignment(use) || use.parent !== first.parent) return undefined;
  const isSelfAssignment = use.kind === "Assign" && use.targets.some((it) => scopes.variableOf(it) === variable);
  if (isSelfAssignment || first.value.kind !== "Str" || pieces.others.length > 0 || pieces.mayBeUnbound)
    return undefined;
  // Once its only binding is gone, any other use of the name would read a global.
  const seesIt = (it: Name): boolean =>
    variable.bindings.length === 1 || python.definitionsReaching(it).bindings.includes(binding);
  if (scopes.usesOf(variable).some((it) => it !== template && seesIt(it))) return undefined;
  const hasOwnLines = layout.startsLine(first.start) && layout.endsCode(first.end);
  // A string that came to stand first would be a docstring.
  const isBeforeString = syntax.lastToken(first).next.next.kind === "string";
  const isDeleted = variable.bindings.some(({ by }) => by.kind === "Delete");
  // Only one at the end of the first line can move along.
  const trailing = commentAfter(python, first);
  const hasComment = trailing
    ? !layout.endsLine(use.end) || syntax.commentsIn(between(first, use)).length > 1
    : [first, site].some((it) => syntax.hasComment(it));
  return hasOwnLines && !isBeforeString && !isDeleted && !hasComment ? first : undefined;
}

/** Puts the literal, with the edits that convert it, in the place of the call. */
export function inlined(python: PythonFile, { site }: LocalsTemplate, alias: Assign, edits: readonly Edit[]): Edit[] {
  const literal = withParentheses(alias.value);
  const parts: (string | Span)[] = [];
  let at = literal.start;
  for (const edit of [...realigned(python, alias, site), ...edits].sort((a, b) => a.start - b.start || a.end - b.end)) {
    parts.push({ start: at, end: edit.start }, ...edit.parts);
    at = edit.end;
  }
  const comment = commentAfter(python, alias);
  return [
    ...removeLines(python, alias),
    replace(site, ...parts, { start: at, end: literal.end }),
    ...(comment ? [insert(site.parent.end, { start: alias.end, end: comment.end })] : []),
  ];
}

/** The pieces that stand below the first stay below it. */
function realigned({ layout }: PythonFile, { value }: Assign, site: Span): Edit[] {
  const column = layout.columnAt(value.start);
  const moved = column + layout.columnAt(site.start) - layout.columnAt(withParentheses(value).start);
  const below = value.kind === "Str" && !layout.startsLine(value.start) ? value.pieces : [];
  const indent = layout.indentAt(site.start);
  return below
    .filter(({ start }) => layout.startsLine(start) && layout.columnAt(start) === column)
    .map(({ start }) =>
      replace({ start: layout.beforeSpaces(start), end: start }, indent + " ".repeat(moved - columnAfter(indent))),
    );
}

function commentAfter({ layout: { lines }, syntax }: PythonFile, { end }: Span): Span | undefined {
  return syntax.commentsIn({ start: end, end: lines.endAround(end) })[0];
}
