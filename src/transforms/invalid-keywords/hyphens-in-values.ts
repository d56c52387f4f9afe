// In `heat(max-temp=max-temp)` and `run(dry-run=args.dry-run)`, the value has the same slip, and compiles as a subtraction.
import type { Token } from "../../python/lexical/token.js";
import type { PythonFile } from "../../python/semantics/index.js";
import type { Argument } from "../../python/syntax/nodes.js";
import { type Edit, replace } from "../editing/edit.js";

export interface HyphenatedName {
  readonly written: string;
  readonly name: string;
  /** Absent if there is no variable of that name either. */
  readonly edit?: Edit;
}

export function hyphenatedNamesIn(python: PythonFile, argument: Argument, key: string): HyphenatedName[] {
  const { scopes, syntax } = python;
  return syntax.tokensIn(argument.value).flatMap((first) => {
    const words =
      first.kind === "name" && !isJoiner(first.previous) && !syntax.isInBadName(first) ? wordsFrom(first) : [];
    const place = words.length > 1 ? syntax.nodeOf(first) : undefined;
    if (!place) return [];
    const span = { start: first.start, end: (words.at(-1) ?? first).end };
    const written = syntax.textOf(span);
    const name = written.replaceAll("-", "_");
    const isAttribute = place.kind === "Attribute";
    const hasVariable = !isAttribute && scopes.lookup(name, place) !== undefined;
    const mustRaise = words.slice(Number(isAttribute)).some((word) => cannotBeSubtracted(python, word));
    if (hasVariable ? mustRaise || written === key : isAttribute && mustRaise) {
      return { written, name, edit: replace(span, name) };
    }
    return mustRaise && written === key ? { written, name } : [];
  });
}

function wordsFrom(first: Token): Token[] {
  const words = [first];
  for (let word = first; isJoiner(word.next); word = word.next.next) words.push(word.next.next);
  return words;
}

/** A minus that touches a name on each side. */
function isJoiner({ text, start, end, previous, next }: Token): boolean {
  return (
    text === "-" && previous.kind === "name" && previous.end === start && next.kind === "name" && next.start === end
  );
}

/** A name that nothing binds, a builtin or a function, unless it is called or looked into, as in `size-len(rows)`. */
function cannotBeSubtracted({ scopes, syntax }: PythonFile, word: Token): boolean {
  const node = syntax.nodeOf(word);
  if (!node || ["(", ".", "["].includes(word.next.text)) return false;
  const variable = scopes.variableOf(node);
  return variable ? variable.bindings.every(({ by }) => by.kind === "FunctionDef") : scopes.starImports.length === 0;
}
