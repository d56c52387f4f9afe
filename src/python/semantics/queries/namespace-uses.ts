// What a file does with `locals()` and `vars()`.
import { isMapping, isPositional } from "../../lexical/item-lists.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, storeInto, trailingNames } from "../../syntax/tree.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { Scope } from "../binding/scopes.js";
import { usesByBinding } from "../signatures/mapping-flow.js";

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
  /** The scopes whose namespace some code may write into. */
  readonly exposed: ReadonlySet<Scope>;
  /** The names of each `"name" in locals()`. */
  readonly tested: ReadonlySet<string>;
}

const READING_METHODS: readonly string[] = ["get", "items", "keys", "values", "copy"];
const FILLING_METHODS: readonly string[] = ["format", "format_map", "vformat", "substitute", "safe_substitute"];
export const LOGGING_METHODS: readonly string[] =
  "debug info warning warn error exception critical fatal audit log".split(" ");

export function namespaceUses(python: PythonFile): NamespaceUses {
  return python.derived(undefined, readNamespaceUses);
}

function readNamespaceUses(python: PythonFile): NamespaceUses {
  const { scopes, syntax } = python;
  const templates: LocalsTemplate[] = [];
  const otherTemplates = new Set<ast.Expression>();
  const tested = new Set<string>();
  // In Python 2, `exec` is a statement.
  const runners = [...syntax.occurrencesOf("exec"), ...syntax.occurrencesOf("execfile")].flatMap((token) =>
    token.previous.text === "." ? [] : (syntax.nodeOf(token) ?? syntax.statementAt(token) ?? []),
  );
  const exposed = new Set(runners.map((node) => scopes.scopeOf(node)));
  const calls = [...python.callsOf("locals"), ...python.callsOf("vars")].filter((it) => it.arguments.length === 0);
  for (const call of calls) {
    const filled = templatesFilledBy(python, call);
    templates.push(...filled);
    if (filled.length > 0) continue;
    const { sites, isStored } = otherTemplatesOf(python, call);
    for (const site of sites) otherTemplates.add(site);
    if (sites.length > 0 && !isStored) continue;
    if (call.parent.kind === "Compare") tested.add(stringValue(syntax, call.parent.left) ?? "");
    else if (!isOnlyRead(python, call)) exposed.add(scopes.scopeOf(call));
  }
  return { calls, templates, otherTemplates: [...otherTemplates], exposed, tested };
}

function isOnlyRead(python: PythonFile, { parent }: ast.Call): boolean {
  if (parent.kind === "Subscript") return !storeInto(parent);
  if (parent.kind === "Attribute") return READING_METHODS.includes(parent.attr);
  if ("stars" in parent && parent.stars === "**") return true;
  return parent.kind === "Argument" && !parent.equals && python.isBuiltin(parent.parent.func, "dict", "print");
}

function templatesFilledBy(python: PythonFile, namespace: ast.Call): LocalsTemplate[] {
  const copy = copyOf(python, namespace);
  const added = copy?.arguments.filter(({ value }) => value !== namespace) ?? [];
  const uses = copy && usesOfStored(python, copy);
  const found = (uses ?? [copy ?? namespace]).map((mapping) => fillingWith(python, mapping));
  // Any other use of a stored copy may add keys.
  if (!found.every((it) => it !== undefined)) return [];
  return found.map((filling) => {
    const extras = [...added, ...filling.extras];
    const keywords = extras.flatMap(({ keyword }) => keyword ?? []);
    return { ...filling, namespace, keywords, extras, isStored: uses !== undefined };
  });
}

function fillingWith(
  python: PythonFile,
  mapping: ast.Expression,
): Omit<LocalsTemplate, "namespace" | "keywords"> | undefined {
  const operation = percentOn(mapping);
  if (operation) {
    const template = operation.kind === "BinOp" ? operation.left : operation.target;
    return { site: operation, template, style: "percent", extras: [] };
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
  return first && !first.stars && !first.equals && python.isBuiltin(method.value, "str")
    ? { site, template: first.value, style: "format", extras: rest }
    : { site, template: method.value, style: "format", extras: others };
}

/** The `%` or `%=` that has `operand` on its right. */
function percentOn(operand: ast.Node): ast.BinOp | ast.AugAssign | undefined {
  const { parent } = operand;
  if (parent?.kind === "BinOp") return parent.op === "%" && parent.right === operand ? parent : undefined;
  return parent?.kind === "AugAssign" && parent.op === "%" && parent.value === operand ? parent : undefined;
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
function copyOf(python: PythonFile, { parent }: ast.Call): ast.Call | undefined {
  if (parent.kind !== "Argument" || parent.equals || parent.stars === "*") return undefined;
  const call = parent.parent;
  const isCopy = call.kind === "Call" && python.isBuiltin(call.func, "dict");
  return isCopy && call.arguments.every((it) => it === parent || it.keyword !== undefined) ? call : undefined;
}

/** For `params = value` in a function that binds `params` nowhere else, the uses of `params`. */
function usesOfStored({ scopes }: PythonFile, { parent }: ast.Expression): readonly ast.Name[] | undefined {
  const [target, ...more] = parent.kind === "Assign" ? parent.targets : [];
  const variable = target && more.length === 0 ? scopes.variableOf(target) : undefined;
  return variable?.scope.kind === "FunctionDef" && variable.bindings.length === 1 ? scopes.usesOf(variable) : undefined;
}

/** Follows the namespace through merges and variables: `t % dict(globals(), **locals())`, or `names = locals()`. */
function otherTemplatesOf(python: PythonFile, namespace: ast.Call): { sites: ast.Expression[]; isStored: boolean } {
  const sites: ast.Expression[] = [];
  let isStored = false;
  const mappings = new Set<ast.Expression>([namespace]);
  for (const mapping of mappings) {
    const site = templateFilledFrom(mapping);
    const merged = site ? undefined : mergeOf(python, mapping);
    if (site) sites.push(site);
    if (merged) mappings.add(merged);
    for (const use of usesAfterStore(python, mapping)) {
      mappings.add(use);
      isStored = true;
    }
  }
  return { sites, isStored };
}

function templateFilledFrom(mapping: ast.Expression): ast.Expression | undefined {
  const operation = percentOn(mapping);
  if (operation) return operation.kind === "BinOp" ? operation : operation.value;
  const call = mapping.parent.kind === "Argument" ? mapping.parent.parent : undefined;
  return call?.kind === "Call" && asMethod(call.func, ...FILLING_METHODS) ? call : undefined;
}

/** `{**mapping}`, `mapping | other`, `mapping.copy()`, `dict(mapping)` or `ChainMap(mapping)`. */
function mergeOf(python: PythonFile, { parent }: ast.Expression): ast.Expression | undefined {
  if (parent.kind === "Entry") return parent.stars && parent.parent.kind === "Dict" ? parent.parent : undefined;
  if (parent.kind === "BinOp") return parent.op === "|" ? parent : undefined;
  const call = parent.kind === "Argument" || asMethod(parent, "copy") ? parent.parent : undefined;
  if (call?.kind !== "Call") return undefined;
  const merges = call.func === parent || python.lastNamesOf(call.func).some((it) => it === "dict" || it === "ChainMap");
  return merges ? call : undefined;
}

/** For `names = mapping` or `names.update(mapping)`, the uses of `names` that may see it. */
function usesAfterStore(python: PythonFile, mapping: ast.Expression): readonly ast.Name[] {
  const { parent } = mapping;
  const assigned = parent.kind === "Assign" && parent.value === mapping ? parent.targets[0] : undefined;
  const target =
    parent.kind === "Argument" && !parent.equals ? asMethod(parent.parent.func, "update")?.value : assigned;
  const variable = target && python.scopes.variableOf(target);
  if (!variable) return [];
  return assigned
    ? (python.derived(variable, usesByBinding).get(parent) ?? [])
    : python.scopes.usesOf(variable).filter(({ start }) => start > mapping.end);
}
