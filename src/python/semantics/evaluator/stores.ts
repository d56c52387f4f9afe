// What code stores into attributes, which is how an instance gets most of its own.
import { addTo, onlyItem } from "../../../util/collections.js";
import { endsOperand, type Token } from "../../lexical/token.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, closest, isStoredInto, storeInto } from "../../syntax/tree.js";
import { mayFollowTarget } from "../binding/bindings.js";
import type { PythonFile } from "./python-file.js";
import { classOf, type ClassValue, isStr, unknown, type Value, type Values } from "./values.js";
import { annotatedValues } from "./annotations.js";
import { storedValues } from "./assignments.js";
import { asAncestorIn, byAncestor, isSubclass, mroOf } from "./classes.js";
import { afterEscape } from "./dicts.js";
import { receiverOf } from "./functions.js";
import { Derived } from "./query.js";
import { padded } from "./strings.js";
import { unionOf } from "./union.js";

/** `object.name = value`, `setattr(object, "name", value)` or `object.__dict__["name"] = value` */
export interface Store {
  readonly file: PythonFile;
  readonly object: ast.Expression;
  readonly node: ast.Attribute | ast.Call | ast.Subscript;
}

/** The stores under this name, in the given files, that may reach `owner`: a class, an instance or a module. */
export function storesInto(owner: Value, name: string, files: Iterable<PythonFile>): Store[] {
  return [...new Set(files)].flatMap((file) => file.storeIndex(name).into(owner));
}

/** One file's stores under one name. Thousands of classes may each have a `self.name`, so they are kept by class. */
export class StoreIndex {
  readonly all: readonly Store[];
  /** `job.name = ...`, where `job` is not `self` or `cls`. Working out each `job` would cost much, so it may be anything. */
  private readonly loose: Store[] = [];
  private readonly byClass = new Map<ast.Node, OwnStore[]>();
  private readonly byAncestor = new Derived(() => byAncestor([...this.byClass.values()].flat(), ({ of }) => of));

  constructor(
    private readonly file: PythonFile,
    name: string,
  ) {
    this.all = readStores(file, name);
    for (const store of this.all) {
      const receiver = receiverIn(store);
      const of = receiver && classOf(receiver);
      if (!receiver || of?.kind !== "class") this.loose.push(store);
      else addTo(this.byClass, of.node, { store, receiver, of });
    }
  }

  /** Those into the `self` or `cls` of a class that derives from `base`. */
  inSubclassesOf(base: ClassValue): Store[] {
    const related = this.byAncestor.read().get(asAncestorIn(this.file, base)) ?? [];
    return related.flatMap(({ store, of }) => (isSubclass(of, base) ? store : []));
  }

  into(owner: Value): Store[] {
    const of = classOf(owner);
    if (of.kind !== "class" || this.byClass.size === 0) return this.loose;
    const inherited = mroOf(of).flatMap((it) => (it.kind === "class" && this.byClass.get(it.node)) || []);
    const inSubclasses = (of.mayBeSubclass && this.byAncestor.read().get(of.node)) || [];
    const own = [...new Set([...inherited, ...inSubclasses])].filter(({ receiver }) =>
      sharesAttributes(receiver, owner),
    );
    return [...this.loose, ...own.map(({ store }) => store)].sort((a, b) => a.node.start - b.node.start);
  }
}

/** A store into the `self` or `cls` of the class `of`. */
interface OwnStore {
  readonly store: Store;
  readonly receiver: Value;
  readonly of: ClassValue;
}

function readStores(file: PythonFile, name: string): Store[] {
  const { syntax } = file;
  // The last argument of a call is no target.
  const mayBeStore = ({ previous, next }: Token): boolean =>
    previous.text === "." && mayFollowTarget(next) && !(next.text === ")" && endsOperand(next.partner.previous));
  const written = syntax
    .occurrencesOf(name)
    .filter(mayBeStore)
    .flatMap((token): Store[] => {
      const node = syntax.nodeOf(token);
      return node?.kind === "Attribute" && isStoredInto(node) ? [{ file, object: node.value, node }] : [];
    });
  const byString = file.derived(undefined, storesByString).get(name);
  return byString ? [...written, ...byString] : written;
}

/** The stores that give the attribute's name as a string, by that name. */
function storesByString(file: PythonFile): ReadonlyMap<string, readonly Store[]> {
  const { syntax } = file;
  const stores = new Map<string, Store[]>();
  const note = (key: ast.Node, store: Store): void => {
    const name = stringValue(syntax, key);
    if (name !== undefined) addTo(stores, name, store);
  };
  // `object.__setattr__(self, "name", value)` is how a frozen class sets its own.
  const unbound = syntax.callsNamed("__setattr__").filter((call) => call.arguments.length === 3);
  for (const node of [...file.local.callsOf("setattr"), ...unbound]) {
    const [object, key] = node.arguments;
    if (object && key) note(key.value, { file, object: object.value, node });
  }
  const indexed = syntax.occurrencesOf("__dict__").filter(({ next }) => next.text === "[" || next.text === ")");
  for (const it of [...indexed.flatMap((token) => syntax.nodeOf(token) ?? []), ...file.local.callsOf("vars")]) {
    const [object, node] = [objectOfDict(file, it), it.parent];
    if (object && node?.kind === "Subscript" && isStoredInto(node)) note(node.slice, { file, object, node });
  }
  return stores;
}

/** The `job` of `vars(job)` and `job.__dict__`. */
export function objectOfDict(python: PythonFile, mapping: ast.Node): ast.Expression | undefined {
  const isVars = mapping.kind === "Call" && python.isBuiltin(mapping.func, "vars");
  return isVars ? mapping.arguments[0]?.value : asMethod(mapping, "__dict__")?.value;
}

/** `setattr(mail, "from", ...)` shows that the file means the attribute of that very name. */
export function isSetByName(file: PythonFile, name: string): boolean {
  return file.storesUnder(name).some(({ node }) => node.kind !== "Attribute");
}

/** The `self` or `cls` that a store is into. */
export function receiverIn({ file, object }: Store): Value | undefined {
  const by = onlyItem(file.scopes.variableOf(object)?.bindings)?.by;
  return by?.kind === "Parameter" ? receiverOf(file, by) : undefined;
}

/** Whether `owner` may have what is stored into `receiver`, since their classes are related. */
export function sharesAttributes(receiver: Value, owner: Value): boolean {
  const of = classOf(owner);
  const storing = classOf(receiver);
  if (storing.kind !== "class" || of.kind !== "class" || (owner.kind === "class" && receiver.kind === "instance"))
    return false;
  const isIn = (mro: Values, node: ast.Node): boolean => mro.some((it) => it.kind === "class" && it.node === node);
  return isIn(mroOf(of), storing.node) || (of.mayBeSubclass === true && isIn(mroOf(storing), of.node));
}

export function valuesOfStore({ file, node }: Store): Values {
  return file.solve(node, valuesStoredBy);
}

function valuesStoredBy(file: PythonFile, node: Store["node"]): Values {
  const other = unknown("is stored in a way that kwfix does not follow", node);
  if (node.kind === "Call") return node.arguments[2] ? afterEscape(file.valuesOf(node.arguments[2].value)) : [other];
  const store = storeInto(node);
  if (store?.kind === "AugAssign") return unionOf(file.valuesOf(store.value), (it) => [isStr(it) ? padded(it) : other]);
  if (store?.kind === "AnnAssign" && !store.value) return annotatedValues(file, store.annotation);
  return afterEscape(storedValues(file, node));
}

/** Whether code in `span` may set attributes whose names are computed. */
export function maySetAnyAttribute(file: PythonFile, span: ast.Node): boolean {
  const { syntax } = file;
  const isInside = (node: ast.Node): boolean => span.kind === "Module" || closest(node, "ClassDef") === span;
  const isComputed = ({ arguments: [, key] }: ast.Call): boolean =>
    !key || stringValue(syntax, key.value) === undefined;
  const setsItems = (node: ast.Node): boolean =>
    (node.parent?.kind === "Attribute" && ["update", "setdefault"].includes(node.parent.attr)) ||
    (node.parent?.kind === "Subscript" && storeInto(node.parent) !== undefined) ||
    (node.kind === "Attribute" && storeInto(node) !== undefined);
  return [
    ...file.local.callsOf("setattr").filter(isComputed),
    ...[...syntax.nodesOf("__dict__", span), ...file.local.callsOf("vars")].filter(setsItems),
    ...syntax.nodesOf("__setattr__", span).filter(({ kind }) => kind === "Attribute"),
  ].some(isInside);
}
