import { describe, expect, test } from "vitest";
import { Project } from "../support/command.js";
import { fixChecked } from "../support/fixing.js";

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");
const TOTAL = "def total(label='', **amounts):\n    return sum(amounts.values())\n";
const SUBCLASS = "class Logged(Base):\n    def update(self, **values):\n        print(values)\n";

/** The kinds of fix, such as "unsafe unsafe". */
async function fixesOf(source, options = {}) {
  const { findings, text } = await fixChecked(source + "\n", options);
  if (!findings.some(({ fix }) => fix === "safe")) expect(text).toBe(source + "\n");
  return findings.map(({ fix }) => fix).join(" ");
}

const TABLES = {
  "a callee that reads its **kwargs": [
    [TOTAL + "total(**{2023: 10, 2024: 12})", "unsafe"],
    [TOTAL + "total('x', **{2023: 10})", "unsafe"],
    [TOTAL + "total(**{'label': 'x', 2023: 10})", "unsafe"],
    [TOTAL + "total(**({2023: 10} if c else {'a': 1}))", "unsafe"],
    [TOTAL + "d = {'label': 'x', 2023: 10}\ntotal(**d)", "unsafe"],
    ["class A:\n    def __init__(self, **kw):\n        self.kw = kw\nA(**{1: 2})", "unsafe"],
    [TOTAL + "total(**{None: 10})", "safe"],
    [TOTAL + "total(a=1, **{2023: 10})", "safe"],
    ["def f(**ignored):\n    pass\nf(**{1: 2})", "safe"],
  ],
  "an entry that is likely data": [
    [TOTAL + "total(a=1, **{2023: 10, 2024: 12})", "unsafe"],
    [TOTAL + "d = {'a': 1, 2023: 10}\nd[2024] = 12\ntotal(**d)", "unsafe"],
    [TOTAL + "total(a=1, **{2023: 10, None: 12})", "safe"],
    ["def f(**kw):\n    return kw.get('a')\nf(a=1, **{2023: 10, 2024: 12})", "safe"],
    ["def f(**kw):\n    return kw[2023]\nf(a=1, **{2023: 10})", "unsafe"],
    ["from types import SimpleNamespace\nSimpleNamespace(a=1, **{'b': 2, 3: 4, 5: 6})", "unsafe"],
    ["def f(frame):\n    frame.assign(**{'a': 1, 2024: 12})", "unsafe"],
    ["def f(frame, **kw):\n    frame.assign(**kw)\nf(g(), **{'a': 1, 2024: 12})", "unsafe"],
    ["def assign(a):\n    pass\nassign(**{'a': 1, 2024: 12})", "safe"],
  ],
  "a fragment": [
    ["client.connect(**{None: ''})", "safe"],
    ["def f(client):\n    client.connect(**{None: ''})", "unsafe"],
    ["table.update(**{404: 'gone'})", "safe"],
    ["client.total(**{2023: 10, 2024: 12})", "unsafe"],
    ["frame.assign(**{'a': 1, 2024: 12})", "unsafe"],
  ],
  "a call that would still raise": [
    ["def area(w, h):\n    pass\narea(**{0: 2, 1: 3})", "none"],
    ["def area(w, h):\n    pass\nd = {'w': 2, 1: 3}\narea(**d)", "none"],
    ["def area(w, *, h):\n    pass\narea(*sizes, **{1: 3})", "none"],
    ["class A:\n    def __new__(cls, w):\n        pass\nA(**{0: 2})", "none"],
    ["from dataclasses import dataclass\n@dataclass\nclass P:\n    x: int\nP(**{0: 2})", "none"],
    ["from collections import namedtuple\nP = namedtuple('P', 'x y')\nP(**{'x': 1, 0: 2})", "none"],
    ["def area(w, h=1):\n    pass\narea(**{'w': 2, 1: 3})", "safe"],
    ["def area(w, h):\n    pass\narea(1, **{b'h': 2, 1: 3})", "safe"],
    ["def area(w, h):\n    pass\narea(**sizes, **{1: 3})", "safe"],
    ["class A:\n    def __new__(cls, w):\n        pass\nA(1, **{0: 2})", "safe"],
    ["def first():\n    return 1\nshow(**{first(): 'a', 'b': 2, 3: 4})", "unsafe"],
    ["show(**{0: (seen := 5), 'b': 2, 3: 4})", "none"],
    ["d = {'c': 1, 5: 6}\nshow(**{0: (seen := 5), 'b': 2}, **d)", "none none"],
    ["d = {'c': 1, None: 6}\nshow(**{0: launch(), 'b': 2}, **d)", "unsafe unsafe"],
    ["class A:\n    CODE = 1\nshow(**{A.CODE: 'a', 'b': 2, 3: 4})", "none"],
  ],
  "a spent budget": [
    [`d = {"a": 1, ${times(64, (i) => `${i}: 0, `)}b"mode": 1}\nshow(**d)`, "unsafe"],
    [`d = {"a": 1}\n${times(64, (i) => `d[${i}] = 0\n`)}d[b"mode"] = 1\nshow(**d)`, "unsafe"],
    [`d = {${times(200, (i) => `"k${i}": 0, `)}None: 1}\nshow(**d)`, "safe"],
    [`show(**{${times(20, () => `b"a": 0, `)}"a": 1, b"a": 2})`, "unsafe"],
    [`t = "{0}"\n${times(70, (i) => `if c: t = "${i}"\n`)}t.format(**{"a": 1, 0: 2})`, "unsafe"],
    [`a = load()\n${times(70, (i) => `a.make = f${i}\n`)}a.make = dict\na.make(**{"a": 1, 0: 2})`, "unsafe"],
    [
      `class C0:\n    def keys(self): ...\n    def __getitem__(self, k): ...\n` +
        `${times(70, (i) => `class C${i + 1}(C${i}): pass\n`)}C70(**{"a": 1, 0: 2})`,
      "unsafe",
    ],
    [`try:\n    show(**{"a": 1, 0: 2})\nexcept (${times(70, (i) => `E${i}, `)}TypeError):\n    pass`, ""],
  ],
  "a test that is meant to fail": [
    ["@unittest.expectedFailure\ndef test():\n    show(**{1: 2})", ""],
    ["@pytest.mark.xfail(strict=True)\nclass Test:\n    def test(self):\n        show(**{1: 2})", ""],
    ["broken = pytest.mark.xfail(reason='x')\n@broken\ndef test():\n    show(**{1: 2})", ""],
    ["pytestmark = [pytest.mark.xfail]\ndef test():\n    show(**{1: 2})", ""],
    ["@pytest.mark.xfail\ndef test():\n    pass\ndef other():\n    show(**{1: 2})", "safe"],
  ],
  "the key search": [
    ["d = {1: 'a'}\nshow(**{k: 0 for k in d})", "unsafe"],
    ["def codes():\n    return {404: 'gone'}\nshow(**codes())", ""],
    ["def codes():\n    return {404: 'gone'}\nshow(**codes())\nshow(**{'a': 1, 2: 3})", "safe"],
  ],
};

describe.each(Object.entries(TABLES))("%s", (_, rows) => {
  test.each(rows)("%#", async (source, expected) => {
    expect(await fixesOf(source), source).toBe(expected);
  });
});

describe("an update that a subclass overrides", () => {
  const calling = (call) => `class Base(dict):\n    def setup(self, more: dict):\n        self.update(${call})\n`;

  test.each([
    ['a=1, **{"b-c": 2}', "dict-literal", ""],
    ["**more", "dict-merge", "unsafe"],
    ["**{1: 2}", "non-string-keys", "unsafe"],
  ])("update(%s) under %s", async (call, rule, expected) => {
    expect(await fixesOf(calling(call), { rules: [rule] })).toBe("safe");
    expect(await fixesOf(calling(call) + SUBCLASS, { rules: [rule] })).toBe(expected);
  });

  test("still gets keywords from invalid-keywords", async () => {
    const { text } = await fixChecked(calling("a=1, b-c=2") + SUBCLASS, { unsafeFixes: true });
    expect(text).toContain('self.update(a=1, **{"b-c": 2})');
  });
});

const numbers = Array.from({ length: 64 }, (_, index) => `${index}: 0, `).join("");

test("a default run writes no fix that loses data or leaves the call broken", () => {
  const kept = {
    "pyproject.toml": "",
    "sums.py": "def total(**amounts):\n    return sum(amounts.values())\ndef area(w, h):\n    return w * h\nCODE = 1\n",
    "emptied.py": "from sums import total\ntotal(**{2023: 10, 2024: 12})\n",
    "required.py": 'from sums import area\narea(**{"w": 2, 1: 3})\n',
    "other_key.py": 'from sums import CODE, total\ntotal(**{CODE: 1, "a": 2, 3: 4})\n',
    "budget.py": `d = {"a": 1, ${numbers}b"mode": 1}\nshow(**d)\n`,
    "base.py":
      'class Base(dict):\n    def setup(self, more):\n        self.update(a=1, **{"b-c": 2})\n        self.update(**more)\n',
    "middle.py": "from base import Base\nclass Middle(Base):\n    pass\n",
    "logged.py":
      "from middle import Middle\nclass Logged(Middle):\n    def update(self, **values):\n        print(values)\n",
    "test_it.py": "import pytest\n@pytest.mark.xfail\ndef test():\n    show(**{'a': 1, 2: 3})\n",
  };
  const project = new Project({ ...kept, "stray.py": 'from sums import total\ntotal(**{"a": 1, None: 2})\n' });
  const { findings } = project.report(["--extend-select", "dict-merge", "."]);

  for (const [name, text] of Object.entries(kept)) expect(project.read(name), name).toBe(text);
  expect(project.read("stray.py")).toContain('total(**{"a": 1})');
  expect(findings.map(({ path, fix }) => `${path} ${fix}`)).toEqual([
    "base.py unsafe",
    "budget.py unsafe",
    "emptied.py unsafe",
    "other_key.py none",
    "required.py none",
    "stray.py safe",
  ]);
});
