import { SourceFault } from "../python/text/faults.js";
import type { Shapes } from "../python/syntax/shapes.js";
import { Syntax } from "../python/syntax/syntax.js";

// `<name>`, `[timeout]`, `...` and `int timeout` describe a call. They are no attempt at a keyword.
const PLACEHOLDER = /^$|[\s<>()[\]{}\u2026]|\.\.\./;

/**
 * Whether the engine would refuse this text for what it says. One that is merely too large has no syntax error.
 * With `mayBePseudoCode`, so has one that the engine would take although it only sketches a call or a signature.
 */
export function hasSyntaxError(source: string, grammar: Shapes, mayBePseudoCode = false): boolean {
  try {
    const syntax = new Syntax(source, grammar);
    return mayBePseudoCode && hasPlaceholder(syntax);
  } catch (error) {
    if (!(error instanceof SourceFault)) throw error;
    return error.offset !== undefined;
  }
}

function hasPlaceholder(syntax: Syntax): boolean {
  return syntax.groups.some(({ role, badNames }) =>
    badNames.some((name) => role !== "arguments" || PLACEHOLDER.test(syntax.textOf(name))),
  );
}
