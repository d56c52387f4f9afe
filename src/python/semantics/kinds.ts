/** What a value may be: a union of these bits. */
export type Kinds = number;

export const STR = 1 << 0;
/** Beside `STR`: built from a template with a field such as `{}` or `{0}`. */
export const POSITIONAL = 1 << 1;
export const NONE = 1 << 2;
export const INT = 1 << 3;
export const FLOAT = 1 << 4;
export const DICT = 1 << 5;
/** An instance of `dict` or of a subclass that keeps its `update`. */
export const DICT_LIKE = 1 << 6;
/** A dict with `__missing__`. */
export const DEFAULTING = 1 << 7;
/** Beside `DEFAULTING`: its `update` adds. */
export const COUNTER = 1 << 8;
export const OTHER_BUILTIN = 1 << 9;
/** Of a class that is not builtin. It may be a subclass of `str`. */
export const INSTANCE = 1 << 10;
export const UNKNOWN = 1 << 11;

export const TEXT = STR | POSITIONAL;
export const NUMBER = INT | FLOAT;
export const ANY_DICT = DICT | DICT_LIKE | DEFAULTING | COUNTER;

export function isOnly(kinds: Kinds, allowed: Kinds): boolean {
  return kinds !== 0 && (kinds & ~allowed) === 0;
}

/** For a value whose method is called, which fails in the same way before and after if it is `None`. */
export function isOnlyOrNone(kinds: Kinds, allowed: Kinds): boolean {
  return isOnly(kinds & ~NONE, allowed);
}

/** The result of calling these, by their origin. */
export const RESULT_OF: ReadonlyMap<string, Kinds> = new Map(
  Object.entries({
    "str repr ascii chr hex oct bin textwrap.dedent inspect.cleandoc": STR,
    "int len ord": INT,
    float: FLOAT,
    "dict vars locals globals": DICT,
    "collections.OrderedDict typing.OrderedDict": DICT_LIKE,
    "collections.defaultdict": DEFAULTING,
    "collections.Counter typing.Counter": DEFAULTING | COUNTER,
    "bool bytes bytearray list set frozenset tuple range sorted": OTHER_BUILTIN,
    "super markupsafe.escape flask.escape jinja2.escape": INSTANCE,
  }).flatMap(([names, kinds]) => names.split(" ").map((name) => [name, kinds] as const)),
);

export const STR_METHODS_GIVING_STR: ReadonlySet<string> = new Set(
  (
    "capitalize casefold center expandtabs format format_map join ljust lower lstrip removeprefix removesuffix " +
    "replace rjust rstrip strip swapcase title translate upper zfill"
  ).split(" "),
);

export const STR_METHODS_CHANGING_FIELDS: readonly string[] = ["format", "format_map", "replace", "translate"];

export const FUNCTIONS_KEEPING_FIELDS: readonly string[] = [
  "str",
  "textwrap.dedent",
  "inspect.cleandoc",
  "gettext.gettext",
];

/** The `_lazy` functions of Django and Babel are not here: they return proxies. */
export const GETTEXT_NAMES: ReadonlySet<string> = new Set(
  "gettext ngettext pgettext npgettext dgettext dngettext dpgettext dnpgettext ugettext ungettext".split(" "),
);

/** A file that imports one of these may add `Markup` to a `str`, which gives `Markup`. */
export const MARKUP_MODULES: readonly string[] = ["markupsafe", "jinja2", "flask"];
