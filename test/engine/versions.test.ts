import { describe, expect, it } from "vitest";
import { fixSource, RULES, type FixOptions } from "../../src/index.js";
import { NO_CLUES } from "../../src/python/versions/clues.js";
import { PythonVersion } from "../../src/python/versions/version.js";
import { fixChecked } from "../support/fixing.js";
import { compileError, hasPython, runPython } from "../support/python.js";

const CALL = 'print("{a}".format(**locals()))\n';
const SIGN = "from __future__ import print_function\n";
// explicit-fields has a fix for every version, which would hide those that depend on one.
const ALL = RULES.map(({ name }) => name).filter((name) => name !== "explicit-fields");
const HAS_27 = hasPython("python2.7");

async function fixOfCall(code: string, options?: FixOptions) {
  const { findings } = await fixChecked(`${code}\na = 1\n${CALL}`, options);
  return findings.at(-1);
}

describe("signs of Python 2", () => {
  it.each([
    ["#!/usr/bin/env python2.7", "python2.7"],
    ["from __future__ import (absolute_import, division)", "absolute_import"],
    ["import os, six", "six"],
    ["from django.utils.six.moves import range", "six"],
    ["from past.builtins import basestring", "past"],
    ["try: import cPickle as pickle\nexcept ImportError: import pickle", "cPickle"],
    ["for i in xrange(3): pass", "xrange"],
    ["try: unicode\nexcept NameError: unicode = str", "unicode"],
    ["if PY3:\n    long = int", "long"],
    ["isinstance(1, (int, long))", "long"],
    ["reduce(max, [1])", "reduce"],
    ["print >>out, 1", "print >>"],
  ])("%j makes the fix unsafe, and is named", async (code, name) => {
    expect(await fixOfCall(code)).toMatchObject({ fix: "unsafe", message: expect.stringContaining(name) });
    expect(await fixOfCall(code, { targetVersion: "py38" })).toMatchObject({ fix: "safe" });
  });

  it.each([
    "#!/usr/bin/env python3.12",
    "# python2\n'import six'",
    "from .future import x\nfrom sqlalchemy.future import select\nfrom io import StringIO",
    "from functools import reduce\nreduce(max, [1])",
    "from tools import *\nreload(x)",
    "def f(): return apply(1)\ndef apply(x): pass",
    "def f(unicode, cmp=None): return cmp(unicode)",
    "lat, long = 1, 2\nisinstance(1, long)",
    "text.unicode, f(unicode=True)",
    "try: pass\nexcept (A, B) as error: pass",
    "[(a, b) for a, b in c for d, e in f if lambda g, h: 1], lambda a=(1, 2): a",
  ])("%j is none", async (code) => {
    expect(await fixOfCall(code)).toMatchObject({ fix: "safe" });
  });

  it.each([
    'f"{1}"',
    "async def f(): pass",
    "def f(a: int): pass",
    "def f() -> int: pass",
    "def f(*, a): pass",
    "def f(*a, b): pass",
    "c = *a, b",
    "def f(): yield from g",
    "self.size: int = 1",
    "class A(metaclass=M): pass",
    "raise A from b",
    "a, *b = c",
    "{**a}",
    "f(**a, **b)",
    "f(*a,)",
    "a @ b",
    "1_000",
  ])("%j outweighs them", async (code) => {
    expect(await fixOfCall(SIGN + code)).toMatchObject({ fix: "safe" });
    if (HAS_27) expect(compileError(SIGN + code, "python2.7")).toBeDefined();
  });

  it.each(["lambda a, *b, **c: 1", "f(a, *b, c=1, **d)", "x[..., 1]", "from ... import a", "print(1, end='')"])(
    "%j does not outweigh them",
    async (code) => expect(await fixOfCall(SIGN + code)).toMatchObject({ fix: "unsafe", needsPython3: true }),
  );

  it("takes no evidence from an f-string that it wrote", async () => {
    const source = `${SIGN}def f(a):\n    return show(b-c=1, d="{a}".format(**locals()))\n`;
    const { text } = await fixChecked(source, { rules: ALL, unsafeFixes: true });
    expect(text).toContain('show(**{"b-c": 1, "d": f"{a}"})');
  });
});

it.each([
  "f = lambda (k, v): k",
  "f = lambda a, (k, v): k",
  "[n for n in 1, 2]",
  "try: pass\nexcept E as (a, b): pass",
  "try: pass\nexcept E as self.error: pass",
])("%j is Python 2, whatever the target", async (code) => {
  expect(await fixOfCall(code, { targetVersion: "py312" })).toMatchObject({ fix: "none" });
});

describe("syntax that Python 2 lets pass", () => {
  const HANDLER = "try: pass\nexcept IOError, problem: pass";

  it.each([
    HANDLER,
    "if 1:\n        b = 1\n\tc = 2",
    "if 1:\n    if 2:\n\tc = 2",
    String.raw`p = "C:\Users"`,
    String.raw`p = "a\Name", "\U00110000"`,
    String.raw`p = "\\\u12"`,
    '# coding: utf-8\np = b"é"',
    'p = "a" b"c"',
    "def f():\n    if 1:\n        from os import *",
    "class A: from os import *",
  ])("makes %j Python 2 under a target of 3.9", async (code) => {
    expect(await fixOfCall(code, { targetVersion: "py39" })).toMatchObject({ fix: "none" });
    expect(compileError(code)).toBeDefined();
    // From stdin, Python 2 ignores a declared encoding.
    if (HAS_27 && !code.includes("coding")) expect(compileError(code, "python2.7")).toBeUndefined();
  });

  it.each([
    "if 1:\n\tif 2:\n\t    b = 1\n\tc = (\n        2)\nif 3:\n    d = '\t'",
    String.raw`p = r"C:\Users", "C:\\Users", b"\u", "\N{DASH}\u00e9\U0010FFFF", "é" u"é"`,
    "def f(): pass\ntry:\n    from os import *\nexcept (A, B): pass",
  ])("is not in %j", async (code) => {
    expect(await fixOfCall(code, { targetVersion: "py39" })).toMatchObject({ fix: "safe" });
  });

  it("is a mistake or a newer feature where Python 2 cannot be meant", async () => {
    expect(await fixOfCall(HANDLER)).toMatchObject({ fix: "unsafe", message: expect.stringContaining("except E, e") });
    expect(await fixOfCall(HANDLER, { targetVersion: "py314" })).toMatchObject({ fix: "safe" });
    expect(await fixOfCall(`${HANDLER}\nf"{1}"`, { targetVersion: "py39" })).toMatchObject({ fix: "safe" });
    expect(await fixOfCall(String.raw`p = "C:\Users"`, { isNotebook: true })).toMatchObject({ fix: "safe" });
  });
});

it.each(["def delay(async=False): pass", "True, False = 1, 0"])("%j is a sign of Python 2", async (code) => {
  expect(await fixOfCall(code)).toMatchObject({ fix: "unsafe", message: expect.stringContaining("the name `") });
  expect(await fixOfCall(code, { targetVersion: "py38" })).toMatchObject({ fix: "safe" });
});

describe("output for both versions", () => {
  const PROGRAM = `${SIGN}
import operator
def show(*args, **kwargs):
    print(args, " ".join("%s:%s" % item for item in sorted(kwargs.items())))
class Box: pass
a, rest, box = 1, {"z": 0}, Box()
show(b-c=1, d=2,)
show(b-c=1, *[3], **rest)
show("print"=1)
options = {"native": 1, u"text": 2, None: 3}
show(**options)
show(**{b"mode": 1, 2: 3})
box.from = 1
box.from += 1
print(box.from, sorted(dict(a=1, **{"b-c": 2})))
${CALL}`;
  const PRINTED = "() b-c:1 d:2\n(3,) b-c:1 z:0\n() print:1\n() native:1 text:2\n() mode:1\n2 ['a', 'b-c']\n1\n";

  it("runs on 2.7 and on 3 with a sign", async () => {
    const { text, findings } = await fixChecked(PROGRAM, { rules: ALL, guardCalls: ["show"] });
    expect(findings.filter(({ applied }) => !applied)).toMatchObject([{ rule: "f-string", fix: "unsafe" }]);
    for (const python of HAS_27 ? ["python3", "python2.7"] : ["python3"]) {
      expect(runPython(text, python), python).toMatchObject({ stdout: PRINTED });
    }
  });

  it("runs on 2.7 and on 3 with a target of 2.7, unsafe fixes too", async () => {
    const program = PROGRAM.replace('b"mode"', '"mode"');
    const { text } = await fixChecked(program, { rules: ALL, unsafeFixes: true, targetVersion: "py27" });
    for (const python of HAS_27 ? ["python3", "python2.7"] : ["python3"]) {
      expect(runPython(text, python), python).toMatchObject({ stdout: PRINTED });
    }
  });

  it.each([
    "show(**{bytes(1): 2})",
    "dict({1: 2}, **{3: 4})",
    "box.from /= 2",
    'from __future__ import unicode_literals\ndict(a=1, **{"b-c": 2})',
  ])("has no safe fix for %j", async (code) => {
    expect((await fixChecked(SIGN + code)).findings).toMatchObject([{ fix: "unsafe" }]);
  });
});

it("writes only what the oldest version has", async () => {
  const fixed = async (options: FixOptions) =>
    (await fixChecked(`a = 1\n${CALL}f(b-c=1, d=2)\n`, { ...options, rules: ALL })).text;
  expect(await fixed({ targetVersion: "py36" })).toContain('print(f"{a}")');
  expect(await fixed({ targetVersion: "py35" })).toContain('format_map(locals()))\nf(**{"b-c": 1}, d=2)');
  expect(await fixed({ project: { oldest: [3, 4] } })).toContain('format_map(locals()))\nf(**{"b-c": 1, "d": 2})');
});

it("knows which versions of Python 3 may run a source", () => {
  const clues = () => NO_CLUES;
  const reach = (version: PythonVersion) => [version.mayRunBefore([3, 12]), version.mayRunFrom([3, 13])];
  expect(reach(new PythonVersion({}, clues))).toEqual([true, true]);
  expect(reach(new PythonVersion({ oldest: [3, 11], newest: [3, 13] }, clues))).toEqual([true, true]);
  expect(reach(new PythonVersion({ oldest: [3, 12], newest: [3, 12] }, clues))).toEqual([false, false]);
});

it("refuses an unknown target", async () => {
  await expect(fixSource("", { targetVersion: "3.8" as "py38" })).rejects.toThrow(/no target version "3.8"/);
});

it.each([
  "def delay(async=False, queue=None): pass\ndelay(async=True, queue=1)",
  "class Task:\n    def delay(self, async=False): pass\nfind().delay(async=True)",
  "class Task:\n    def __init__(self, async=False): pass\nTask(async=True)",
])("reports the calls of a function with a reserved parameter: %j", async (source) => {
  expect((await fixChecked(source)).findings).toMatchObject([{ fix: "unsafe" }, { fix: "unsafe" }]);
});

it("a repaired namesake gives a call its fix in the same run", async () => {
  const source = 'x.f("a_b"=1)\ny.f(a-b=1, **k, **j)\n';
  const { text } = await fixChecked(source, { targetVersion: "py27", unsafeFixes: true });
  expect(text).toBe("x.f(a_b=1)\ny.f(a_b=1, **k, **j)\n");
});
