import { isMapping } from "../lexical/item-lists.js";
import type { Argument } from "../syntax/calls.js";
import { entriesOf, type Entry, stringValue } from "../syntax/literals.js";
import type { Node } from "../syntax/node.js";
import type { Syntax } from "../syntax/syntax.js";

/** What a mapping expression is put together from. */
export interface Makeup {
  /** The `key: value` entries of its dict literals. */
  readonly entries: readonly (Entry & { readonly key: Node })[];
  /** The parts that are no literals. */
  readonly others: readonly Node[];
}

/** The mappings that `node` chooses between or merges: the sides of `a if c else b`, `a or b` and `a | b`. */
export function operandsOf(syntax: Syntax, node: Node): readonly Node[] | undefined {
  const { type, children } = node;
  if (type === "conditional_expression") return children.filter((_, index) => index !== 1);
  if (type !== "binary_operator" && type !== "boolean_operator") return undefined;
  return ["|", "or"].includes(syntax.operatorOf(node)) ? children : undefined;
}

/** The outermost `a or b`, within one argument, whose choice may depend on whether the mapping `part` is empty. */
export function choiceDecidedBy(part: Node): Node | undefined {
  let choice: Node | undefined;
  for (let node = part; node.parent && node.parent.type !== "argument_list"; node = node.parent) {
    const { parent } = node;
    if (parent.type === "boolean_operator" && parent.children[0] === node) choice = parent;
  }
  return choice;
}

/** Looks through parentheses, nested `**` and, unless only what is `certain` counts, conditionals and `|`. */
export function makeupOf(syntax: Syntax, mapping: Node, certain = false): Makeup {
  const entries: (Entry & { key: Node })[] = [];
  const others: Node[] = [];
  const pending = [mapping];
  for (const { bare } of pending) {
    const operands = certain ? undefined : operandsOf(syntax, bare);
    if (operands) pending.push(...operands);
    else if (bare.type !== "dictionary") others.push(bare);
    else {
      for (const entry of entriesOf(syntax, bare)) {
        if (entry.key) entries.push({ ...entry, key: entry.key });
        else pending.push(entry.value);
      }
    }
  }
  return { entries: entries.sort((a, b) => a.start - b.start), others };
}

/** The keywords that an argument certainly passes, as far as they are written out. */
export function certainKeywordsOf(syntax: Syntax, argument: Argument): Set<string> {
  if (!isMapping(argument)) return new Set(argument.keyword === undefined ? [] : [argument.keyword]);
  return new Set(makeupOf(syntax, argument.value, true).entries.flatMap(({ key }) => stringValue(syntax, key) ?? []));
}

export function firstRepeated(keys: Iterable<string>): string | undefined {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) return key;
    seen.add(key);
  }
  return undefined;
}
