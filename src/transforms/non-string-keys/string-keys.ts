// Edits that leave a mapping with string keys only: a filter, or a conversion.
import { assumed, type Guess, isExactly, isFreshName, refuted } from "../../python/proofs/index.js";
import { areAll, bindsName, isLibraryMapping, type Key, type PythonFile } from "../../python/semantics/index.js";
import type { Expression, Node } from "../../python/syntax/nodes.js";
import { asMethod, bindsLoosely, closest, withParentheses } from "../../python/syntax/tree.js";
import { insert, remove, type Rewrite, surround } from "../editing/edit.js";
import { NO_QUOTE_LEFT } from "../rule.js";

/** Wraps a mapping in a filter that lets only its string keys through. */
export function filterKeys(python: PythonFile, mapping: Expression): Rewrite {
  const test = stringTest(python, mapping, loopVariable(python, mapping, "k"));
  if (test !== undefined) return rebuildMapping(python, mapping, (key) => key, test);
  const isRebound = python.version.mustRunOn27;
  return refuted(isRebound ? "a builtin that the filter needs is rebound here, so filter it by hand" : NO_QUOTE_LEFT);
}

/** Wraps a mapping in `{newKey(k): v for k, v in mapping.items() if test}`, which evaluates it once. */
function rebuildMapping(python: PythonFile, mapping: Expression, newKey: (key: string) => string, test = ""): Rewrite {
  const { syntax, version } = python;
  const [key, value] = [loopVariable(python, mapping, "k"), loopVariable(python, mapping, "v")];
  if (forbidsNestedScope(python, mapping)) {
    return refuted("Python 2 allows no comprehension beside exec or import *, so filter it in a function of its own");
  }
  const [head, tail] = [`{${newKey(key)}: ${value} for ${key}, ${value} in `, `.items()${test ? ` if ${test}` : ""}}`];
  const wrapped = (before: string, after: string): Rewrite => surround(withParentheses(mapping), before, after);
  // A conversion is unsafe anyway, so for it any known mapping will do.
  const hasItems = (): boolean =>
    test
      ? isExactly(python, mapping, "dict").kind === "proved"
      : areAll(python.valuesOf(mapping), (it) => it.kind === "dict" || isLibraryMapping(it));
  const isPrimary = mapping.kind === "Name" || (!test && (mapping.kind === "Call" || mapping.kind === "Attribute"));
  if (isPrimary && !bindsName(syntax, mapping) && hasItems()) return wrapped(head, tail);
  // Anything else is first copied in the way that `**` reads it: it may have no `items`, or one that differs.
  // A walrus may not stand in a comprehension's iterable.
  if (bindsName(syntax, mapping)) return wrapped(`(lambda m: ${head}{**m}${tail})(`, ")");
  if (!version.allows("general unpacking")) {
    return python.hasBuiltins(mapping, "dict")
      ? wrapped(`${head}dict(`, `)${tail}`)
      : refuted("dict is rebound here, so filter it by hand");
  }
  return bindsLoosely(mapping) ? wrapped(`${head}{**(`, `)}${tail}`) : wrapped(`${head}{**`, `}${tail}`);
}

function loopVariable(python: PythonFile, place: Node, name: string): string {
  return isFreshName(python, name, place).kind === "proved" ? name : loopVariable(python, place, `${name}_`);
}

function forbidsNestedScope({ syntax, version }: PythonFile, place: Node): boolean {
  if (!version.mustRunOn27) return false;
  let outermost = closest(place, "FunctionDef");
  for (let outer = outermost; outer; outer = closest(outer.parent, "FunctionDef")) outermost = outer;
  if (!outermost) return false;
  const imports = syntax.occurrencesOf("import", outermost);
  return imports.some(({ next }) => next.text === "*") || syntax.tokensIn(outermost).some((it) => it.text === "exec");
}

function stringTest(python: PythonFile, place: Node, key: string): string | undefined {
  const { layout, version } = python;
  const empty = layout.stringAt(place, "");
  if (version.mustRunOn27 && !version.isPython2Only) {
    // Python 2 takes both of its string types as keywords, and Python 3 has no `basestring`.
    const hasNames = ["isinstance", "str", "type"].every((name) => python.hasBuiltins(place, name));
    return hasNames && empty ? `isinstance(${key}, (str, type(u${empty})))` : undefined;
  }
  const textClass = version.isPython2Only ? "basestring" : "str";
  const hasIsinstance = python.hasBuiltins(place, "isinstance");
  if (hasIsinstance && python.hasBuiltins(place, textClass)) return `isinstance(${key}, ${textClass})`;
  const unshadowed = `${empty}.__class__${version.isPython2Only ? ".__base__" : ""}`;
  return empty && (hasIsinstance ? `isinstance(${key}, ${unshadowed})` : `${unshadowed} in ${key}.__class__.__mro__`);
}

const STR_IS_REBOUND = "a builtin that would convert it is rebound here, so convert it by hand";

/** A key is converted to the string that it probably stands for, which is always a guess. */
export function conversionGuess(keys: readonly Key[]): Guess {
  if (keys.every(({ kind }) => kind === "enum-member")) {
    return assumed("key-as-text", "the member's name is a guess at the key that was meant");
  }
  const conversion = keys.some(({ kind }) => kind === "bytes") ? ".decode()" : "str()";
  return assumed("key-as-text", `converting with ${conversion} is a guess at what the callee expects`);
}

/** Converts the key of an entry or of a comprehension where it stands. */
export function convertKey(python: PythonFile, { kind }: Key, node: Expression): Rewrite {
  if (kind === "other") {
    if (!python.hasBuiltins(node, "str")) return refuted(STR_IS_REBOUND);
    const span = withParentheses(node);
    return node.parentheses && node.kind !== "Tuple" ? [insert(span.start, "str")] : surround(span, "str(", ")");
  }
  const encode = node.kind === "Call" ? asMethod(node.func, "encode") : undefined;
  const undone = encode && { start: withParentheses(encode.value).end, end: node.end };
  if (undone && !encode.parentheses && !python.syntax.hasComment(undone)) return [remove(undone)];
  const suffix = kind === "bytes" ? ".decode()" : ".name";
  const isPrimary = node.parentheses !== undefined || ["Name", "Attribute", "Call", "Str"].includes(node.kind);
  return isPrimary ? [insert(withParentheses(node).end, suffix)] : surround(node, "(", `)${suffix}`);
}

/** Converts the keys of a mapping at the call. `isAll` says that it has no other keys than these. */
export function convertKeys(python: PythonFile, mapping: Expression, keys: readonly Key[], isAll: boolean): Rewrite {
  const [first] = keys;
  if (first && mapping.kind === "DictComp" && mapping.key && mapping.key === first.node) {
    return convertKey(python, first, mapping.key);
  }
  const areAll = (kind: Key["kind"]): boolean => keys.every((key) => key.kind === kind);
  if (isAll && areAll("bytes")) return rebuildMapping(python, mapping, (key) => `${key}.decode()`);
  if (isAll && areAll("enum-member")) return rebuildMapping(python, mapping, (key) => `${key}.name`);
  if (keys.some(({ kind }) => kind === "enum-member"))
    return refuted("pass the .name or the .value of each Enum member");
  if (!python.hasBuiltins(mapping, "str", "bytes", "isinstance")) return refuted(STR_IS_REBOUND);
  if (areAll("other")) return rebuildMapping(python, mapping, (key) => `str(${key})`);
  return rebuildMapping(python, mapping, (key) => `${key}.decode() if isinstance(${key}, bytes) else str(${key})`);
}
