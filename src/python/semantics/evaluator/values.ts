// What an expression can hold. The evaluator answers with a list of these, of which the real value is one.
import { onlyItem } from "../../../util/collections.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";

export type Values = readonly Value[];

/** Values that are worked out when they are first read. */
export interface Lazy {
  read(): Values;
}

interface Base<Kind extends string> {
  readonly kind: Kind;
  /** Whether only an annotation tells of it. The real value may be of a subclass, or not keep to it. */
  readonly isOnlyDeclared?: boolean;
  /** For an `unknown` or a `str`: kwfix could have known more, but a budget ran out. No safe fix may rest on that. */
  readonly isOverBudget?: boolean;
}

/** Stands for unknown text in a `str`. */
export const GAP = "\uffff";

/** A plain `str`. */
export interface StrValue extends Base<"str"> {
  /** Its text is one of these. */
  readonly texts: readonly string[];
}

export interface Scalar extends Base<"scalar"> {
  /** `number` is any kind of number. */
  readonly type: ast.Constant["type"] | "number" | "bytes" | "object";
  /** The same for constants that are equal, as `1`, `1.0` and `True` are. */
  readonly literal?: string;
}

export interface SequenceValue extends Base<"sequence"> {
  readonly type: "tuple" | "list" | "set" | "frozenset" | "range" | "iterator";
  readonly origin: ast.Node;
  /** Any of its items. */
  readonly element: Lazy;
  /** Each of its items, if their number is known. */
  readonly items?: readonly Lazy[];
  /** Whether code may have put other items into it. */
  readonly mayHaveChanged?: boolean;
}

/** A key that the source puts into a dict. */
export interface DictKey {
  /** The key, or the code that computes it. */
  readonly node: ast.Node;
  readonly values: Lazy;
  /** Whether it is there on every path. */
  readonly isCertain: boolean;
  /** Whether it stands for any number of keys, as that of a comprehension does. */
  readonly isComputed?: boolean;
  /** Whether it was stored into something that may be no dict, such as a list. */
  readonly isTentative?: boolean;
  /** For a key that a library gives only for some input: when it does, as a sentence. */
  readonly risk?: string;
}

export interface Keys {
  readonly known: readonly DictKey[];
  /** What other keys there may be. `over budget` is any, of which the source shows some that are not listed. */
  readonly rest: "none" | "strings" | "any" | "over budget";
  /** The keys that some path takes out. They count on no path, since `if 0 in d: del d[0]` leaves none. */
  readonly removed?: readonly ast.Node[];
}

export interface DictValue extends Base<"dict"> {
  readonly type: "dict" | "OrderedDict" | "defaultdict" | "Counter";
  readonly keys: Keys;
}

export interface FunctionValue extends Base<"function"> {
  readonly file: PythonFile;
  readonly node: ast.FunctionDef | ast.Lambda;
  readonly descriptor?: "staticmethod" | "classmethod" | "property";
  /** Whether its first parameter is filled. */
  readonly isBound?: boolean;
  /** Whether a decorator or a subclass may have put another function in its place. */
  readonly mayBeReplaced?: boolean;
  /** For a method: the class on which it was looked up, which may have inherited it. */
  readonly receiver?: ClassValue;
  /** Whether a base class that is not known comes before the one that has it. */
  readonly mayBeHidden?: boolean;
}

export interface ClassValue extends Base<"class"> {
  readonly file: PythonFile;
  readonly node: ast.ClassDef;
  /** As for `cls`, and for the class of `self`. */
  readonly mayBeSubclass?: boolean;
}

/** A builtin, under its own name, or something imported, under its dotted name. */
export interface External extends Base<"external"> {
  readonly name: string;
  /** For a method: whether it was looked up on an instance. */
  readonly isBound?: boolean;
}

export interface ModuleValue extends Base<"module"> {
  readonly name: string;
}

/** Of a class that has no kind of its own here. It may be a subclass of `str`. */
export interface Instance extends Base<"instance"> {
  readonly of: ClassValue | External | MadeClass;
  /** For a member of an Enum, its name. */
  readonly member?: string;
  /** For what a `@contextmanager` function returns: that function. */
  readonly generator?: FunctionValue;
  readonly keys?: Keys;
}

/** `super()` in a method of this class. */
export interface Super extends Base<"super"> {
  readonly of: ClassValue;
}

export interface Unknown extends Base<"unknown"> {
  /** Completes "it is not known, because it ...". */
  readonly because: string;
  /** The code at which knowledge ended. */
  readonly origin?: ast.Node;
  /** The file of `origin`, if that makes something callable, as `namedtuple(...)` does, or a dataclass its `__init__`. */
  readonly file?: PythonFile;
  readonly keys?: Keys;
}

/** A class that a call makes, as `namedtuple("P", "x y")` and `Enum("Border", ["None", "Thin"])` do. */
export interface MadeClass extends Unknown {
  /** The dotted name of what was called. */
  readonly name: string;
  readonly origin: ast.Call;
  /** The fields of a named tuple, or the members of an Enum, if they are written out. */
  readonly members?: readonly string[];
}

export type Value =
  | StrValue
  | Scalar
  | SequenceValue
  | DictValue
  | FunctionValue
  | ClassValue
  | External
  | ModuleValue
  | Instance
  | Super
  | Unknown
  // Only a variable can be this, and never an expression.
  | Base<"unbound">;

export const UNBOUND: Value = { kind: "unbound" };
export const ANY_STR: StrValue = { kind: "str", texts: [GAP] };
export const NONE: Scalar = { kind: "scalar", type: "None", literal: "None" };
export const NO_KEYS: Keys = { known: [], rest: "none" };
export const STRING_KEYS: Keys = { known: [], rest: "strings" };
export const ANY_KEYS: Keys = { known: [], rest: "any" };

export function scalar(type: Scalar["type"]): Scalar {
  return { kind: "scalar", type };
}

export function unknown(because: string, origin?: ast.Node): Unknown {
  return { kind: "unknown", because, origin };
}

export function overBudget(because: string): Unknown {
  return { ...unknown(because), isOverBudget: true };
}

export function isOverBudget(value: Value): boolean {
  return value.isOverBudget === true;
}

export function externalInstance(name: string): Instance {
  return { kind: "instance", of: { kind: "external", name } };
}

export function dictWith(keys: Keys, type: DictValue["type"] = "dict"): DictValue {
  return { kind: "dict", type, keys };
}

export function mappingWith(keys: Keys, name: "collections.abc.Mapping" | "os._Environ"): Value {
  return { ...externalInstance(name), keys };
}

export function known(values: Values): Lazy {
  return { read: () => values };
}

/** The items of `xs: list[int]` are known only by annotation, as their source `xs` is. */
export function asDeclaredAs(source: Value, values: Values): Values {
  return source.isOnlyDeclared
    ? values.map((it) => (it.kind === "str" ? it : { ...it, isOnlyDeclared: true }))
    : values;
}

/** False for no values at all, which is what code that cannot finish gives. */
export function areAll(values: Values, test: (value: Value) => boolean): boolean {
  return values.length > 0 && values.every(test);
}

/** The class of an instance, and any other value itself. */
export function classOf(value: Value): Value {
  return value.kind === "instance" ? value.of : value;
}

/** Whether the real value is just what this says: no subclass, override or wrapper, and not only declared. */
export function isExact(value: Value): boolean {
  if (value.isOnlyDeclared) return false;
  switch (value.kind) {
    case "unknown":
      return false;
    case "function":
      return !value.mayBeReplaced && !value.mayBeHidden;
    case "class":
      return !value.mayBeSubclass;
    case "instance":
      return value.of.kind !== "class" || isExact(value.of);
    default:
      return true;
  }
}

export function isBound(value: Value): boolean {
  return value.kind !== "unbound";
}

export function isStr(value: Value): value is StrValue {
  return value.kind === "str";
}

/** Whether it is a `str` with no unknown text. */
export function isKnownText(value: Value): boolean {
  return value.kind === "str" && !value.texts.some((text) => text.includes(GAP));
}

export function isNone(value: Value): boolean {
  return value.kind === "scalar" && value.type === "None";
}

/** For a value whose method is called: if it is `None`, the call fails in the same way before and after a fix. */
export function withoutNone(values: Values): Values {
  return values.some(isNone) ? values.filter((value) => !isNone(value)) : values;
}

export function isExternal(value: Value, ...names: readonly string[]): boolean {
  return value.kind === "external" && names.includes(value.name);
}

/** The last part of an external's dotted name. */
export function shortName(value: Value): string | undefined {
  return value.kind === "external" ? value.name.slice(value.name.lastIndexOf(".") + 1) : undefined;
}

/** The one text that a `str` certainly has. */
export function exactText(values: Values): string | undefined {
  const value = onlyItem(values);
  const text = value?.kind === "str" ? onlyItem(value.texts) : undefined;
  return text?.includes(GAP) ? undefined : text;
}
