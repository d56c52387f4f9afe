// Classes that a source defines or that a call makes: their order of lookup, and their members.
import { addTo } from "../../../util/collections.js";
import { isPositional } from "../../lexical/item-lists.js";
import { standardDefinition, standardMember } from "../../stdlib/table.js";
import type * as ast from "../../syntax/nodes.js";
import { argumentFor, isAssignment, isSequence } from "../../syntax/tree.js";
import type { PythonFile } from "./python-file.js";
import type { Variable } from "../binding/scopes.js";
import {
  type ClassValue,
  exactText,
  type External,
  isExact,
  isExternal,
  isOverBudget,
  type MadeClass,
  overBudget,
  unknown,
  type Unknown,
  type Value,
  type Values,
} from "./values.js";
import { hasDecorator, turnsInitOff } from "./decorators.js";
import { MAX_LISTED } from "./union.js";
import { stringValue } from "../../syntax/literals.js";
import { unknownResult } from "./library.js";

/** Bases that bring no behaviour. */
const EMPTY_BASES: readonly string[] = ["object", "abc.ABC", "typing.Generic", "typing.Protocol"];
const NAMED_TUPLES: readonly string[] = ["collections.namedtuple", "typing.NamedTuple"];
const ENUMS: readonly string[] = ["Enum", "IntEnum", "Flag", "IntFlag", "StrEnum"].map((name) => `enum.${name}`);
export const FAR_ANCESTORS = overBudget("has too many ancestors");
const UNCLEAR_ORDER = unknown("has bases whose order is not known");
const FIELD_DECORATORS: readonly string[] = [
  ...["dataclasses.dataclass", "pydantic.dataclasses.dataclass", "attr.s", "attr.attrs", "attr.dataclass"],
  ...["attr", "attrs"].flatMap((home) => ["define", "frozen", "mutable"].map((name) => `${home}.${name}`)),
];

export const DICT_CLASSES = {
  dict: "dict",
  OrderedDict: "collections.OrderedDict",
  defaultdict: "collections.defaultdict",
  Counter: "collections.Counter",
} as const;

export interface Member {
  readonly owner: ClassValue;
  readonly variable: Variable;
}

/** `type(value)` */
export function typeOf(value: Value, place: ast.Node): Value {
  if (value.kind === "instance") return value.of;
  if (value.kind !== "dict" || !isExact(value)) return unknown("is the class of something unknown", place);
  return { kind: "external", name: DICT_CLASSES[value.type] };
}

/** The method resolution order: the class, and then its ancestors. The ancestors of an external or unknown base are not listed. */
export function mroOf(value: Value): Values {
  return value.kind === "class" ? value.file.solve(value.node, orderOf) : [value];
}

function orderOf(file: PythonFile, node: ast.ClassDef): Values {
  const bases = (node.header?.arguments ?? []).filter(isPositional).flatMap(({ value: base, stars }) => {
    const found = stars ? [] : file.valuesOf(base.kind === "Subscript" ? base.value : base);
    if (found.length > 1 && file.followsImports) return [UNCLEAR_ORDER, ...found];
    return found.length > 0 ? found : [unknown("has a base that is not known", base)];
  });
  const lines = bases.filter((base) => !isExternal(base, ...EMPTY_BASES)).map(mroOf);
  // Imports that go round a circle can make a class its own ancestor.
  if (lines.some((line) => line.some((it) => identityOf(it) === node))) lines.push([UNCLEAR_ORDER]);
  return shortened([{ kind: "class", file, node }, ...linearized(lines)]);
}

/** C3: the next class is the first head of a line that is in no line's tail. The last line is the bases themselves. */
function linearized(ancestries: readonly Values[]): Values {
  if (ancestries.length <= 1) return ancestries[0] ?? [];
  let lines = [...ancestries, ancestries.flatMap((line) => line.slice(0, 1))].filter((line) => line.length > 0);
  const order: Value[] = [];
  const isInTail = (head: unknown): boolean =>
    lines.some((line) => line.some((it, at) => at > 0 && identityOf(it) === head));
  while (lines.length > 0) {
    const heads = lines.map((line) => line[0] as Value);
    const free = heads.find((head) => !isInTail(identityOf(head)));
    // Python refuses such a class, or the bases are alternatives.
    if (!free) order.push(UNCLEAR_ORDER);
    const next = free ?? heads[0] ?? UNCLEAR_ORDER;
    order.push(next);
    const taken = identityOf(next);
    lines = lines.map((line) => line.filter((value) => identityOf(value) !== taken)).filter((line) => line.length > 0);
  }
  return order;
}

function identityOf(value: Value): unknown {
  return value.kind === "class" ? value.node : value.kind === "external" ? value.name : value;
}

/** Cuts a long order. Its external ancestors stay, since `dict` or `enum.Enum` tells what kind of class it is. */
function shortened(mro: Values): Values {
  if (mro.length < MAX_LISTED) return mro;
  const far = mro.slice(MAX_LISTED / 2).filter(({ kind }) => kind === "external");
  return [...mro.slice(0, MAX_LISTED / 2), FAR_ANCESTORS, ...far];
}

/** A class, any class of a name, or the ancestors that were too many to list. */
export type Ancestor = ast.ClassDef | string | typeof FAR_ANCESTORS;

/** Items that each belong to a class, by that class and by each of its ancestors. */
export function byAncestor<T>(items: readonly T[], ownerOf: (item: T) => Value): Map<Ancestor, T[]> {
  const keysOf = (it: Value): Ancestor[] =>
    it.kind === "class" ? [it.node, it.node.name.id] : isOverBudget(it) ? [FAR_ANCESTORS] : [];
  const groups = new Map<Ancestor, T[]>();
  for (const item of items) {
    for (const key of mroOf(ownerOf(item)).flatMap(keysOf)) addTo(groups, key, item);
  }
  return groups;
}

/** Other modules import the examined source as it is on disk, where its classes have other nodes. */
export function isSameClass(a: Value, b: ClassValue): boolean {
  if (a.kind !== "class") return false;
  return a.file.syntax === b.file.syntax
    ? a.node === b.node
    : a.file.id === b.file.id && a.node.name.id === b.node.name.id;
}

/** Whether `sub` is `base` or derives from it. */
export function derivesFrom(sub: Value, base: ClassValue): boolean {
  return mroOf(sub).some((it) => isSameClass(it, base));
}

/** The file's classes that are `base` or derive from it, and whose own bodies bind the name. */
export function subclassesWith(file: PythonFile, name: string, base: Ancestor): readonly ClassValue[] {
  return file.derived(name, classesByAncestor).get(base) ?? [];
}

function classesByAncestor(file: PythonFile, member: string): Map<Ancestor, ClassValue[]> {
  const classes = file.scopes.classesWith(member).map((node): ClassValue => ({ kind: "class", file, node }));
  return byAncestor(classes, (it) => it);
}

/** The subclasses, in these files, whose own bodies bind the name. */
export function overridesIn(files: Iterable<PythonFile>, of: ClassValue, name: string): ClassValue[] {
  return [...new Set(files)].flatMap((file) =>
    subclassesWith(file, name, asAncestorIn(file, of)).filter((it) => isSubclass(it, of)),
  );
}

/** Whether there is one. A method with thousands of calls may have as many overrides. */
export function isOverriddenIn(files: readonly PythonFile[], of: ClassValue, name: string): boolean {
  return files.some((file) => subclassesWith(file, name, asAncestorIn(file, of)).some((it) => isSubclass(it, of)));
}

export function isSubclass(sub: Value, base: ClassValue): boolean {
  return !isSameClass(sub, base) && derivesFrom(sub, base);
}

/** Another file may have other nodes for the class, so there it goes by its name. */
export function asAncestorIn(file: PythonFile, { file: home, node }: ClassValue): Ancestor {
  return file.syntax === home.syntax ? node : node.name.id;
}

/** The first class of the order that has the name. The classes outside the sources may have it too. */
export function memberIn(mro: Values, name: string): Member | undefined {
  for (const owner of mro) {
    const variable = owner.kind === "class" ? owner.file.scopes.memberOf(owner.node, name) : undefined;
    if (variable && owner.kind === "class") return { owner, variable };
  }
  return undefined;
}

/** Whether a class of the order has the name, or one of those that were too many to list may. */
export function mayHaveMember(mro: Values, name: string): boolean {
  return memberIn(mro, name) !== undefined || mro.some(isOverBudget);
}

/** Where an attribute is defined. It `mayBeHidden` by an earlier class that is not known. */
export type MemberDefinition = { readonly mayBeHidden: boolean } & (
  | ({ readonly kind: "source" } & Member)
  | { readonly kind: "standard"; readonly owner: string }
  // The `__init__` that Python writes from the class's fields.
  | { readonly kind: "fields"; readonly owner: ClassValue }
);

/** As `memberIn`, and it looks into the classes of the standard library too. */
export function lookUp(mro: Values, name: string): MemberDefinition | undefined {
  let mayBeHidden = false;
  for (const owner of mro) {
    const member = memberIn([owner], name);
    if (member) return { kind: "source", ...member, mayBeHidden };
    if (name === "__init__" && owner.kind === "class" && hasFields(owner) && !owner.node.decorators.some(turnsInitOff))
      return { kind: "fields", owner, mayBeHidden };
    if (owner.kind === "external" && standardMember(owner.name, name)) {
      return { kind: "standard", owner: owner.name, mayBeHidden };
    }
    mayBeHidden ||= !isComplete([owner]);
  }
  return undefined;
}

/** Whether every class of the order is known. */
export function isComplete(mro: Values): boolean {
  const isStandard = (it: Value): boolean => it.kind === "external" && standardDefinition(it.name)?.kind === "class";
  return mro.every((owner) => owner.kind === "class" || isStandard(owner));
}

/** The file of each class that a source defines. */
export function filesOf(mro: Values): PythonFile[] {
  return mro.flatMap((owner) => (owner.kind === "class" ? owner.file : []));
}

/** Whether the annotations in the class's body are the parameters of its constructor. */
export function hasFields(of: ClassValue): boolean {
  const [, base] = mroOf(of);
  return (
    hasDecorator(of.file, of.node, ...FIELD_DECORATORS) ||
    (base !== undefined && isExternal(base, "typing.NamedTuple")) ||
    mroOf(of).some((it) => isExternal(it, "typing.TypedDict"))
  );
}

/** Whether the value is an Enum of any kind, with this member. */
export function hasEnumMember(of: Value, name: string): boolean {
  if (isMadeClass(of)) return ENUMS.includes(of.name) && of.members?.includes(name) === true;
  const bindings = name.startsWith("_") ? undefined : memberIn([of], name)?.variable.bindings;
  return bindings?.every(({ by }) => isAssignment(by)) === true && mroOf(of).some((base) => isExternal(base, ...ENUMS));
}

/** Whether the class is an Enum whose members are certainly no strings. */
export function isNonStringEnum(of: Value): boolean {
  const isSound = (base: Value): boolean =>
    isExternal(base, "int", "float", ...ENUMS) && !isExternal(base, "enum.StrEnum");
  const mro = mroOf(of);
  return mro.some((base) => isExternal(base, ...ENUMS)) && mro.every((base) => base.kind === "class" || isSound(base));
}

/** For a call of `namedtuple`, `Enum` or `partial`. */
export function madeBy(python: PythonFile, callee: External, call: ast.Call): Unknown | MadeClass | undefined {
  const { name } = callee;
  if (name === "functools.partial") return { ...unknownResult(call), file: python };
  const isEnum = ENUMS.includes(name) && call.arguments.length > 1;
  if (!isEnum && !NAMED_TUPLES.includes(name)) return undefined;
  const members = membersListedIn(python, call);
  return { ...unknownResult(call), origin: call, file: isEnum ? undefined : python, name, members };
}

/** The names in the second argument: `"x y"`, `["x", "y"]`, `[("x", 1), ("y", 2)]` or `{"x": 1, "y": 2}`. */
function membersListedIn(python: PythonFile, call: ast.Call): string[] | undefined {
  const list = argumentFor(call, 1, "names", "field_names");
  const items =
    list?.kind === "Dict" ? list.entries.map(({ key, value }) => key ?? value) : isSequence(list) && list.elts;
  const names = items
    ? items.map((item) => stringValue(python.syntax, (isSequence(item) && item.elts[0]) || item))
    : list && exactText(python.valuesOf(list))?.match(/[^\s,]+/g);
  return names?.every((name) => name !== undefined) ? names : undefined;
}

export function isMadeClass(value: Value): value is MadeClass {
  return value.kind === "unknown" && "name" in value;
}

/** Whether it is a named tuple, whose `_replace` gives another of its class. */
export function isRecord(value: Value): boolean {
  const mro = value.kind === "instance" ? mroOf(value.of) : [];
  const isNamedTuple = (it: Value): boolean =>
    (it.kind === "external" || isMadeClass(it)) && NAMED_TUPLES.includes(it.name);
  return mro.some(isNamedTuple) && !memberIn(mro, "_replace");
}
