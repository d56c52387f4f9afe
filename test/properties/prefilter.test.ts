import fc from "fast-check";
import { expect, test } from "vitest";
import { screen } from "../../src/engine/screen.js";
import { fixSource } from "../../src/index.js";
import { samplesOf } from "../support/fixing.js";

// A program hands one key along a chain of forms, from where it is made to a `**`. Nothing else in it would make the
// prefilter say yes. In a form, `$` is what came before, and `@` a new name. Its last line is an expression.
// The lines before that are statements, and `>` indents all that follows.
const SOURCES = {
  key: [
    ...["1", "-2.5", "None", "...", "True", "b'x'", "()", "(a, b)", "not a", "lambda: 0", "int", "id", "'a'"],
    ...["len(a)", "(len)(a)", "object()", "a.encode()", "'a' 'b'.encode()", "f'{a}'.encode('utf-8')"],
    ...["import builtins\nbuiltins.int", "def f(a, @: int, b=''):>\n@", "def f(@: None = 1):>\n@"],
    ...["Axis.X", "(Axis).X"].map((it) => `import enum\nclass Axis(enum.Enum): X = 1\n${it}`),
    ...["bytes | None", "typing.Optional[(int)]", "tuple[str, str]"].map((it) => `import typing\ndef f(@: ${it}):>\n@`),
  ],
  keys: [
    ...["range(3)", "xrange(3)", "zip(a, b)", "enumerate(a)", "import itertools\nitertools.count()"],
    ...["list[int]", "Iterable[bytes]", "tuple[int, ...]"].map(
      (it) => `from typing import Iterable\ndef f(@: ${it}):>\n@`,
    ),
  ],
  pairs: ["enumerate(a)", "def f(@: list[tuple[int, str]]):>\n@"],
  dict: [
    ...["import os\nos.environb", "from os import environb\nenvironb", "@: dict[int, str] = g()\n@"],
    ...["(@): dict[bytes, str] = {}\n@"],
    ...["dict[int, str]", "t.Mapping[int, str] | None", "t.Optional[t.Dict[(int, str)]]"].map(
      (it) => `import typing as t\ndef f(\n    @: ${it} = None,\n):>\n@`,
    ),
  ],
};

const PASSING = [
  ...["c, \\\n@='', $\n@", "@=$\n@"],
  ...["for(@, c) in [($, '')]:>\n@", "'''c'''; @ = $\n@", "@ = $\nc = [@ for @ in a]\n@", "[@ := $ for c in a]\n@"],
  ...["($)", "($ if a else $)", "(a() or $)", "(None or $)", "(@ := $)", "@ = $\n@", "@: T = $\n@"],
  ...["@ = b = $\n@", "(@) = $\n@", "[@] = [$]\n@", "c, @ = '', $\n@", "@, c[-1] = $, ''\n@", "@, *c = $, $\n@"],
  ...["(c, (e, @)) = '', ('', $)\n@", "c, e, @ = $, $\n@", "@ \\\n  = $\n@", "(@  # c\n) = $\n@", "if a: @ = $\n@"],
  ...["c = ''; @ = $\n@", "while @ := $:>\n@", "for @ in $, $:>\n@", "@ = $\ndef g():>\n@", "@ = $\nclass C:>\n@"],
  ...["def g():\n  global @\n  @ = $\n@", "def g(c=(@ := $)): pass\n@", "async def g():>\n$"],
  ...["try:\n  @ = $\nfinally:>\n@", "@ = (((((($,),),),),),)\nwhile a:\n  @, = @\n@"],
];
const STEPS = {
  key: {
    key: [...PASSING, "-$", "$ + 1", "@ = $\n@ += 1\n@"],
    keys: [
      "[$]",
      "($,)",
      "{$}",
      "[$ for c in a]",
      "($ for c in a)",
      "{$ for c in a}",
      "@ = [$]\n[@ for @ in @]",
      "[e for c in [[@ for @ in @] for @ in [[$]]] for e in c]",
      "[@ for c in a for @ in [$]]",
    ],
    pairs: ["[($, 0)]", "(($, 0) for c in a)", "{($, 0)}", "[[$, 0]]"],
    dict: [
      ...["{$: 0}", "{'a': 0, ($): 0}", "{$: 0 for c in a}", "dict(($, 0) for c in a)", "dict.fromkeys($ for c in a)"],
      ...["@[$] = 0", "(@) [$] = 0", "@[$] += 1", "c, @[$] = a", "@[$]: T = 0", "for @[$] in a: pass"].map(
        (it) => `@ = {}\n${it}\n@`,
      ),
      ...["@ = {}\n@.setdefault($, 0)\n@", "@ = a()\n@[$] = 0\n@"],
    ],
  },
  keys: {
    key: ["for @ in $:>\n@", "@, c = $\n@", "for c, @ in enumerate($):>\n@", "for c, @ in zip(a, $):>\n@"],
    keys: [
      ...PASSING,
      "list($)",
      "sorted($, key=a)",
      "reversed($)",
      "[*$]",
      "{*$}",
      "[@ for @ in $ if @]",
      "set(@ for @ in $)",
    ],
    pairs: ["zip($, a)", "zip($, a, strict=True)", "[(@, 0) for @ in $]"],
    dict: ["dict.fromkeys($)", "{@: 0 for @ in $}", "{@: 0 for c in [$] for @ in c}"],
  },
  pairs: {
    key: ["for @, c in $:>\n@", "for c in $:\n  @, e = c\n@"],
    pairs: [...PASSING, "list($)", "[(@, c) for @, c in $]"],
    dict: ["dict($)", "(dict)($)", "{@: c for @, c in $}", "@ = {}\n@.update($)\n@"],
  },
  dict: {
    keys: ["$", "($).keys()"],
    pairs: ["($).items()"],
    dict: [
      ...PASSING,
      ...["{**$}", "dict($, a=1)", "($).copy()", "(a | $)", "{@: c for @, c in ($).items()}", "@ = $\n@ = dict(@)\n@"],
      ...[
        "import copy\ncopy.deepcopy($)",
        "from copy import copy\ncopy($)",
        "import collections as m\nm.defaultdict(a, $)",
      ],
      ...["@ |= $", "@.update($)", "(@.update)($)", "(@.  # c\n update($))"].map((it) => `@ = {}\n${it}\n@`),
    ],
  },
};
const CALLS = [
  "[show(**c) for c in [$]]",
  "show(**{c: 0 for c in a}, **{e: 0 for e in a} | $)",
  "show(**$)",
  "show(1, a=2, ** $, )",
  "show(**$, **a)",
  "class K(**$): pass",
  "print(f'''{show(**$)}''')",
];

// Only the thorough search follows these.
const INDIRECT_PASSING = [
  ...["def @(): return $\n@()", "def @():\n  if a: return None\n  return $\n@()", "@ = lambda: $\n@()", "[$][0]"],
  ...["@ = ($, 0)\n@[0]", "next(iter([$]))", "def g@(): return $\n@ = g@\n@()", "def @(): return lambda: $\n@()()"],
  ...["class @:\n  def m(self): return $\n@().m()", "class @:\n  @staticmethod\n  def m(): return $\n@.m()"],
  ...["class C@:\n  def m(self): return $\n  n = m\n@ = C@()\n@.n()", "def g@(): return $\nfor @ in [g@]:>\n@()"],
];
const INDIRECT_SOURCES = {
  key: [
    ...[
      "@ = len\n@(a)",
      "from builtins import int as @\n@(a)",
      "class @: T = int\n@.T",
      "type({})",
      "def f(@: type[int]):>\n@",
      "def f(@: type[int]):>\n@(a)",
      "def f(@: 'int | None'):>\n@",
      "dict[int, str]",
      "def f(@: 'int'):>\n@",
      "{}.__class__",
    ],
    ...["Id = int\ndef f(@: Id):>\n@", "def f(@: int | str):>\n@", "(1 if a else 'a')", "def f(*@: str):>\n@"],
    ...["A = Axis\nA.X", "Axis(1)", "def f(@: Axis):>\n@"].map(
      (it) => `import enum\nclass Axis(enum.Enum): X = 1\n${it}`,
    ),
  ],
  keys: ["@ = range\n@(3)", "[a]", "def f(*@):>\n@"],
  pairs: ["[(a, b)]", "list(a)", "zip(a, b)", "def f(@: list):>\n@", "def f(*@):>\n@"],
  dict: [
    ...[
      "import yaml\nyaml.safe_load(a)",
      "from yaml import full_load as @\n@(a)",
      "import msgpack\nmsgpack.unpackb(a)",
    ],
    ...["import csv\nfor @ in csv.DictReader(a):>\n@", "import msgpack\nnext(msgpack.Unpacker(a))"],
    ...["import pandas\na.to_dict()", "import yaml\nfor @ in yaml.load_all(a):>\n@", "{a: 0}", "{c: 0 for c in a}"],
    ...["from collections import OrderedDict as @\n@({1: 0})", "import typing\ntyping.OrderedDict[int, int]({1: 0})"],
    ...["from typing import Optional as O\ndef f(@: O[dict[int, str]]):>\n@", "Id = int\ndef f(@: dict[Id, str]):>\n@"],
    ...["from typing import Dict as D\ndef f(@: D[int, str]):>\n@"],
  ],
};
const TEXT_SOURCES = {
  key: ["'port'", "'po' 'rt'", "'po' + 'rt'", "'p\\x6frt'", "f'port'", "str('port')", "@ = 'po'\n@ + 'rt'"],
  dict: [
    ...[
      "dict(port=0)",
      "@ = {}\n@.update(port=0)\n@",
      "@ = {}\n@['port'] = 0\n@",
      "@ = dict\n@(port=0)",
      "{'port': 0}",
    ],
    ...["def f(**@):\n  @.setdefault('port', 0)\n  if a:>\n@", "import collections\ncollections.OrderedDict(port=0)"],
  ],
};
const COLLISIONS = [
  ...["show(port=1, **$)", "show(**$, port=1)", "show(**$, **{'port': 1})", "class K(port=1, **$): pass"],
  ...["def h(a, port): pass\nh(1, 2, **$)", "def h(port): pass\ni = h\ni(1, **$)", "def h(port): pass\n(h)(1, **$)"],
  ...["K(1, **$)", "L(1, **$)", "M = K\nM(1, **$)", "K().m(1, **$)"].map(
    (it) => `class K:\n  def __init__(self, port): pass\n  def m(self, port): pass\nclass L(K): pass\n${it}`,
  ),
  ...["h(port=1)", "h(1)"].map(
    (it) => `def d(f):\n  def w(*p, **k): f(*p, **k, **$)\n  return w\n@d\ndef h(port): pass\n${it}`,
  ),
];
const STORES = [
  ...["setattr(a, $, 0)", "a.__dict__[$] = 0", "globals()[$] = 0", "(vars(a)).setdefault($, 0)"],
  ...[
    "locals().update({$: 0})",
    "class K: __slots__ = 'a', $",
    "class K: __slots__: T = [$]",
    "class K: __slots__ = {$: ''}",
  ],
];

const formsOf = (table) => Object.entries(table).flatMap(([kind, forms]) => forms.map((form) => ({ kind, form })));

/** A chain from one of `sources`, through the steps, to one of `ends`, which take a value of the kind `last`. */
function programOf([start, ...picks], { sources, ends, last = "dict", passing = [] }) {
  const pick = (list, number) => list[number % list.length];
  const lines = [];
  let [indent, value, kind] = ["", "", ""];
  const add = (step, index) => {
    const all = step.form
      .replaceAll(/@(?!staticmethod|d\n)/g, `v${index}`)
      .replaceAll("$", () => value)
      .split("\n");
    [value, kind] = [all.pop(), step.kind];
    for (const line of all) {
      lines.push(indent + (line.endsWith(">") ? line.slice(0, -1) : line));
      if (line.endsWith(">")) indent += "    ";
    }
  };
  add(pick(sources.flatMap(formsOf), start), 0);
  if (kind === "key") value = `(${value})`;
  for (const [index, number] of picks.entries()) {
    const isIndirect = passing.length > 0 && (number >> 12) % 3 === 0;
    add(pick(formsOf(isIndirect ? { [kind]: passing } : STEPS[kind]), number), index + 1);
  }
  if (kind === "dict" && last === "key") add({ kind: "keys", form: "$" }, "keys");
  if (kind !== last) add(pick(formsOf({ [last]: STEPS[kind][last] }), start >> 8), "last");
  add({ kind, form: `${pick(ends, start >> 4)}\n` }, "end");
  return [...lines, ""].join("\n");
}

test.each([
  ["non-string-keys", 0.5, { sources: [SOURCES], ends: CALLS }],
  ["unproven-keys", 0.5, { sources: [SOURCES, INDIRECT_SOURCES], ends: CALLS, passing: INDIRECT_PASSING }],
  [
    "non-string-attributes",
    0.3,
    { sources: [SOURCES, INDIRECT_SOURCES], ends: STORES, last: "key", passing: INDIRECT_PASSING },
  ],
  ["keyword-collision", 0.2, { sources: [TEXT_SOURCES], ends: COLLISIONS, passing: INDIRECT_PASSING }],
] as const)("the prefilter passes every program in which %s has a finding", async (rule, share, forms) => {
  const numbers = fc.array(fc.noBias(fc.nat()), { minLength: 1, maxLength: 4 });
  const programs = samplesOf(numbers.map((picks) => programOf(picks, forms)));
  const rules = [rule];
  const hidden = [];
  let found = 0;
  for (const source of programs) {
    const { findings } = await fixSource(source, { rules, prefilter: false, skipsKeySearch: true });
    if (findings.length === 0) continue;
    found++;
    if (!screen(Buffer.from(source), { rules }).candidate) hidden.push(source);
  }
  expect(hidden.sort((a, b) => a.length - b.length).slice(0, 8)).toEqual([]);
  expect(found).toBeGreaterThan(share * programs.length);
});
