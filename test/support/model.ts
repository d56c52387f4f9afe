import { cluesIn } from "../../src/python/versions/clues.js";
import { keysOf } from "../../src/python/semantics/evaluator/dicts.js";
import { PythonFile } from "../../src/python/semantics/evaluator/python-file.js";
import { GAP } from "../../src/python/semantics/evaluator/values.js";
import { loadGrammar } from "../../src/python/syntax/grammar.js";
import { Syntax } from "../../src/python/syntax/syntax.js";
import { PythonVersion } from "../../src/python/versions/version.js";

export async function syntaxOf(source: string) {
  return new Syntax(source, await loadGrammar());
}

export async function modelOf(source: string) {
  const syntax = await syntaxOf(source);
  return new PythonFile(syntax, new PythonVersion({}, () => cluesIn(syntax)));
}

/** The calls of `reveal`, which marks the places that a test asks about. */
export function revealsIn({ syntax }: PythonFile) {
  return syntax.nodesOf("reveal").map(({ parent }) => parent);
}

/** Such as `"a…" | 1 | dict{0?, …strings}`. A key with `?` is there on some paths only. */
export function describeValues(values): string {
  return values.flatMap(describeValue).sort().join(" | ") || "never";
}

function describeValue(value): string[] {
  switch (value.kind) {
    case "str":
      return value.texts.map((text) => (text === GAP ? "str" : JSON.stringify(text.replaceAll(GAP, "…"))));
    case "scalar":
      return [value.literal ?? value.type];
    case "sequence":
      return [value.type];
    case "dict":
      return [value.type + describeKeys(value)];
    case "function":
    case "class":
      return [`${value.kind} ${value.node.name?.id ?? "lambda"}`];
    case "external":
    case "module":
      return [`${value.kind} ${value.name}`];
    case "instance":
      return [`a ${value.of.node?.name.id ?? value.of.name}`];
    default:
      return [value.kind + (keysOf([value]).known.length > 0 ? describeKeys(value) : "")];
  }
}

function describeKeys(value) {
  const { known, rest } = keysOf([value]);
  const keys = known.map((key) => describeValues(key.values.read()) + (key.isCertain ? "" : "?")).sort();
  return `{${[...keys, ...(rest === "none" ? [] : [`…${rest}`])].join(", ")}}`;
}
