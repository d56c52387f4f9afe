// The values that a builtin or a function of the standard library gives, for each result that builtins.ts names.
import { wordSet } from "../../../util/collections.js";
import { type ArgumentUse, BUILTINS, BUILTINS_BY_LAST_NAME, type Gives } from "../../language/builtins.js";
import { isPositional, isSinglePositional } from "../../lexical/item-lists.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, lastName } from "../../syntax/tree.js";
import { typeOf } from "./classes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_KEYS,
  ANY_STR,
  type DictValue,
  dictWith,
  type External,
  externalInstance,
  type Instance,
  isExact,
  isStr,
  scalar,
  type SequenceValue,
  shortName,
  STRING_KEYS,
  unknown,
  type Unknown,
  type Value,
  type Values,
} from "./values.js";
import { resultOfLoader } from "./data-sources.js";
import { computedKeys, keysFromArguments } from "./dicts.js";
import { elementsOf, sequenceOf, tuplesOf } from "./sequences.js";
import { dedented, padded } from "./strings.js";
import { unionOf } from "./union.js";

type Result = (python: PythonFile, call: ast.Call) => Values;

/** The `_lazy` functions of Django and Babel are not here: they return proxies. */
export const GETTEXT_NAMES = wordSet(
  "gettext ngettext pgettext npgettext dgettext dngettext dpgettext dnpgettext ugettext ungettext",
);

function always(...values: Values): Result {
  return () => values;
}

/** One result for each value of the first argument. */
function fromFirst(result: (first: Value, call: ast.Call) => Value): Result {
  return (python, call) => unionOf(argumentValues(python, call, 0), (first) => [result(first, call)]);
}

/** With more, `iter`, `next` and `type` do something else. */
function withOneArgument(result: Result): Result {
  return (python, call) => (call.arguments.length === 1 ? result(python, call) : [unknownResult(call)]);
}

function collected(type: SequenceValue["type"]): Result {
  return (python, call) => [sequenceOf(type, call, () => (call.arguments.length > 0 ? itemsIn(python, call, 0) : []))];
}

function built(type: DictValue["type"], leading = 0): Result {
  const givesKeys = (argument: ast.Argument, at: number): boolean => at >= leading || !isSinglePositional(argument);
  return (python, call) => [dictWith(keysFromArguments(python, call.arguments.filter(givesKeys)), type)];
}

function fromKeys(type: DictValue["type"]): Result {
  return (python, call) => {
    const keys = computedKeys(call.arguments[0]?.value ?? call, () => itemsIn(python, call, 0));
    return [dictWith(keys, type)];
  };
}

/** A `str` with the fields of its first argument. */
const keepingText = fromFirst((it) => (isStr(it) ? padded(it) : ANY_STR));

const RESULTS: Readonly<Record<Gives, Result>> = {
  "own text": fromFirst((it) => (isStr(it) && isExact(it) ? it : ANY_STR)),
  "same text": keepingText,
  "dedented text": fromFirst((it) => (isStr(it) ? dedented(it) : ANY_STR)),
  str: always(ANY_STR),
  int: always(scalar("int")),
  float: always(scalar("float")),
  complex: always(scalar("complex")),
  bool: always(scalar("bool")),
  object: always(scalar("object")),
  // In Python 2, `bytes` is `str`.
  bytes: (python, call) => [python.version.mustRunOn27 ? unknown("is a str in Python 2", call) : scalar("bytes")],

  list: collected("list"),
  tuple: collected("tuple"),
  set: collected("set"),
  frozenset: collected("frozenset"),
  iterator: withOneArgument(collected("iterator")),
  item: withOneArgument((python, call) => itemsIn(python, call, 0)),
  range: (_, call) => [sequenceOf("range", call, () => [scalar("int")])],
  numbers: (_, call) => [sequenceOf("iterator", call, () => [scalar("number")])],
  "numbered items": (python, call) => [tuplesOf(call, [() => [scalar("int")], () => itemsIn(python, call, 0)])],
  "zipped items": (python, call) => {
    if (call.arguments.some(({ stars }) => stars)) return [sequenceOf("iterator", call, () => [unknownResult(call)])];
    const items = call.arguments.filter(isPositional).map((_, index) => () => itemsIn(python, call, index));
    return [tuplesOf(call, items)];
  },

  dict: built("dict"),
  OrderedDict: built("OrderedDict"),
  defaultdict: built("defaultdict", 1),
  Counter: always(dictWith(ANY_KEYS, "Counter")),
  "dict of keys": fromKeys("dict"),
  "OrderedDict of keys": fromKeys("OrderedDict"),
  copy: fromFirst((it, call) => (it.kind === "dict" ? it : unknownResult(call))),
  "changed copy": (_, call) => [unknownResult(call)],
  variables: always(dictWith(STRING_KEYS)),
  "variables or attributes": (_, call) => [dictWith(call.arguments.length === 0 ? STRING_KEYS : ANY_KEYS)],

  class: withOneArgument(fromFirst(typeOf)),
  super: (python, call) => {
    const node = closest(call, "ClassDef");
    const named = lastName(call.arguments[0]?.value) ?? node?.name.id;
    if (!node || named !== node.name.id) return [unknownResult(call)];
    return [{ kind: "super", of: { kind: "class", file: python, node } }];
  },
  file: always(externalInstance("io.IOBase")),
  bytearray: always(externalInstance("bytearray")),
  Markup: always(externalInstance("markupsafe.Markup")),
  nothing: always(),
};

/** Nothing for any other callee, and for one that is written under another name. */
export function argumentUseOf(python: PythonFile, { func }: ast.Call): ArgumentUse | undefined {
  const callees = BUILTINS_BY_LAST_NAME.get(lastName(func) ?? "")?.use ? python.local.valuesOf(func) : [];
  const names = callees.map((it) => (it.kind === "external" ? it.name : ""));
  const [use, ...others] = new Set(names.map((name) => (BUILTINS.get(name) ?? BUILTINS_BY_LAST_NAME.get(name))?.use));
  return others.length === 0 ? use : undefined;
}

export function givesOneOf(callee: Value, ...results: readonly Gives[]): boolean {
  const gives = callee.kind === "external" ? BUILTINS.get(callee.name)?.gives : undefined;
  return gives !== undefined && results.includes(gives);
}

export function resultOfExternal(python: PythonFile, callee: External, call: ast.Call): Values {
  const gives = BUILTINS.get(callee.name)?.gives;
  const name = shortName(callee) ?? "";
  if (gives) return RESULTS[gives](python, call);
  const loaded = resultOfLoader(callee.name, call);
  if (loaded) return loaded;
  // `_` is gettext by convention when it is installed as a builtin, or imported.
  if (name === "_") return keepingText(python, call);
  return [GETTEXT_NAMES.has(name) ? ANY_STR : (instanceOfExternal(callee) ?? unknownResult(call))];
}

/** By convention only a class has a name in CapWords. */
export function instanceOfExternal(of: External): Instance | undefined {
  const name = shortName(of) ?? "";
  const isCapWords = name.charAt(0) !== name.charAt(0).toLowerCase() && name !== name.toUpperCase();
  return isCapWords ? { kind: "instance", of } : undefined;
}

export function unknownResult(call: ast.Call): Unknown {
  return unknown("is the result of a call", call);
}

function argumentValues(python: PythonFile, call: ast.Call, index: number): Values {
  const argument = call.arguments[index];
  return argument && isSinglePositional(argument) ? python.valuesOf(argument.value) : [unknownResult(call)];
}

function itemsIn(python: PythonFile, call: ast.Call, index: number): Values {
  return elementsOf(argumentValues(python, call, index), call);
}
