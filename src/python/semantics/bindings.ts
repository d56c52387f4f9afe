import { isTuple } from "../syntax/literals.js";
import { closest, dottedName, isStatement, type Node } from "../syntax/node.js";
import type { Syntax } from "../syntax/syntax.js";

/** One place that gives a name its value, or takes it away. */
export type Binding = { readonly name: Node } & (
  | { readonly kind: "assignment" | "walrus"; readonly value: Node | undefined }
  | { readonly kind: "loop"; readonly iterable: Node | undefined }
  | { readonly kind: "parameter"; readonly owner: Node; readonly parameter: Node }
  | { readonly kind: "import"; readonly source: string; readonly isModule: boolean }
  | { readonly kind: "augmented" | "definition" | "with" | "except"; readonly node: Node }
  // `x: int` makes `x` local, and gives it no value.
  | { readonly kind: "annotation" | "deletion" | "capture" }
  | { readonly kind: "type-parameter"; readonly owner: Node }
);

/** `none` is for what only looks like a variable: an attribute, a keyword, a part of a module's path. */
export type Role = Binding | "use" | "global" | "nonlocal" | "none";

const TARGET_LISTS: ReadonlySet<string> = new Set(
  "pattern_list tuple_pattern list_pattern tuple list expression_list parenthesized_expression".split(" "),
);

export function roleOf(syntax: Syntax, name: Node): Role {
  const { parent } = name;
  switch (parent?.type) {
    case "attribute":
      return parent.children[0] === name ? "use" : "none";
    case "keyword_argument":
    case "keyword_pattern":
    case "member_type":
      return (parent.children[0] === name) === (parent.type === "member_type") ? "use" : "none";
    case "global_statement":
      return "global";
    case "nonlocal_statement":
      return "nonlocal";
    case "function_definition":
    case "class_definition":
      return { name, kind: "definition", node: parent };
    case "dotted_name":
    case "aliased_import":
      return roleInImportOrPattern(syntax, name, parent);
    case "splat_pattern":
      return { name, kind: "capture" };
    case "type":
      return roleInType(name, parent);
    case "generic_type":
      return parent.parent?.parentAs("type_alias_statement", "left") ? { name, kind: "capture" } : "use";
    case "named_expression":
      return parent.children[0] === name ? { name, kind: "walrus", value: valueOfWalrus(syntax, parent) } : "use";
    default:
      return asParameter(name) ?? asTarget(syntax, name) ?? "use";
  }
}

/** The grammar reads `x := a if b else c` as `(x := a) if b else c`. */
export function valueOfWalrus(syntax: Syntax, walrus: Node): Node | undefined {
  return [")", "]", "}", ",", ":"].includes(syntax.lastToken(walrus).next.text) ? walrus.children[1] : undefined;
}

function roleInImportOrPattern(syntax: Syntax, name: Node, parent: Node): Role {
  const statement = closest(parent, isStatement);
  if (!statement?.type.includes("import")) {
    if (parent.children[0] !== name) return "none";
    return parent.children.length > 1 || parent.parent?.type === "class_pattern" ? "use" : { name, kind: "capture" };
  }
  const isAlias = parent.type === "aliased_import";
  const module = statement.field("module_name");
  if (!isAlias && (parent.parent !== statement || parent === module || parent.children[0] !== name)) return "none";
  const spell = (path: Node): string => syntax.tokensAtLevel(path).reduce((text, token) => text + token.text, "");
  const path = spell(isAlias ? (parent.children[0] ?? name) : name);
  return { name, kind: "import", source: module ? `${spell(module)}.${path}` : path, isModule: !module };
}

function roleInType(name: Node, type: Node): Role {
  if (type.parentAs("type_alias_statement", "left")) return { name, kind: "capture" };
  const isBounded = type.parent?.type === "constrained_type" && type.parent.children[0] === type;
  const owner = (isBounded ? type.parent?.parent : type)?.parent?.parent;
  const list = owner?.field("type_parameters");
  return owner && list && list.start < name.start && name.end < list.end
    ? { name, kind: "type-parameter", owner }
    : "use";
}

function asParameter(name: Node): Binding | undefined {
  let parameter = name;
  // Python 2 has parameters such as `(a, b)`.
  while (parameter.parent?.type === "tuple_pattern") parameter = parameter.parent;
  if (parameter.parent?.type.endsWith("_parameter") && parameter.parent.children[0] === parameter) {
    parameter = parameter.parent;
  }
  const owner = parameter.parent?.type.endsWith("parameters") ? parameter.parent.parent : undefined;
  return owner && { name, kind: "parameter", owner, parameter };
}

/** The whole of a target such as `a, (b, c)` that `part` may belong to. */
function wholeTarget(part: Node): Node {
  let target = part;
  while (target.parent && TARGET_LISTS.has(target.parent.type)) target = target.parent;
  return target;
}

/** The statement or clause that stores into `target`, or deletes it. */
export function storeInto(target: Node): Node | undefined {
  const whole = wholeTarget(target);
  const { parent } = whole;
  switch (parent?.type) {
    case "assignment":
    case "augmented_assignment":
    case "for_statement":
    case "for_in_clause":
      return parent.children[0] === whole ? parent : undefined;
    case "delete_statement":
    case "as_pattern_target":
      return parent;
    default:
      return undefined;
  }
}

function asTarget(syntax: Syntax, name: Node): Binding | undefined {
  const { parent } = name;
  if (parent?.type === "as_pattern" && parent.children[0] !== name) return { name, kind: "capture" };
  // Python 2's `except E, error:`, which Python 3.14 reads as a tuple.
  if (parent?.type === "except_clause" && parent.children[1] === name) return { name, kind: "except", node: parent };
  const store = storeInto(name);
  switch (store?.type) {
    case undefined:
      return undefined;
    case "assignment":
      if (!store.field("right")) return { name, kind: "annotation" };
      return { name, kind: "assignment", value: assignedTo(syntax, name, store) };
    case "augmented_assignment":
      return { name, kind: "augmented", node: store };
    case "delete_statement":
      return { name, kind: "deletion" };
    case "as_pattern_target": {
      const node = closest(store, ({ type }) => type === "except_clause" || type === "with_statement") ?? store;
      return { name, kind: node.type === "except_clause" ? "except" : "with", node };
    }
    default:
      return { name, kind: "loop", iterable: parent === store ? store?.field("right") : undefined };
  }
}

function assignedTo(syntax: Syntax, name: Node, assignment: Node): Node | undefined {
  let value = assignment.field("right");
  while (value?.type === "assignment") value = value.field("right");
  const targets = name.parent;
  if (targets === assignment) return value;
  if (!value || targets?.parent !== assignment || !isTuple(value.bare)) return undefined;
  // `a, b = x, y`
  const parts = value.bare.children;
  const isStarred = (part: Node): boolean => syntax.starsBefore(part) === "*";
  if (parts.length !== targets.children.length || [...parts, ...targets.children].some(isStarred)) return undefined;
  return parts[targets.children.indexOf(name)];
}

/** Whether its statement gives the value a second name, as `a = b = {}` does. */
export function isShared({ name }: Binding): boolean {
  return closest(name, isStatement)?.children[0]?.field("right")?.type === "assignment";
}

export function decoratorNamesOf(definition: Node): (string | undefined)[] {
  const decorators = definition.parent?.type === "decorated_definition" ? definition.parent.children.slice(0, -1) : [];
  return decorators.map(({ children: [value] }) => value && dottedName(value.field("function") ?? value));
}
