import { startingIn } from "../span.js";
import { closest, isStatement, lastName, type Node } from "../syntax/node.js";
import { DICT_COPIERS } from "../words.js";
import { type Binding, isShared, storeInto } from "./bindings.js";
import { isNonString, type Key, keyOf } from "./keys.js";
import { makeupOf } from "./mappings.js";
import type { PythonFile } from "./python-file.js";
import type { Variable } from "./scopes.js";

/** Something that happens to a dict. It `removes` first, and `adds` then. */
export interface Change {
  /** The change has happened at the end of this node. */
  readonly node: Node;
  readonly adds?: readonly Key[];
  /** `any` is also for a dict that other code gets hold of. */
  readonly removes?: Key | "any";
}

const READING_METHODS: ReadonlySet<string> = new Set("get items keys values copy setdefault".split(" "));
const READING_BUILTINS = "print len list tuple set dict sorted repr str bool isinstance iter any all".split(" ");
const READING_PARENTS: ReadonlySet<string> = new Set(
  (
    "comparison_operator not_operator binary_operator if_statement elif_clause while_statement for_statement " +
    "for_in_clause dictionary_splat interpolation assert_statement return_statement expression_statement"
  ).split(" "),
);

export function changeByBinding(python: PythonFile, binding: Binding): Change | undefined {
  if (binding.kind === "annotation") return undefined;
  if (binding.kind === "assignment") {
    const node = closest(binding.name, isStatement) ?? binding.name;
    return { node, removes: "any", adds: isShared(binding) ? [] : writtenKeys(python, binding.value) };
  }
  if (binding.kind !== "augmented" || python.syntax.operatorOf(binding.node) !== "|=") {
    return { node: binding.name, removes: "any" };
  }
  return adding(binding.node, writtenKeys(python, binding.node.children[1]));
}

export function changeByUse(python: PythonFile, use: Node): Change | undefined {
  const { parent } = use;
  if (!parent || READING_PARENTS.has(parent.type) || isUnpacked(python, use) || isTested(use)) return undefined;
  if (parent.type === "subscript" && parent.children[0] === use) return changeBySubscript(python, parent);
  if (parent.type === "attribute") return changeByMethod(python, parent);
  const callee = parent.type === "argument_list" ? parent.parent?.field("function") : undefined;
  const isRead = python.origins.isBuiltin(callee, ...READING_BUILTINS) || lastName(callee) === "format_map";
  return isRead ? undefined : { node: use, removes: "any" };
}

function isUnpacked({ syntax }: PythonFile, use: Node): boolean {
  let outer = use;
  while (outer.parent?.type === "conditional_expression" || outer.parent?.type === "boolean_operator") {
    outer = outer.parent.wrapped;
  }
  return syntax.starsBefore(outer) === "**";
}

/** Whether only its truth counts, as in `if ready and options:`. */
function isTested(use: Node): boolean {
  let outer = use;
  while (outer.parent?.type === "boolean_operator") outer = outer.parent.wrapped;
  const { parent } = outer;
  if (parent?.type === "conditional_expression") return parent.children[1] === outer;
  return parent?.field("condition") === outer || parent?.type === "not_operator" || parent?.type === "assert_statement";
}

function changeBySubscript(python: PythonFile, subscript: Node): Change | undefined {
  const [, index, ...more] = subscript.children;
  const store = storeInto(subscript);
  if (store?.type === "delete_statement") return removing(python, subscript, more.length > 0 ? undefined : index);
  if (store?.type !== "assignment" || store !== subscript.parent || !index || more.length > 0) return undefined;
  return store.field("type") || replacesValue(python, store, subscript)
    ? undefined
    : adding(store, [keyOf(python, index)].filter(isNonString));
}

/** Whether the store needs the key to be there already: `d[0] = f(d[0])`, or one under `if 0 in d:`. */
function replacesValue({ syntax }: PythonFile, store: Node, subscript: Node): boolean {
  const [dict, index] = subscript.children;
  const condition = closest(store, isStatement)?.parent?.parent?.field("condition");
  const [left, right] = condition?.type === "comparison_operator" ? condition.children : [];
  if (condition && left?.text === index?.text && right?.text === dict?.text)
    return syntax.operatorOf(condition) === "in";
  return startingIn(syntax.occurrencesOf(dict?.name ?? ""), store.field("right") ?? store).some(
    (token) => syntax.nodeAt(token).parentAs("subscript", "value")?.text === subscript.text,
  );
}

function changeByMethod(python: PythonFile, attribute: Node): Change | undefined {
  const method = lastName(attribute) ?? "";
  const call = attribute.parentAs("call", "function");
  const first = call?.field("arguments")?.children[0];
  if (READING_METHODS.has(method)) return undefined;
  if (call && method === "update")
    return call.parent && isStatement(call.parent) ? adding(call, writtenKeys(python, first)) : undefined;
  return removing(python, call ?? attribute, method === "pop" ? first : undefined);
}

function adding(node: Node, adds: readonly Key[]): Change | undefined {
  return adds.length > 0 ? { node, adds } : undefined;
}

function removing(python: PythonFile, node: Node, index: Node | undefined): Change | undefined {
  const key = index && keyOf(python, index);
  if (key?.kind === "string") return undefined;
  return { node, removes: key && isNonString(key) && index?.bare.name === undefined ? key : "any" };
}

/** The non-string keys written out in a literal, also inside `dict({...})`. */
function writtenKeys(python: PythonFile, value: Node | undefined): Key[] {
  if (!value) return [];
  const callee = value.bare.field("function");
  const isCopy =
    DICT_COPIERS.includes(lastName(callee) ?? "") && python.origins.is(callee, "dict", "collections.OrderedDict");
  const literal = (isCopy && value.bare.field("arguments")?.children[0]) || value;
  return makeupOf(python.syntax, literal)
    .entries.map(({ key }) => keyOf(python, key))
    .filter(isNonString);
}

/** Whether each use of a dict reads it, takes keys out, or puts in keys that are known to be strings. */
export function onlyGainsStrings(python: PythonFile, { uses }: Variable): boolean {
  const isString = (node: Node | undefined): boolean => node !== undefined && keyOf(python, node).kind === "string";
  return uses.every(({ wrapped: use }) => {
    const { parent } = use;
    if (parent?.type === "subscript" && parent.children[0] === use) {
      const store = storeInto(parent);
      return (
        !store || store.type === "delete_statement" || (parent.children.length === 2 && isString(parent.children[1]))
      );
    }
    if (parent?.type !== "attribute") return changeByUse(python, use) === undefined;
    const method = lastName(parent) ?? "";
    const args = parent.parentAs("call", "function")?.field("arguments")?.children;
    if (method === "setdefault") return isString(args?.[0]);
    if (method !== "update") return READING_METHODS.has(method) || ["pop", "popitem", "clear"].includes(method);
    return (args ?? [parent]).every((argument) => {
      if (argument.type === "keyword_argument") return true;
      const { entries, others } = makeupOf(python.syntax, argument);
      return others.length === 0 && entries.every(({ key }) => isString(key));
    });
  });
}
