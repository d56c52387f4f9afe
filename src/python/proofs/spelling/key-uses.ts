// Whether code that gets any key treats it as mere text, so that a hyphen can do no harm.
import type { MappingFlow, PythonFile, Variable } from "../../semantics/index.js";
import type { Expression } from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";

// What writes a key into markup, a header or a command line.
const FORMATTING: readonly string[] = "replace strip lstrip rstrip lower title encode".split(" ");
const BY_NAME: readonly string[] = ["getattr", "hasattr"];

/** False after `kw.get(f"{side}_margin")`, or after `key.startswith("opt_")` in a loop over the keys. */
export function usesKeysAsText({ uses }: MappingFlow): boolean {
  return uses.every(({ file, use }) => {
    if (!("key" in use) || !use.key) return true;
    if (use.kind !== "scan") return !isBuiltWithUnderscore(file, use.key);
    const variable = file.scopes.variableOf(use.key);
    return variable === undefined || isUsedAsText(file, variable);
  });
}

/** Allowed: the key is formatted, compared, stored or handed on whole. */
export function isUsedAsText(file: PythonFile, key: Variable): boolean {
  return file.scopes.usesOf(key).every(({ parent }) => {
    if (parent.kind === "Attribute") return FORMATTING.includes(parent.attr);
    if (parent.kind === "Argument") return !BY_NAME.includes(lastName(parent.parent.func) ?? "");
    if (parent.kind === "Subscript") return file.scopes.variableOf(parent.value) !== key;
    return (parent.kind !== "BinOp" && parent.kind !== "Str") || !isBuiltWithUnderscore(file, parent);
  });
}

/** `"set_" + key` or `f"{side}_margin"` */
function isBuiltWithUnderscore(file: PythonFile, text: Expression): boolean {
  const isBuilt = text.kind === "BinOp" || (text.kind === "Str" && text.fields.length > 0);
  return isBuilt && file.valuesOf(text).some((it) => it.kind === "str" && it.texts.some((part) => part.includes("_")));
}
