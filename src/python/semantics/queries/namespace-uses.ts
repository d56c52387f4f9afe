import { isMapping } from "../../lexical/item-lists.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, storeInto } from "../../syntax/tree.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { Scope } from "../binding/scopes.js";

/** A template whose named fields are filled from `locals()` or `vars()`, and from no other mapping. */
export interface LocalsTemplate {
  readonly site: ast.Expression;
  readonly template: ast.Expression;
  readonly style: "format" | "percent";
  readonly namespace: ast.Call;
  /** The keywords beside the namespace, as in `format(out=1, **locals())` and `dict(locals(), out=1)`. */
  readonly keywords: readonly string[];
  /** Whether the template's own operator or method gets the namespace, and nothing else. */
  readonly isPlain: boolean;
}

export interface NamespaceUses {
  readonly templates: readonly LocalsTemplate[];
  /** The scopes whose namespace some code may write into. */
  readonly exposed: ReadonlySet<Scope>;
  /** The names of each `"name" in locals()`. */
  readonly tested: ReadonlySet<string>;
}

const READING_METHODS: readonly string[] = ["get", "items", "keys", "values", "copy"];

export function namespaceUses(python: PythonFile): NamespaceUses {
  const { scopes, syntax } = python;
  const templates: LocalsTemplate[] = [];
  const tested = new Set<string>();
  // In Python 2, `exec` is a statement.
  const runners = [...syntax.occurrencesOf("exec"), ...syntax.occurrencesOf("execfile")].flatMap((token) =>
    token.previous.text === "." ? [] : (syntax.nodeOf(token) ?? syntax.statementAt(token) ?? []),
  );
  const exposed = new Set(runners.map((node) => scopes.scopeOf(node)));
  for (const call of [...python.callsOf("locals"), ...python.callsOf("vars")]) {
    if (call.arguments.length > 0) continue;
    const filling = templateFilledBy(python, call);
    if (filling) templates.push(filling);
    else if (call.parent.kind === "Compare") tested.add(stringValue(syntax, call.parent.left) ?? "");
    else if (!isOnlyRead(python, call)) exposed.add(scopes.scopeOf(call));
  }
  return { templates, exposed, tested };
}

function isOnlyRead(python: PythonFile, { parent }: ast.Call): boolean {
  if (parent.kind === "Subscript") return !storeInto(parent);
  if (parent.kind === "Attribute") return READING_METHODS.includes(parent.attr);
  if ("stars" in parent && parent.stars === "**") return true;
  return parent.kind === "Argument" && !parent.equals && python.isBuiltin(parent.parent.func, "dict", "print");
}

function templateFilledBy(python: PythonFile, namespace: ast.Call): LocalsTemplate | undefined {
  const copy = copyOf(python, namespace);
  const mapping = copy ?? namespace;
  const { parent } = mapping;
  const added = keywordsIn(copy?.arguments ?? []);
  if (parent.kind === "BinOp" && parent.op === "%" && parent.right === mapping) {
    return { site: parent, template: parent.left, style: "percent", namespace, keywords: added, isPlain: !copy };
  }
  if (parent.kind !== "Argument" || parent.equals || parent.stars === "*") return undefined;
  const site = parent.parent;
  const method = asMethod(site.func, parent.stars ? "format" : "format_map");
  if (!method || site.kind !== "Call" || site.arguments.some((it) => it !== parent && isMapping(it))) return undefined;
  const [first] = site.arguments;
  const isUnbound = first && !first.stars && !first.equals && python.isBuiltin(method.value, "str");
  return {
    site,
    template: isUnbound ? first.value : method.value,
    style: "format",
    namespace,
    keywords: [...added, ...keywordsIn(site.arguments)],
    isPlain: !copy && site.arguments.length === 1,
  };
}

/** The `dict(locals(), out=1)` around the call. */
function copyOf(python: PythonFile, { parent }: ast.Call): ast.Call | undefined {
  if (parent.kind !== "Argument" || parent.equals || parent.stars === "*") return undefined;
  const call = parent.parent;
  const isCopy = call.kind === "Call" && python.isBuiltin(call.func, "dict");
  return isCopy && call.arguments.every((it) => it === parent || it.keyword !== undefined) ? call : undefined;
}

function keywordsIn(args: readonly ast.Argument[]): string[] {
  return args.flatMap(({ keyword }) => keyword ?? []);
}
