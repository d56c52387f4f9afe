// What the builtins and a few functions of the standard library do. A new fact of that kind is a row or a column here.
import { wordSet } from "../../util/collections.js";

/**
 * What a function does with an object that it gets by position, which it never changes. `test` looks at no item of it,
 * `scan` looks at all, `copy` makes a new mapping with its keys, and `alias` gives a view that writes through to it.
 */
export type ArgumentUse = "test" | "scan" | "copy" | "alias";

/** Without a `use` it may do anything with its arguments. evaluator/library.ts has the values for each `gives`. */
const TABLE = [
  { names: "str", use: "scan", gives: "own text" },
  { names: "textwrap.dedent", gives: "dedented text" },
  { names: "inspect.cleandoc gettext.gettext", gives: "same text" },
  { names: "repr ascii chr hex oct bin", use: "scan", gives: "str" },
  { names: "int len ord hash id", use: "test", gives: "int" },
  { names: "float", use: "test", gives: "float" },
  { names: "complex", use: "test", gives: "complex" },
  { names: "bool", use: "test", gives: "bool" },
  { names: "isinstance", use: "test" },
  { names: "print any all", use: "scan" },
  { names: "object", gives: "object" },
  { names: "bytes", gives: "bytes" },

  { names: "list sorted", use: "scan", gives: "list" },
  { names: "tuple", use: "scan", gives: "tuple" },
  { names: "set", use: "scan", gives: "set" },
  { names: "frozenset", use: "scan", gives: "frozenset" },
  { names: "iter reversed", use: "scan", gives: "iterator" },
  { names: "next", gives: "item" },
  { names: "range xrange", use: "test", gives: "range" },
  { names: "itertools.count", gives: "numbers" },
  { names: "enumerate", use: "scan", gives: "numbered items" },
  { names: "zip", use: "scan", gives: "zipped items" },

  { names: "dict", use: "copy", gives: "dict" },
  { names: "collections.OrderedDict typing.OrderedDict", use: "copy", gives: "OrderedDict" },
  { names: "collections.defaultdict", use: "copy", gives: "defaultdict" },
  { names: "collections.Counter typing.Counter", use: "copy", gives: "Counter" },
  { names: "collections.UserDict", use: "copy" },
  { names: "collections.ChainMap types.MappingProxyType", use: "alias" },
  { names: "dict.fromkeys", gives: "dict of keys" },
  { names: "collections.OrderedDict.fromkeys", gives: "OrderedDict of keys" },
  { names: "copy.copy copy.deepcopy", use: "copy", gives: "copy" },
  { names: "copy.replace dataclasses.replace attr.evolve attrs.evolve", gives: "changed copy" },
  { names: "locals globals", gives: "variables" },
  { names: "vars", gives: "variables or attributes" },

  { names: "type", gives: "class" },
  { names: "super", gives: "super" },
  { names: "open io.open", gives: "file" },
  { names: "bytearray", gives: "bytearray" },
  { names: "markupsafe.escape flask.escape jinja2.escape", gives: "Markup" },
  { names: "sys.exit exit quit os._exit os.abort", gives: "nothing" },
] as const;

export type Gives = Extract<(typeof TABLE)[number], { gives: string }>["gives"];

export interface Builtin {
  readonly use?: ArgumentUse;
  readonly gives?: Gives;
}

/** By dotted name. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  TABLE.flatMap((row) => row.names.split(" ").map((name): [string, Builtin] => [name, row])),
);

/** For code that is matched by its words, and for a fragment that has `OrderedDict` without its module. */
export const BUILTINS_BY_LAST_NAME: ReadonlyMap<string, Builtin> = new Map(
  [...BUILTINS].map(([name, row]) => [name.slice(name.lastIndexOf(".") + 1), row]),
);

export function lastNamesGiving(...results: readonly Gives[]): string[] {
  return [...BUILTINS_BY_LAST_NAME].flatMap(([name, { gives }]) => (gives && results.includes(gives) ? name : []));
}

export const BUILTIN_CLASSES: ReadonlySet<string> = wordSet(
  "bool bytes complex dict float frozenset int list object set str tuple type",
);

/** The builtin functions and classes of any version, less the exceptions. */
export const BUILTIN_NAMES: ReadonlySet<string> = new Set([
  ...BUILTIN_CLASSES,
  ...wordSet(`abs aiter all anext any ascii bin breakpoint bytearray callable chr classmethod compile delattr dir divmod enumerate
  eval exec exit filter format frozendict getattr globals hasattr hash help hex id input isinstance issubclass iter len
  locals map max memoryview min next oct open ord pow print property quit range repr reversed round setattr slice sorted
  staticmethod sum super vars zip basestring cmp execfile file long raw_input reduce unichr unicode xrange`),
]);

/** The methods that fill a group of a `defaultdict`, as in `groups[key].append(item)`. */
export const GROUPING_METHODS: readonly string[] = ["append", "extend", "add", "update"];

/** The classes of the standard library whose keywords become keys, with their aliases in `typing`. */
export const DICT_CLASS_NAMES: readonly string[] =
  "dict Dict OrderedDict defaultdict DefaultDict Counter UserDict".split(" ");

/** The builtins that give the variables of a scope as a dict. */
export const NAMESPACE_BUILTINS: readonly string[] = ["locals", "vars", "globals"];
