// The outside package that a callee comes from, whether or not it is installed.
import { hasPlainKeywords } from "../../language/conventions.js";
import { isPositional } from "../../lexical/item-lists.js";
import { isStandardModule } from "../../stdlib/table.js";
import { remembered } from "../../../util/collections.js";
import type * as ast from "../../syntax/nodes.js";
import { headOfChain, isAssignment } from "../../syntax/tree.js";
import type { Binding } from "../binding/bindings.js";
import { memberIn, mroOf } from "../evaluator/classes.js";
import { receiverOf } from "../evaluator/functions.js";
import { importedName } from "../evaluator/modules.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { classOf, type ClassValue, type Value, withoutNone } from "../evaluator/values.js";
import type { Place } from "./mapping-flow.js";

export interface Origin {
  /** A top-level name: one that is missing, of the standard library, or of a widely used package. */
  readonly packageName: string;
  /** True of `pd.read_csv`. False of `pd.read_csv(path).merge`, which is only likely to be the package's too. */
  readonly isDirect: boolean;
}

export function originOf(file: PythonFile, callee: ast.Expression): Origin | undefined {
  // `batch.cuda` evaluates to an outside name even if nothing binds `batch`.
  const head = headOfChain(callee);
  const isUnbound = head.kind === "Name" && head.id !== "super" && !file.scopes.variableOf(head);
  if (isUnbound && file.scopes.starImports.length === 0) return undefined;
  const values = withoutNone(file.valuesOf(callee));
  const [packageName] = values.flatMap((value) => packageOf(file, value) ?? []);
  if (packageName !== undefined) return { packageName, isDirect: true };
  const isOwn = (it: Value): boolean => it.kind === "function" || (it.kind === "class" && hasOwnInit(it));
  if (values.some(isOwn)) return undefined;
  const known = file.derived(undefined, noOrigins);
  return remembered(known, callee, () => nearestImport({ file, node: callee }, known));
}

/** Kept for each file, so that thousands of `table = table.step(...)` cost one step each. */
function noOrigins(): Map<ast.Node, Origin | undefined> {
  return new Map();
}

function hasOwnInit(of: ClassValue): boolean {
  const owner = memberIn(mroOf(of), "__init__")?.owner;
  return owner !== undefined && packageOf(owner.file, owner) === undefined;
}

function packageOf({ modules }: PythonFile, value: Value): string | undefined {
  if (value.kind === "function" || value.kind === "class") {
    const [top = ""] = value.file.origin?.name.split(".") ?? [];
    return hasPlainKeywords(top) ? top : undefined;
  }
  if (value.kind !== "module" && (value.kind !== "external" || !value.name.includes("."))) return undefined;
  const [top = ""] = value.name.split(".");
  return top !== "" && (hasPlainKeywords(top) || isStandardModule(top) || !modules?.exists(top)) ? top : undefined;
}

/** Walks back from an expression, through whatever it was computed from. */
function nearestImport(start: Place, known: ReadonlyMap<ast.Node, Origin | undefined>): Origin | undefined {
  const pending = new Map([[start.node, start.file]]);
  for (const [node, file] of pending) {
    if (known.get(node)) return known.get(node);
    if (known.has(node)) continue;
    const values = file.valuesOf(node);
    const [packageName] = values.flatMap((value) => packageOf(file, value) ?? []);
    // What the standard library returns, as `pickle.load` does, may be anyone's.
    if (packageName !== undefined && !isStandardModule(packageName)) return { packageName, isDirect: false };
    for (const source of [...values.flatMap(sourcesOfValue), ...computedFrom(file, node)]) {
      if (!pending.has(source.node)) pending.set(source.node, source.file);
    }
  }
  return undefined;
}

/** The bases of a class, and what a function returns. */
function sourcesOfValue(value: Value): Place[] {
  const of = classOf(value);
  if (of.kind === "class") {
    return (of.node.header?.arguments ?? []).filter(isPositional).map((base) => ({ file: of.file, node: base.value }));
  }
  if (value.kind !== "function" || value.node.kind !== "FunctionDef") return [];
  const { file, node } = value;
  const returned = file.syntax.nodesOf("return", node.body).map((it) => (it.kind === "Return" ? it.value : undefined));
  return placesIn(file, node.returns ? [node.returns] : returned);
}

function computedFrom(file: PythonFile, node: ast.Expression): Place[] {
  if (node.kind === "Name") return file.definitionsReaching(node).bindings.flatMap((it) => sourcesOfBinding(file, it));
  if (node.kind === "Call") return placesIn(file, [node.func]);
  if (node.kind === "BinOp") return placesIn(file, [node.left, node.right]);
  if (node.kind === "Subscript" || node.kind === "Await") return placesIn(file, [node.value]);
  if (node.kind !== "Attribute") return [];
  // `self.table` is what the class stores there, and only failing that what it inherits.
  const [parameter] = file.scopes.variableOf(node.value)?.bindings ?? [];
  const isSelf = parameter?.by.kind === "Parameter" && receiverOf(file, parameter.by) !== undefined;
  const stores = isSelf ? file.storesUnder(node.attr) : [];
  const stored = stores.map(({ node: { parent } }) => (parent.kind === "Assign" ? parent.value : undefined));
  const modules = file.valuesOf(node.value).flatMap((it) => (it.kind === "module" ? it.name : []));
  return [
    ...placesIn(file, stores.length > 0 ? stored : [node.value]),
    ...modules.flatMap((module) => sourcesInModule(file, module, node.attr)),
  ];
}

function sourcesOfBinding(file: PythonFile, { by }: Binding): Place[] {
  if (by.kind === "Alias" && by.parent.kind === "ImportFrom") {
    return sourcesInModule(file, importedName(by.parent.module, file.origin), by.name);
  }
  const annotation = "annotation" in by ? by.annotation : undefined;
  const value = isAssignment(by) || by.kind === "NamedExpr" ? by.value : undefined;
  return placesIn(file, [annotation, "iter" in by ? by.iter : "manager" in by ? by.manager : value]);
}

/** For `from app import db`, where that module has `db = SQLAlchemy()`. */
function sourcesInModule(importer: PythonFile, module: string, name: string): Place[] {
  const file = importer.moduleNamed(module);
  const sources = file?.scopes
    .globalNamed(name)
    ?.bindings.map((it) => (it.by.kind === "Assign" ? it.by.value : it.name));
  return file && sources ? placesIn(file, sources) : [];
}

function placesIn(file: PythonFile, nodes: readonly (ast.Expression | undefined)[]): Place[] {
  return nodes.flatMap((node) => (node ? { file, node } : []));
}
