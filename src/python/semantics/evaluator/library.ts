// The values that a builtin or a function of the standard library gives, for each result that builtins.ts names.
import { wordSet } from "../../../util/collections.js";
import { type ArgumentUse, BUILTINS, BUILTINS_BY_LAST_NAME, type Gives } from "../../language/builtins.js";
import { isPositional, isSinglePositional } from "../../lexical/item-lists.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, lastName } from "../../syntax/tree.js";
import { typeOf } from "./classes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_STR,
  type DictValue,
  type External,
  externalInstance,
  type Instance,
  isExact,
  isStr,
  known,
  type Scalar,
  type SequenceValue,
  shortName,
  unknown,
  type Unknown,
  type Value,
  type Values,
} from "./values.js";
import { Query } from "./query.js";
import { resultOfLoader } from "./data-sources.js";
import { computedKeys, dictWith, keysFromArguments, STRING_KEYS } from "./dicts.js";
import { elementsOf, sequenceOf, tupleOf } from "./sequences.js";
import { dedented, padded } from "./strings.js";
import { ANY_KEYS, unionOf } from "./union.js";

type Result = (python: PythonFile, call: ast.Call) => Values;

/** The `_lazy` functions of Django and Babel are not here: they return proxies. */
export const GETTEXT_NAMES = wordSet(
  "gettext ngettext pgettext npgettext dgettext dngettext dpgettext dnpgettext ugettext ungettext",
);

const INT: Values = [{ kind: "scalar", type: "int" }];

const always =
  (values: Values): Result =>
  () =>
    values;
const scalar = (type: Scalar["type"]): Result => always([{ kind: "scalar", type }]);
const instance = (name: string): Result => always([externalInstance(name)]);

const collected =
  (type: SequenceValue["type"]): Result =>
  (python, call) => [
    sequenceOf(type, call, () => (call.arguments.length === 0 ? [] : elementsOfArgument(python, call, 0))),
  ];

const built =
  (type: DictValue["type"], leading = 0): Result =>
  (python, call) => {
    const args = call.arguments.filter(
      (argument, index) => index >= leading || !isPositional(argument) || argument.stars,
    );
    return [dictWith(keysFromArguments(python, args), type)];
  };

const fromKeys =
  (type: DictValue["type"]): Result =>
  (python, call) => [
    dictWith(
      computedKeys(call.arguments[0]?.value ?? call, () => elementsOfArgument(python, call, 0)),
      type,
    ),
  ];

/** A `str` with the fields of its first argument. */
const keepingText: Result = (python, call) =>
  unionOf(argumentValues(python, call, 0), (value) => [isStr(value) ? padded(value) : ANY_STR]);

const RESULTS: Readonly<Record<Gives, Result>> = {
  "own text": (python, call) =>
    unionOf(argumentValues(python, call, 0), (it) => [isStr(it) && isExact(it) ? it : ANY_STR]),
  "same text": keepingText,
  "dedented text": (python, call) =>
    unionOf(argumentValues(python, call, 0), (it) => [isStr(it) ? dedented(it) : ANY_STR]),
  str: always([ANY_STR]),
  int: always(INT),
  float: scalar("float"),
  complex: scalar("complex"),
  bool: scalar("bool"),
  object: scalar("object"),
  // In Python 2, `bytes` is `str`.
  bytes: (python, call) => [
    python.version.mustRunOn27 ? unknown("is a str in Python 2", call) : { kind: "scalar", type: "bytes" },
  ],

  list: collected("list"),
  tuple: collected("tuple"),
  set: collected("set"),
  frozenset: collected("frozenset"),
  iterator: (python, call) =>
    call.arguments.length === 1 ? collected("iterator")(python, call) : [unknownResult(call)],
  item: (python, call) => (call.arguments.length === 1 ? elementsOfArgument(python, call, 0) : [unknownResult(call)]),
  range: (_, call) => [sequenceOf("range", call, () => INT)],
  numbers: (_, call) => [sequenceOf("iterator", call, () => [{ kind: "scalar", type: "number" }])],
  "numbered items": (python, call) => [
    sequenceOf("iterator", call, () => [
      tupleOf(call, [known(INT), new Query(() => elementsOfArgument(python, call, 0))]),
    ]),
  ],
  "zipped items": (python, call) => {
    const items = call.arguments
      .filter(isPositional)
      .map((_, index) => new Query(() => elementsOfArgument(python, call, index)));
    const isKnown = !call.arguments.some(({ stars }) => stars);
    return [sequenceOf("iterator", call, () => [isKnown ? tupleOf(call, items) : unknownResult(call)])];
  },

  dict: built("dict"),
  OrderedDict: built("OrderedDict"),
  defaultdict: built("defaultdict", 1),
  Counter: always([dictWith(ANY_KEYS, "Counter")]),
  "dict of keys": fromKeys("dict"),
  "OrderedDict of keys": fromKeys("OrderedDict"),
  copy: (python, call) =>
    unionOf(argumentValues(python, call, 0), (it) => [it.kind === "dict" ? it : unknownResult(call)]),
  "changed copy": (_, call) => [unknownResult(call)],
  variables: always([dictWith(STRING_KEYS)]),
  "variables or attributes": (_, call) => [dictWith(call.arguments.length === 0 ? STRING_KEYS : ANY_KEYS)],

  class: (python, call) =>
    call.arguments.length === 1
      ? unionOf(argumentValues(python, call, 0), (it) => [typeOf(it, call)])
      : [unknownResult(call)],
  super: (python, call) => {
    const node = closest(call, "ClassDef");
    const named = lastName(call.arguments[0]?.value) ?? node?.name.id;
    return [
      node && named === node.name.id
        ? { kind: "super", of: { kind: "class", file: python, node } }
        : unknownResult(call),
    ];
  },
  file: instance("io.IOBase"),
  bytearray: instance("bytearray"),
  Markup: instance("markupsafe.Markup"),
  nothing: always([]),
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

function elementsOfArgument(python: PythonFile, call: ast.Call, index: number): Values {
  return elementsOf(argumentValues(python, call, index), call);
}
