// Mappings as they are written: `{...}`, `a | b`, `a or b` and `a if c else b`.
import { isMapping } from "../../lexical/item-lists.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import type { Syntax } from "../../syntax/syntax.js";
import { keysOf } from "../evaluator/dicts.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { exactText } from "../evaluator/values.js";
import { conventionalName } from "../../language/words.js";
import { asMethod, storeInto } from "../../syntax/tree.js";
import { argumentUseOf } from "../evaluator/library.js";
import { classifyUse } from "../evaluator/uses.js";
import type { Variable } from "../binding/scopes.js";
import { traceBack } from "../evaluator/trace.js";
import { reachable } from "../../../util/collections.js";

export type Pair = ast.Entry & { readonly key: ast.Expression };

export interface MappingParts {
  /** The `key: value` entries of its dict literals. */
  readonly entries: readonly Pair[];
  /** The parts that are no literals. */
  readonly others: readonly ast.Expression[];
}

/** The mappings that `node` chooses between or merges. */
export function operandsOf(node: ast.Expression): readonly ast.Expression[] | undefined {
  if (node.kind === "IfExp") return [node.body, node.orelse];
  if (node.kind === "BinOp") return node.op === "|" ? [node.left, node.right] : undefined;
  return node.kind === "BoolOp" && node.op === "or" ? node.values : undefined;
}

/** The outermost `a or b`, within one argument, whose choice may depend on whether the mapping `part` is empty. */
export function choiceDecidedBy(part: ast.Node): ast.BoolOp | undefined {
  let choice: ast.BoolOp | undefined;
  for (let node = part; node.parent && node.kind !== "Argument"; node = node.parent) {
    if (node.parent.kind === "BoolOp" && node.parent.values.at(-1) !== node) choice = node.parent;
  }
  return choice;
}

/** Looks through nested `**` and, unless only what is `certain` counts, conditionals and `|`. */
export function partsOfMapping(mapping: ast.Expression, certain = false): MappingParts {
  const merged = (part: ast.Expression): readonly ast.Expression[] | undefined => {
    if (part.kind === "Dict") return part.entries.flatMap(({ key, value }) => (key ? [] : value));
    return certain ? undefined : operandsOf(part);
  };
  const parts = reachable(mapping, (part) => merged(part) ?? []);
  const entries = parts.flatMap((part) => (part.kind === "Dict" ? part.entries.filter(isPair) : []));
  return { entries: entries.sort((a, b) => a.start - b.start), others: parts.filter((part) => !merged(part)) };
}

export function isPair(entry: ast.Entry): entry is Pair {
  return entry.key !== undefined;
}

/** The keywords that an argument certainly passes, as far as they are written out. */
export function certainKeywordsOf(syntax: Syntax, argument: ast.Argument): Set<string> {
  if (!isMapping(argument)) return new Set(argument.keyword === undefined ? [] : [argument.keyword]);
  return new Set(partsOfMapping(argument.value, true).entries.flatMap(({ key }) => stringValue(syntax, key) ?? []));
}

/** As `certainKeywordsOf`, and also the keys that a variable has on every path. */
export function knownKeywordsOf(python: PythonFile, argument: ast.Argument): string[] {
  if (!isMapping(argument)) return argument.keyword === undefined ? [] : [argument.keyword];
  const { known } = keysOf(python.valuesOf(argument.value));
  return [...new Set(known.flatMap(({ isCertain, values }) => (isCertain ? (exactText(values.read()) ?? []) : [])))];
}

/** The keywords of a call, under the names that a repair would give them, so that the answer is the same before and after one. */
export function repairedKeywordsOf(syntax: Syntax, call: ast.CallSite): string[] {
  return call.arguments
    .flatMap((argument) => {
      // The keys of `**{"a": 1, **others}` are only defaults.
      if (isMapping(argument) && partsOfMapping(argument.value, true).others.length > 0) return [];
      const [only] = argument.badName?.tokens ?? [];
      if (!argument.badName || !only) return [...certainKeywordsOf(syntax, argument)];
      const written = syntax.textOf(argument.badName);
      return only.kind === "string" || only.kind === "backticks" ? written.slice(1, -1) : written;
    })
    .map(conventionalName);
}

export function firstRepeated(keys: Iterable<string>): string | undefined {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) return key;
    seen.add(key);
  }
  return undefined;
}

/** Where the keys of a mapping come from, within its file. */
export type Source =
  // `{"a": 1}`, `dict(a=1)` and `m.update(a=1)`. What they copy is a source of its own.
  | { readonly kind: "written"; readonly node: ast.Dict | ast.Call }
  // `**kwargs`, or any other parameter.
  | { readonly kind: "parameter"; readonly node: ast.Parameter }
  // Anything else, such as `json.loads(body)`, an attribute or an imported name.
  | { readonly kind: "outside"; readonly node: ast.Expression };

/** Walks back through variables, copies and merges. `flowOf` each `node` then gives all that shares keys with it. */
export function sourcesOf(python: PythonFile, mapping: ast.Expression): Source[] {
  const written: Source[] = [];
  const updated = new Set<Variable>();
  const copiedBy = (node: ast.Dict | ast.Call): ast.Expression[] => {
    written.push({ kind: "written", node });
    const copied =
      node.kind === "Dict" ? node.entries.filter((it) => !it.key) : node.arguments.filter((it) => !it.equals);
    return copied.map(({ value }) => value);
  };
  const { literals, others } = traceBack(python, mapping, (node) => {
    if (node.kind === "AugAssign") return [node.target, node.value];
    if (node.kind === "Constant") return [];
    if (node.kind === "Dict" || (node.kind === "Call" && argumentUseOf(python, node) === "copy")) return copiedBy(node);
    const original = node.kind === "Call" ? asMethod(node.func, "copy")?.value : undefined;
    const variable = python.scopes.variableOf(node);
    if (!variable || updated.has(variable)) return original ? [original] : operandsOf(node);
    updated.add(variable);
    const uses = python.scopes.usesOf(variable).map((name) => classifyUse(python, name));
    return uses.flatMap((use) => (use.kind === "update" ? copiedBy(use.call) : []));
  });
  const given = [...others, ...literals].map((node): Source => {
    const by = storeInto(node);
    return by?.kind === "Parameter" ? { kind: "parameter", node: by } : { kind: "outside", node };
  });
  return [...written, ...given];
}
