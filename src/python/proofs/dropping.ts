import { bindsName, mayHaveEffect, type PythonFile, yields } from "../semantics/index.js";
import type { Expression } from "../syntax/nodes.js";
import { assumed, PROVED, refuted, type Verdict } from "./verdict.js";

/** Whether a program does the same if it never evaluates these. Constants, names and displays of those are allowed. */
export function canDrop({ syntax }: PythonFile, ...expressions: readonly Expression[]): Verdict {
  const divides = (it: Expression): boolean =>
    syntax.tokensIn(it).some(({ text }) => text === "/" || text === "//" || text === "%");
  if (!expressions.some((it) => mayHaveEffect(it) || divides(it))) return PROVED;
  return expressions.some((it) => bindsName(syntax, it) || yields(syntax, it))
    ? refuted("it binds a name or yields, so move that out and then remove it")
    : assumed("no-side-effects", "that also removes code which may have an effect");
}
