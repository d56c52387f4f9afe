// What the `**` arguments of one call hold, and the signs of what a key that is no string was meant as.
import { BUILTIN_NAMES } from "../../language/builtins.js";
import { countPositional, isMapping, isPositional } from "../../lexical/item-lists.js";
import {
  type Callees,
  calleesOf,
  hasName,
  isStr,
  type Key,
  keyOf,
  keysIn,
  type Pair,
  partsOfMapping,
  type PythonFile,
  type Values,
} from "../../semantics/index.js";
import type { Argument, CallSite, Expression, Node } from "../../syntax/nodes.js";
import { allFormatFields } from "../../syntax/templates.js";
import { storeInto } from "../../syntax/tree.js";

/** A mapping that is no literal: a variable, a comprehension or a call. */
export interface Holder {
  readonly mapping: Expression;
  readonly keys: readonly Key[];
  /** Whether it has no other keys. */
  readonly areAll: boolean;
}

/** For a call of `.format`. */
interface Format {
  readonly templates: Values;
  readonly arguments: readonly Argument[];
  readonly isOtherClass: boolean;
}

/** A keyword that the call passes once it is fixed. Without `text` it may be any, and any number. */
interface Keyword {
  readonly node: Node;
  readonly text?: string;
}

export class Unpacking {
  /** Those of its literals. */
  readonly entries: readonly { readonly entry: Pair; readonly key: Key }[];
  readonly holders: readonly Holder[];
  private readonly fieldNames: readonly string[];
  private knownCallees: Callees | undefined = undefined;

  constructor(
    readonly python: PythonFile,
    readonly call: CallSite,
    readonly format?: Format,
  ) {
    const parts = call.arguments.filter(isMapping).map(({ value }) => partsOfMapping(value));
    this.entries = parts.flatMap(({ entries }) => entries).map((entry) => ({ entry, key: keyOf(python, entry.key) }));
    this.holders = parts.flatMap(({ others }) => others).map((mapping) => ({ mapping, ...keysIn(python, mapping) }));
    const texts = (format?.templates ?? []).filter(isStr).flatMap(({ texts }) => texts);
    this.fieldNames = texts.flatMap(allFormatFields).map(({ name }) => name);
  }

  get keys(): Key[] {
    return [...this.entries.map(({ key }) => key), ...this.holders.flatMap(({ keys }) => keys)];
  }

  get callees(): Callees {
    return (this.knownCallees ??= this.python.acrossModules((view) => calleesOf(view, this.call, false)));
  }

  get isStrFormat(): boolean {
    return this.format?.isOtherClass === false;
  }

  get keywordsAfterFix(): Keyword[] {
    const named = this.call.arguments.filter((it) => !isMapping(it) && !isPositional(it));
    const staying = this.keys.filter(
      (it) => it.kind !== "other" || it.isComputed || this.unquotedName(it) !== undefined,
    );
    return [
      ...named.map((node) => ({ node, text: node.keyword })),
      ...staying.map((key) => ({ node: key.node, text: "text" in key ? key.text : undefined })),
      ...this.holders.flatMap(({ mapping, areAll }) => (areAll ? [] : { node: mapping })),
    ];
  }

  /** The name, if the key is one whose quotes were probably forgotten, as in `{verify: verify}`. */
  unquotedName({ node }: Key): string | undefined {
    const { python } = this;
    const value = valueUnder(node);
    const bindings = python.scopes.variableOf(node)?.bindings ?? [];
    const isLoopVariable = bindings.some(({ by }) => by.kind === "For" || by.kind === "Generator");
    if (node.kind !== "Name" || !value || isLoopVariable) return undefined;
    const isLikely =
      (value.kind === "Name" && value.id === node.id) ||
      (BUILTIN_NAMES.has(node.id) && python.isBuiltin(node, node.id)) ||
      this.callees.signatures.some((it) => hasName(it, node.id)) ||
      this.fieldNames.includes(node.id);
    return isLikely ? node.id : undefined;
  }

  /** Whether one of the keys is the number of a field such as `{0}` that no argument fills. */
  fillsPositionalField(keys: readonly Key[]): boolean {
    const { fieldNames, format } = this;
    const automatic = fieldNames.filter((name) => name === "").map((_, index) => index);
    const numbers = [...automatic, ...fieldNames.filter((name) => name !== "").map(Number)];
    const given = countPositional(format?.arguments ?? []);
    const unfilled = new Set(numbers.filter((number) => number >= given));
    return keys
      .flatMap(({ values }) => values)
      .filter((it) => it.kind === "scalar")
      .filter(({ type }) => type === "int" || type === "number")
      .some(({ literal }) => (literal === undefined ? unfilled.size > 0 : unfilled.has(Number(literal))));
  }
}

/** The `value` of `{key: value}` and of `mapping[key] = value`. */
function valueUnder(key: Node): Node | undefined {
  const { parent } = key;
  if (parent?.kind === "Entry") return parent.key === key ? parent.value : undefined;
  const store = parent?.kind === "Subscript" ? storeInto(parent) : undefined;
  return store?.kind === "Assign" ? store.value : undefined;
}
