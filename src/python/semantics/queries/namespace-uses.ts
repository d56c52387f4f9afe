// What a file does with `locals()` and `vars()`.
import { compact, onlyItem } from "../../../util/collections.js";
import { isMapping, isPositional, isSinglePositional } from "../../lexical/item-lists.js";
import { contains } from "../../text/span.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName, trailingNames } from "../../syntax/tree.js";
import type { Scope } from "../binding/scopes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { classifyUse, READING_USES, type Use } from "../evaluator/uses.js";
import { mayPrecede } from "../flow/flow.js";
import { flowOf } from "../signatures/mapping-flow.js";
import { type Reflection, reflectionsIn, reflectionsOn } from "./reflection.js";

/** A template whose named fields are filled from `locals()` or `vars()`, and from no other mapping. */
export interface LocalsTemplate {
  /** The call, `template % locals()` or `template %= locals()`. */
  readonly site: ast.Call | ast.BinOp | ast.AugAssign;
  readonly template: ast.Expression;
  readonly style: "format" | "percent";
  readonly namespace: ast.Call;
  /** The keywords beside the namespace, as in `format(out=1, **locals())` and `dict(locals(), out=1)`. */
  readonly keywords: readonly string[];
  /** Those keywords, and the positional arguments of `format`. */
  readonly extras: readonly ast.Argument[];
  /** `log.debug(template, locals())` */
  readonly isLogged?: boolean;
  /** `params = dict(locals(), out=1)`, and later `template % params`. */
  readonly isStored?: boolean;
}

export interface NamespaceUses {
  /** Every call of `locals()` or `vars()`. */
  readonly calls: readonly ast.Call[];
  readonly templates: readonly LocalsTemplate[];
  /** Templates that get the namespace in another way, such as `"{0[x]}".format(locals())` and `t.substitute(locals())`. */
  readonly otherTemplates: readonly ast.Expression[];
  /** The names of each `"name" in locals()`. */
  readonly tested: ReadonlySet<string>;
}

const FILLING_METHODS: readonly string[] = ["format", "format_map", "vformat", "substitute", "safe_substitute"];
export const LOGGING_METHODS: readonly string[] =
  "debug info warning warn error exception critical fatal audit log".split(" ");

export function namespaceUses(python: PythonFile): NamespaceUses {
  return python.derived(undefined, readNamespaceUses);
}

function readNamespaceUses(python: PythonFile): NamespaceUses {
  const templates: LocalsTemplate[] = [];
  const otherTemplates = new Set<ast.Expression>();
  const tested = new Set<string>();
  const calls = reflectionsIn(python).flatMap(({ node }) => (python.isBareCallOf(node, "locals", "vars") ? node : []));
  for (const call of calls) {
    const filled = templatesFilledBy(python, call);
    templates.push(...filled);
    if (filled.length > 0) continue;
    for (const site of otherTemplatesOf(python, call)) otherTemplates.add(site);
    const use = classifyUse(python, call);
    if (use.kind === "read" && use.node.kind === "Compare") tested.add(stringValue(python.syntax, use.key) ?? "");
  }
  return { calls, templates, otherTemplates: [...otherTemplates], tested };
}

/** Whether code may put a name into the scope, or change one, in a way that no binding shows: ever, or `before` a place. */
export function mayBeWritten(python: PythonFile, scope: Scope, before?: ast.Node): boolean {
  const isInOrder = ({ kind, node }: Reflection): boolean => kind !== "handle" && python.scopes.scopeOf(node) === scope;
  const writers = python.local.derived(scope, writersOf);
  return writers.some((it) => !before || !isInOrder(it) || mayPrecede(python.local, it.node, before));
}

function writersOf(python: PythonFile, scope: Scope): Reflection[] {
  return reflectionsOn(python, scope).filter(({ kind, node }) => {
    if (kind !== "mapping" || node.kind !== "Call") return kind !== "eval";
    if (lastName(node.func) === "dir") return false;
    const use = classifyUse(python, node);
    return !READING_USES.includes(use.kind) && !siteOf(use) && !fillingWith(python, node);
  });
}

function templatesFilledBy(python: PythonFile, namespace: ast.Call): LocalsTemplate[] {
  const copy = dictCallAround(python, namespace);
  const added = copy?.arguments.filter(({ value }) => value !== namespace) ?? [];
  const uses = copy && usesOfStored(python, copy);
  const found = (uses ?? [copy ?? namespace]).map((mapping) => fillingWith(python, mapping));
  // Any other use of a stored copy may add keys.
  if (!found.every((it) => it !== undefined)) return [];
  return found.map(({ site, template, style, isLogged, extras: beside }) => {
    const extras = compact([...added, ...beside]);
    const keywords = compact(extras.flatMap(({ keyword }) => keyword ?? []));
    return { site, template, style, isLogged, namespace, keywords, extras, isStored: uses !== undefined };
  });
}

function fillingWith(
  python: PythonFile,
  mapping: ast.Expression,
): Omit<LocalsTemplate, "namespace" | "keywords"> | undefined {
  const use = classifyUse(python, mapping);
  if (use.kind === "fill" && use.site.kind !== "Call") {
    return { site: use.site, template: use.template, style: "percent", extras: [] };
  }
  const { parent } = mapping;
  if (parent.kind !== "Argument" || parent.equals || parent.stars === "*") return undefined;
  const site = parent.parent;
  if (site.kind !== "Call") return undefined;
  const message = loggedMessage(site, parent);
  if (message) return { site, template: message, style: "percent", extras: [], isLogged: true };

  const method = asMethod(site.func, parent.stars ? "format" : "format_map");
  const others = site.arguments.filter((it) => it !== parent);
  if (!method || others.some(isMapping)) return undefined;
  const [first, ...rest] = others;
  // `str.format(template, **locals())`
  return first && isSinglePositional(first) && python.isBuiltin(method.value, "str")
    ? { site, template: first.value, style: "format", extras: rest }
    : { site, template: method.value, style: "format", extras: others };
}

/** The message of `log.debug(message, mapping)` or `log.log(level, message, mapping)`. A logger is told by its name. */
function loggedMessage(call: ast.Call, mapping: ast.Argument): ast.Expression | undefined {
  const method = asMethod(call.func, ...LOGGING_METHODS);
  if (!method) return undefined;
  const logger = method.value.kind === "Call" ? method.value.func : method.value;
  if (!trailingNames(logger).some((name) => /(?:^|_|get)log(?:ger|ging)?(?:$|_)|logger$/i.test(name))) return undefined;
  const [message, ...values] = call.arguments.filter(isPositional).slice(method.attr === "log" ? 1 : 0);
  return values.length === 1 && values[0] === mapping && !message?.stars ? message?.value : undefined;
}

/** The `dict(locals(), out=1)` around the call. */
function dictCallAround(python: PythonFile, { parent }: ast.Call): ast.Call | undefined {
  if (parent.kind !== "Argument" || parent.equals || parent.stars === "*") return undefined;
  const call = parent.parent;
  const isCopy = call.kind === "Call" && python.isBuiltin(call.func, "dict");
  return isCopy && call.arguments.every((it) => it === parent || it.keyword !== undefined) ? call : undefined;
}

/** For `params = value` in a function that binds `params` nowhere else, the uses of `params`. */
function usesOfStored({ scopes }: PythonFile, { parent }: ast.Expression): readonly ast.Name[] | undefined {
  const target = parent.kind === "Assign" ? onlyItem(parent.targets) : undefined;
  const variable = target && scopes.variableOf(target);
  return variable?.scope.kind === "FunctionDef" && variable.bindings.length === 1 ? scopes.usesOf(variable) : undefined;
}

/** Follows the namespace through merges and variables: `t % dict(globals(), **locals())`, or `names = locals()`. */
function otherTemplatesOf(python: PythonFile, namespace: ast.Call): ast.Expression[] {
  const scope = python.scopes.scopeOf(namespace);
  const sites = flowOf(python.local, namespace).uses.flatMap(({ use }) => siteOf(use) ?? []);
  return sites.filter((site) => contains(scope, site));
}

/** The code that fills a template from the mapping. */
function siteOf(use: Use): ast.Expression | undefined {
  if (use.kind === "fill") return use.site.kind === "AugAssign" ? use.site.value : use.site;
  const call = use.kind === "pass" ? use.argument.parent : use.kind === "unpack" ? use.call : undefined;
  return call?.kind === "Call" && asMethod(call.func, ...FILLING_METHODS) ? call : undefined;
}
