// What calling a builtin or a function of the standard library gives. A new fact of that kind is a new row here.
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

const RESULTS: ReadonlyMap<string, Result> = new Map(
  Object.entries<Result>({
    "str textwrap.dedent inspect.cleandoc gettext.gettext": keepingText,
    "repr ascii chr hex oct bin": always([ANY_STR]),
    "int len ord hash id": always(INT),
    float: scalar("float"),
    complex: scalar("complex"),
    bool: scalar("bool"),
    object: scalar("object"),
    // In Python 2, `bytes` is `str`.
    bytes: (python, call) => [
      python.version.mustRunOn27 ? unknown("is a str in Python 2", call) : { kind: "scalar", type: "bytes" },
    ],

    "list sorted": collected("list"),
    tuple: collected("tuple"),
    set: collected("set"),
    frozenset: collected("frozenset"),
    "iter reversed": (python, call) =>
      call.arguments.length === 1 ? collected("iterator")(python, call) : [unknownResult(call)],
    next: (python, call) => (call.arguments.length === 1 ? elementsOfArgument(python, call, 0) : [unknownResult(call)]),
    "range xrange": (_, call) => [sequenceOf("range", call, () => INT)],
    "itertools.count": (_, call) => [sequenceOf("iterator", call, () => [{ kind: "scalar", type: "number" }])],
    enumerate: (python, call) => [
      sequenceOf("iterator", call, () => [
        tupleOf(call, [known(INT), new Query(() => elementsOfArgument(python, call, 0))]),
      ]),
    ],
    zip: (python, call) => {
      const items = call.arguments
        .filter(isPositional)
        .map((_, index) => new Query(() => elementsOfArgument(python, call, index)));
      const isKnown = !call.arguments.some(({ stars }) => stars);
      return [sequenceOf("iterator", call, () => [isKnown ? tupleOf(call, items) : unknownResult(call)])];
    },

    dict: built("dict"),
    "collections.OrderedDict typing.OrderedDict": built("OrderedDict"),
    "collections.defaultdict": built("defaultdict", 1),
    "collections.Counter typing.Counter": always([dictWith(ANY_KEYS, "Counter")]),
    "dict.fromkeys": fromKeys("dict"),
    "collections.OrderedDict.fromkeys": fromKeys("OrderedDict"),
    "copy.copy copy.deepcopy": (python, call) =>
      unionOf(argumentValues(python, call, 0), (it) => [it.kind === "dict" ? it : unknownResult(call)]),
    "locals globals": always([dictWith(STRING_KEYS)]),
    vars: (_, call) => [dictWith(call.arguments.length === 0 ? STRING_KEYS : ANY_KEYS)],

    type: (python, call) =>
      call.arguments.length === 1
        ? unionOf(argumentValues(python, call, 0), (it) => [classOf(it, call)])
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
    "open io.open": instance("io.IOBase"),
    bytearray: instance("bytearray"),
    "markupsafe.escape flask.escape jinja2.escape": instance("markupsafe.Markup"),
    // These never return.
    "sys.exit exit quit os._exit os.abort": always([]),
  }).flatMap(([names, result]) => names.split(" ").map((name) => [name, result] as const)),
);

export function resultOfExternal(python: PythonFile, callee: External, call: ast.Call): Values {
  const result = RESULTS.get(callee.name);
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
