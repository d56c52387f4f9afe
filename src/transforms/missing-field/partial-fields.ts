// Whether a field that only some paths add to a template is certain to be looked up.
import { fieldsOfValues, type PythonFile } from "../../python/semantics/index.js";
import { contains, type Span, startingIn } from "../../python/text/span.js";
import type { Node } from "../../python/syntax/nodes.js";
import { statementOf } from "../../python/syntax/tree.js";
import type { Filling } from "./dollar-templates.js";

/** Past this many uses of a variable, or characters before the site, a field of only some paths is not looked into. */
const MAX_USES = 64;
const MAX_DISTANCE = 50_000;

const JUMPS: readonly string[] = ["return", "raise", "break", "continue", "assert", "exit"];

/**
 * Whether a field that only some paths have is meant for this call:
 *
 *     if verbose:
 *         line += " {levl}"
 *     return line.format(**locals())
 *
 * The evaluator does not know which conditions go together, so such a path may never get here. But if this scope wrote
 * the field, no test or jump lies between, and no other code gets the text, then it is dead or it fails here.
 */
export function isMeantFor(python: PythonFile, filling: Filling, name: string): boolean {
  const { scopes, syntax } = python;
  const { site, template, style, namespace } = filling;
  const { start } = scopes.scopeOf(site);
  // If the scope has the variable, the paths that add the field may be just those that bind it.
  if (scopes.memberOf(scopes.scopeOf(namespace), name) || site.end - start > MAX_DISTANCE) return false;
  const tokens = syntax.tokensIn({ start, end: site.end });
  const spelling = { format: "{", percent: "%(", dollar: "$" }[style] + name;
  const literal = tokens.find(({ kind, text }) => kind === "string" && text.includes(spelling));
  if (!literal || isConditionalAfter(literal, site)) return false;
  const between = { start: literal.start, end: (statementOf(site) ?? site).start };
  if (startingIn(tokens, between).some(({ text }) => JUMPS.includes(text))) return false;
  const variables = startingIn(tokens, template).flatMap((token) => {
    const node = token.kind === "name" ? syntax.nodeOf(token) : undefined;
    return (node && scopes.variableOf(node)) ?? [];
  });
  return variables.every((variable) => {
    const uses = scopes.usesOf(variable);
    const isExtended = (use: Node): boolean => {
      let sum = use;
      while (sum.parent?.kind === "BinOp" && sum.parent.op === "+") sum = sum.parent;
      return sum.parent?.kind === "Assign" && sum.parent.targets.every((it) => scopes.variableOf(it) === variable);
    };
    return (
      uses.length <= MAX_USES &&
      !scopes.mayBeReboundByCall(variable) &&
      uses.every(
        (use) => contains(template, use) || isExtended(use) || !fieldsOfValues(python.valuesOf(use), style).has(name),
      )
    );
  });
}

/** Whether some test or loop decides if `site` runs, once `earlier` has. */
function isConditionalAfter(earlier: Span, site: Node): boolean {
  for (let at = site; at.parent && !contains(at, earlier); at = at.parent) {
    if (["If", "IfExp", "BoolOp", "For", "While", "Match", "ExceptHandler"].includes(at.parent.kind)) return true;
  }
  return false;
}
