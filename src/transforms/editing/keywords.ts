import { isPair, type Pair, type PythonFile } from "../../python/semantics/index.js";
import { stringValue } from "../../python/syntax/literals.js";
import type { Argument } from "../../python/syntax/nodes.js";
import { withParentheses } from "../../python/syntax/tree.js";
import { isAscii, isBareKeyword, PYTHON_2_STATEMENTS } from "../../python/language/words.js";
import { type Edit, replace } from "./edit.js";
import { literalOf } from "./entries.js";

/** Turns `**{"max-temp": 90}` into `max_temp=90`. Nothing if a key can be no keyword, or a comment would be lost. */
export function asKeywords(
  python: PythonFile,
  argument: Argument,
  renamed: ReadonlyMap<Pair, string>,
): Edit | undefined {
  const { layout, syntax } = python;
  const entries = literalOf(argument)?.entries ?? [];
  const names = entries.map((it) => (isPair(it) ? (renamed.get(it) ?? stringValue(syntax, it.key)) : undefined));
  const isPlain = (name?: string): boolean =>
    name !== undefined && isBareKeyword(name) && isAscii(name) && !PYTHON_2_STATEMENTS.includes(name);
  if (names.length === 0 || !names.every(isPlain) || syntax.hasComment(argument)) return undefined;
  const indent = layout.indentAt(argument.start).padEnd(layout.textBefore(argument.start).length);
  const parts = entries.flatMap(({ value, start }, at) => {
    const separator = layout.startsLine(start) ? `,${layout.lineEndAt(argument.start)}${indent}` : ", ";
    return [`${at === 0 ? "" : separator}${names[at]}=`, withParentheses(value)];
  });
  return replace(argument, ...parts);
}
