import { DICT_CLASS_NAMES } from "../../language/builtins.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { mayHaveMember, memberIn, mroOf } from "../evaluator/classes.js";
import { overridesInProject } from "./overrides.js";
import { someFileHolding } from "./project.js";
import { guessesFor } from "./guesses.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { methodSignature } from "../signatures/parameters.js";
import { areAll, classOf, isExact, shortName, type Value, type Values, withoutNone } from "../evaluator/values.js";

/** A callee whose keywords become the keys of a dict, and which takes a mapping in their place. */
export interface DictBuilder {
  /** `guessed` rests on its name, and `no` is for a subclass whose own method takes no mapping. */
  readonly takesMapping: "yes" | "guessed" | "no";
  /** How many positional arguments come before the mapping. */
  readonly leading: number;
  /** Whether the first of those is the factory of a `defaultdict`, which may be left out. */
  readonly hasFactory: boolean;
  /** Whether it may add up what it is given, as `Counter` does, so that two sources cannot be merged first. */
  readonly mayCount: boolean;
  /** Whether it may be written in C, and so take keywords that are no strings on Python 2. */
  readonly mayBeBuiltin: boolean;
}

const STANDARD_CLASSES: ReadonlySet<string> = new Set(
  ["", "collections.", "typing."].flatMap((home) => DICT_CLASS_NAMES.map((name) => home + name)),
);
const MAPPING_SUFFIXES: readonly string[] = ["dict", "Dict", "Map", "Mapping", "MappingProxyType"];

export function dictBuilderOf(python: PythonFile, call: ast.CallSite): DictBuilder | undefined {
  return python.derived(call, findBuilder);
}

function findBuilder(python: PythonFile, { func }: ast.CallSite): DictBuilder | undefined {
  for (const guess of func ? guessesFor(python, func) : []) {
    const builder = asBuilder(python, guess);
    if (builder)
      return guess === func || builder.takesMapping === "no" ? builder : { ...builder, takesMapping: "guessed" };
  }
  return undefined;
}

/** Whether each value is a dict whose `update` is the builtin one, or takes a mapping in the same way. */
export function isDict(python: PythonFile, expression: ast.Expression): boolean {
  const values = withoutNone(python.valuesOf(expression));
  return areAll(values, updatesAsDict) && !mayBeOverridden(python, values, "update");
}

export function updatesAsDict(value: Value): boolean {
  return isDictOrSubclass(value) && !(value.kind === "instance" && memberIn(mroOf(value.of), "update"));
}

export function isDictOrSubclass(value: Value): boolean {
  return value.kind === "dict" || (value.kind === "instance" && isStandardDict(mroOf(value.of)));
}

/** For `self`, `cls` or a parameter that is annotated `dict`: whether a subclass has a method of its own, such as `def update(self, **values)`. */
function mayBeOverridden(python: PythonFile, receivers: Values, method: string): boolean {
  return receivers.some((receiver) => {
    if (receiver.kind === "dict" && !isExact(receiver))
      return python.acrossModules((it) => it.derived(method, isOverriddenInDict));
    const of = classOf(receiver);
    if (of.kind !== "class" || !of.mayBeSubclass) return false;
    return python.acrossModules((view) => overridesInProject(view, of, method)).length > 0;
  });
}

/** Whether the project has a subclass of a dict with its own method of this name. */
function isOverriddenInDict(python: PythonFile, method: string): boolean {
  const bases = DICT_CLASS_NAMES.flatMap((name) => [`${name}):`, `(${name},`, `(${name}[`]);
  const lists = [...bases, `def ${method}(self, *`].map((text) => [`def ${method}(`, text]);
  return someFileHolding(python, lists, (file) =>
    file.scopes.classesWith(method).some((node) => isStandardDict(mroOf({ kind: "class", file, node }))),
  );
}

/** Whether the callee is some other kind of mapping, by its name, its bases or its methods. */
export function isMappingClass(python: PythonFile, callee: ast.Expression): boolean {
  const orders = python.valuesOf(callee).map(mroOf);
  const names = [lastName(callee), ...orders.flat().map(shortName)];
  return (
    names.some((name) => MAPPING_SUFFIXES.some((suffix) => name?.endsWith(suffix))) ||
    orders.some((mro) => mayHaveMember(mro, "__getitem__") && mayHaveMember(mro, "keys"))
  );
}

/** Whether the value is a dict with `__missing__`, such as a `defaultdict`. */
export function hasDefaults(value: Value): boolean {
  if (value.kind === "dict") return value.type === "defaultdict" || value.type === "Counter";
  const mro = value.kind === "instance" ? mroOf(value.of) : [];
  return (
    mayHaveMember(mro, "__missing__") || mro.some((it) => ["defaultdict", "Counter"].includes(shortName(it) ?? ""))
  );
}

function isStandardDict(mro: Values): boolean {
  const outside = mro.filter(({ kind }) => kind !== "class");
  return areAll(outside, (base) => base.kind === "external" && STANDARD_CLASSES.has(base.name));
}

function asBuilder(python: PythonFile, callee: ast.Expression): DictBuilder | undefined {
  const method = asMethod(callee, "update", "__init__", "subtract");
  const receivers = withoutNone(python.valuesOf(method?.value ?? callee));
  const builder = method
    ? ofMethod(python, method, receivers)
    : builderOfClasses(receivers.map(mroOf), "__init__", lastName(callee));
  const isOpen = builder?.takesMapping === "yes" && mayBeOverridden(python, receivers, method?.attr ?? "__init__");
  return isOpen ? { ...builder, takesMapping: "guessed" } : builder;
}

function ofMethod(python: PythonFile, method: ast.Attribute, receivers: Values): DictBuilder | undefined {
  const { attr } = method;
  // `dict.update(self, ...)`
  const unbound = builderOfClasses(receivers.map(mroOf), attr);
  if (unbound) return { ...unbound, leading: unbound.leading + 1, hasFactory: false };
  const known = builderOfClasses(receivers.map(lookupOrderOf), attr);
  const hasCounter = receivers.some((value) => value.kind === "dict" && value.type === "Counter");
  if (known || attr === "__init__" || (attr === "subtract" && !hasCounter)) return known;
  const mayCount = hasCounter || receivers.some(({ kind }) => kind === "unknown" || kind === "external");
  const mayBeBuiltin = !hasCounter && !receivers.some((value) => value.kind === "dict" && value.type === "OrderedDict");
  const takesMapping = isDict(python, method.value) ? "yes" : "guessed";
  return { takesMapping, leading: 0, hasFactory: false, mayCount, mayBeBuiltin };
}

function lookupOrderOf(receiver: Value): Values {
  if (receiver.kind === "super") return mroOf(receiver.of).slice(1);
  return receiver.kind === "instance" ? mroOf(receiver.of) : [];
}

/** `orders` has the method resolution order of each class that the callee may belong to. */
function builderOfClasses(orders: readonly Values[], method: string, writtenName?: string): DictBuilder | undefined {
  const names = [...orders.flat().map(shortName), writtenName].filter((name) => DICT_CLASS_NAMES.includes(name ?? ""));
  if (names.length === 0) return undefined;
  const [own] = orders.flatMap((mro) => methodSignature(mro, method) ?? []);
  const hasFactory = method === "__init__" && !own && names.some((name) => name?.toLowerCase() === "defaultdict");
  const isCertain = orders.length > 0 && orders.every(isStandardDict);
  return {
    takesMapping: own ? (own.takesMorePositionals ? "guessed" : "no") : isCertain ? "yes" : "guessed",
    leading: hasFactory ? 1 : (own?.positional.length ?? 0),
    hasFactory,
    mayCount: names.includes("Counter") || orders.some((mro) => memberIn(mro, "__setitem__")),
    mayBeBuiltin: !own && names.some((name) => name === "dict" || name === "defaultdict"),
  };
}
