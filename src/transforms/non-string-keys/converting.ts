// Fixes that turn a key into the string that it probably stands for. Each is a guess, and so unsafe.
import { assumed, type Guess, refuted } from "../../python/proofs/index.js";
import type { Key, PythonFile } from "../../python/semantics/index.js";
import type { Expression } from "../../python/syntax/nodes.js";
import { asMethod, withParentheses } from "../../python/syntax/tree.js";
import { insert, remove, type Rewrite, surround } from "../editing/edit.js";
import { rebuildMapping } from "./filtering.js";

const STR_IS_REBOUND = "a builtin that would convert it is rebound here, so convert it by hand";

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
  if (isAll && areAll("bytes")) return rebuildMapping(python, mapping, (key) => ({ key: `${key}.decode()` }));
  if (isAll && areAll("enum-member")) return rebuildMapping(python, mapping, (key) => ({ key: `${key}.name` }));
  if (keys.some(({ kind }) => kind === "enum-member"))
    return refuted("pass the .name or the .value of each Enum member");
  if (!python.hasBuiltins(mapping, "str", "bytes", "isinstance")) return refuted(STR_IS_REBOUND);
  return rebuildMapping(python, mapping, (key) => ({
    key: areAll("other") ? `str(${key})` : `${key}.decode() if isinstance(${key}, bytes) else str(${key})`,
  }));
}
