// What a builtin or a function of the standard library gives, and what it does with its arguments. A new fact of that
// kind is a new row here.
import { isPositional } from "../../lexical/item-lists.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, lastName } from "../../syntax/tree.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_STR,
  type DictValue,
  type External,
  type Instance,
  isStr,
  known,
  type Scalar,
  type SequenceValue,
  shortName,
  unknown,
  type Values,
} from "./values.js";
import { Query } from "./query.js";
import { classOf } from "./classes.js";
import { resultOfLoader } from "./data-sources.js";
import { computedKeys, dictWith, keysFromArguments, STRING_KEYS } from "./dicts.js";
import { elementsOf, sequenceOf, tupleOf } from "./sequences.js";
import { padded } from "./strings.js";
import { ANY_KEYS, unionOf } from "./union.js";

type Result = (python: PythonFile, call: ast.Call) => Values;

/** The `_lazy` functions of Django and Babel are not here: they return proxies. */
export const GETTEXT_NAMES: ReadonlySet<string> = new Set(
  "gettext ngettext pgettext npgettext dgettext dngettext dpgettext dnpgettext ugettext ungettext".split(" "),
);

const INT: Values = [{ kind: "scalar", type: "int" }];

const always =
  (values: Values): Result =>
  () =>
    values;
const scalar = (type: Scalar["type"]): Result => always([{ kind: "scalar", type }]);
const instance = (name: string): Result => always([{ kind: "instance", of: { kind: "external", name } }]);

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
export const keepingText: Result = (python, call) =>
  unionOf(argumentValues(python, call, 0), (value) => [isStr(value) ? padded(value) : ANY_STR]);

/**
 * What a function does with an object that it gets by position, which it never changes. `test` looks at no item of it,
 * `scan` looks at all, `copy` makes a new mapping with its keys, and `alias` gives a view that writes through to it.
 */
export type ArgumentUse = "test" | "scan" | "copy" | "alias";

/** Without a `use` it may do anything with its arguments, and without `gives` its result is not known. */
interface Row {
  readonly use?: ArgumentUse;
  readonly gives?: Result;
}

const iterator: Result = (python, call) =>
  call.arguments.length === 1 ? collected("iterator")(python, call) : [unknownResult(call)];

const enumerated: Result = (python, call) => [
  sequenceOf("iterator", call, () => [
    tupleOf(call, [known(INT), new Query(() => elementsOfArgument(python, call, 0))]),
  ]),
];

const zipped: Result = (python, call) => {
  const items = call.arguments
    .filter(isPositional)
    .map((_, index) => new Query(() => elementsOfArgument(python, call, index)));
  const isKnown = !call.arguments.some(({ stars }) => stars);
  return [sequenceOf("iterator", call, () => [isKnown ? tupleOf(call, items) : unknownResult(call)])];
};

/** In Python 2, `bytes` is `str`. */
const bytes: Result = (python, call) => [
  python.version.mustRunOn27 ? unknown("is a str in Python 2", call) : { kind: "scalar", type: "bytes" },
];

const next: Result = (python, call) =>
  call.arguments.length === 1 ? elementsOfArgument(python, call, 0) : [unknownResult(call)];

const copied: Result = (python, call) =>
  unionOf(argumentValues(python, call, 0), (it) => [it.kind === "dict" ? it : unknownResult(call)]);

const classOfArgument: Result = (python, call) =>
  call.arguments.length === 1
    ? unionOf(argumentValues(python, call, 0), (it) => [classOf(it, call)])
    : [unknownResult(call)];

const superObject: Result = (python, call) => {
  const node = closest(call, "ClassDef");
  const named = lastName(call.arguments[0]?.value) ?? node?.name.id;
  return [
    node && named === node.name.id ? { kind: "super", of: { kind: "class", file: python, node } } : unknownResult(call),
  ];
};

const ROWS: ReadonlyMap<string, Row> = new Map(
  Object.entries<Row>({
    str: { use: "scan", gives: keepingText },
    "textwrap.dedent inspect.cleandoc gettext.gettext": { gives: keepingText },
    "repr ascii chr hex oct bin": { use: "scan", gives: always([ANY_STR]) },
    "int len ord hash id": { use: "test", gives: always(INT) },
    float: { use: "test", gives: scalar("float") },
    complex: { use: "test", gives: scalar("complex") },
    bool: { use: "test", gives: scalar("bool") },
    isinstance: { use: "test" },
    "print any all": { use: "scan" },
    object: { gives: scalar("object") },
    bytes: { gives: bytes },

    "list sorted": { use: "scan", gives: collected("list") },
    tuple: { use: "scan", gives: collected("tuple") },
    set: { use: "scan", gives: collected("set") },
    frozenset: { use: "scan", gives: collected("frozenset") },
    "iter reversed": { use: "scan", gives: iterator },
    next: { gives: next },
    "range xrange": { use: "test", gives: (_, call) => [sequenceOf("range", call, () => INT)] },
    "itertools.count": {
      gives: (_, call) => [sequenceOf("iterator", call, () => [{ kind: "scalar", type: "number" }])],
    },
    enumerate: { use: "scan", gives: enumerated },
    zip: { use: "scan", gives: zipped },

    dict: { use: "copy", gives: built("dict") },
    "collections.OrderedDict typing.OrderedDict": { use: "copy", gives: built("OrderedDict") },
    "collections.defaultdict": { use: "copy", gives: built("defaultdict", 1) },
    "collections.Counter typing.Counter": { use: "copy", gives: always([dictWith(ANY_KEYS, "Counter")]) },
    "collections.UserDict": { use: "copy" },
    "collections.ChainMap types.MappingProxyType": { use: "alias" },
    "dict.fromkeys": { gives: fromKeys("dict") },
    "collections.OrderedDict.fromkeys": { gives: fromKeys("OrderedDict") },
    "copy.copy copy.deepcopy": { use: "copy", gives: copied },
    "locals globals": { gives: always([dictWith(STRING_KEYS)]) },
    vars: { gives: (_, call) => [dictWith(call.arguments.length === 0 ? STRING_KEYS : ANY_KEYS)] },

    type: { gives: classOfArgument },
    super: { gives: superObject },
    "open io.open": { gives: instance("io.IOBase") },
    bytearray: { gives: instance("bytearray") },
    "markupsafe.escape flask.escape jinja2.escape": { gives: instance("markupsafe.Markup") },
    // These never return.
    "sys.exit exit quit os._exit os.abort": { gives: always([]) },
  }).flatMap(([names, row]) => names.split(" ").map((name) => [name, row] as const)),
);

/** A star import or a fragment may have `OrderedDict` without its module. */
const BY_LAST_NAME: ReadonlyMap<string | undefined, Row> = new Map(
  [...ROWS].map(([name, row]) => [name.split(".").at(-1), row]),
);

/** Nothing for any other callee, and for one that is written under another name. */
export function argumentUseOf(python: PythonFile, { func }: ast.Call): ArgumentUse | undefined {
  const callees = BY_LAST_NAME.get(lastName(func))?.use ? python.local.valuesOf(func) : [];
  const rows = callees.map((it) => (it.kind === "external" ? (ROWS.get(it.name) ?? BY_LAST_NAME.get(it.name)) : {}));
  const [use, ...others] = new Set(rows.map((row) => row?.use));
  return others.length === 0 ? use : undefined;
}

export function resultOfExternal(python: PythonFile, callee: External, call: ast.Call): Values {
  const result = ROWS.get(callee.name)?.gives;
  const name = shortName(callee) ?? "";
  if (result) return result(python, call);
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

export function unknownResult(call: ast.Call): ReturnType<typeof unknown> {
  return unknown("is the result of a call", call);
}

function argumentValues(python: PythonFile, call: ast.Call, index: number): Values {
  const argument = call.arguments[index];
  return argument && !argument.stars && !argument.equals ? python.valuesOf(argument.value) : [unknownResult(call)];
}

function elementsOfArgument(python: PythonFile, call: ast.Call, index: number): Values {
  return elementsOf(argumentValues(python, call, index), call);
}
