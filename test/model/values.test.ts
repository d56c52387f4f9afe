import { describe, expect, test } from "vitest";
import { describeValues, modelOf, revealsIn } from "../support/model.js";

/** A snippet, and what the argument of its last `reveal` may hold. */
const TABLES: Record<string, [string, string][]> = {
  branches: [
    ["x = 1\nx = 2\nreveal(x)", "2"],
    ['x = 1\nif c: x = "a"\nreveal(x)', '"a" | 1'],
    ['x = 1\nif c: x = "a"\nelif d: x = "b"\nelse: x = None\nreveal(x)', '"a" | "b" | None'],
    ['x = 1\nif c: x = "a"\nelse: reveal(x)', "1"],
    ['x = 1\nmatch c:\n case 1: x = "a"\n case _: x = "b"\nreveal(x)', '"a" | "b"'],
    ['x = 1\nmatch c:\n case 1: x = "a"\n case _ if d: x = "b"\nreveal(x)', '"a" | "b" | 1'],
    ["x = 1\nmatch c:\n case [x, 0]: pass\n case _: reveal(x)", "1 | unknown"],
  ],
  jumps: [
    ['def f():\n x = 1\n if c:\n  x = "a"\n  return\n reveal(x)', "1"],
    ['x = 1\nif c:\n x = "a"\n raise E\nreveal(x)', "1"],
    ['import sys\nx = 1\nif c:\n x = "a"\n sys.exit(1)\nreveal(x)', "1"],
    ['from sys import exit as stop\nx = 1\nif c:\n x = "a"\n stop()\nreveal(x)', "1"],
    ['def die(): raise SystemExit\nx = 1\nif c:\n x = "a"\n die()\nreveal(x)', "1"],
    ['def exit(): pass\nx = 1\nif c:\n x = "a"\n exit()\nreveal(x)', '"a" | 1'],
    ['x = 1\nif c:\n x = "a"\n if d: raise E\n else: raise F\nreveal(x)', "1"],
  ],
  loops: [
    ['x = 1\nfor _ in c:\n reveal(x)\n x = "a"', '"a" | 1'],
    ['x = 1\nfor _ in c:\n reveal(x)\n x = "a"\n break', "1"],
    ['x = 1\nwhile c:\n reveal(x)\n if d:\n  x = "a"\n  continue\n x = None', '"a" | 1 | None'],
    ['x = 1\nwhile True:\n x = "a"\n if c: break\n x = None\nreveal(x)', '"a"'],
    ['for _ in c:\n x = "a"\n if d: break\nelse: x = 1\nreveal(x)', '"a" | 1'],
    ['x = 1\nfor _ in c:\n for _ in d: pass\n else:\n  x = "a"\n  break\n x = None\nreveal(x)', '"a" | 1 | None'],
    ["n = 0\nwhile c: n += 1\nreveal(n)", "int"],
    ["for i in range(3): reveal(i)", "int"],
    ['for i, x in enumerate(["a", "b"]): reveal(x)', '"a" | "b"'],
  ],
  exceptions: [
    ['x = 1\ntry:\n x = "a"\n x = None\nexcept E: reveal(x)', '"a" | 1 | None'],
    ['x = 1\ntry: x = "a"\nexcept E: x = None\nelse: reveal(x)', '"a"'],
    ['x = 1\ntry: x = "a"\nexcept E: x = None\nfinally: reveal(x)', '"a" | 1 | None'],
    ['x = 1\ntry: x = "a"\nfinally: pass\nreveal(x)', '"a"'],
    ['x = 1\nwhile c:\n try: break\n finally: x = "a"\nreveal(x)', '"a" | 1'],
    ['x = 1\nwith m: x = "a"\nreveal(x)', '"a" | 1'],
    ['x = 1\nwith open(p): x = "a"\nreveal(x)', '"a"'],
    ['def open(p): return m\nx = 1\nwith open(p): x = "a"\nreveal(x)', '"a" | 1'],
  ],
  assignments: [
    ['a, (b, x) = 1, (2, "a")\nreveal(x)', '"a"'],
    ['def f(): return 1, "a"\n_, x = f()\nreveal(x)', '"a"'],
    ['x, y = 1, "a"\nx, y = y, x\nreveal(x)', '"a"'],
    ["a, *x = 1, 2\nreveal(x)", "list"],
    ['x = 1\nif (x := "a"): reveal(x)', '"a"'],
    ['x = 1\nc and (x := "a")\nreveal(x)', '"a" | 1'],
    ['(x := "a" if c else 1)\nreveal(x)', '"a" | 1'],
    ['x = 1\n[reveal(x) for _ in c if (x := "a")]', '"a" | 1'],
    ["def f():\n x = 1\n del x\n reveal(x)", "never"],
  ],
  scopes: [
    ['x = 1\ndef f(): reveal(x)\nx = "a"', '"a" | 1'],
    ['def f():\n global x\n x = "a"\nx = 1\nreveal(x)', '"a" | 1'],
    ['def f():\n def g():\n  nonlocal x\n  x = "a"\n x = 1\n reveal(x)', '"a" | 1'],
    ['x = 1\nclass A:\n reveal(x)\n x = "a"\nx = None', "1"],
    ['x = 1\nclass A:\n x = "a"\n def f(self): reveal(x)', "1"],
    ['x = 1\n[x for x in "ab"]\nreveal(x)', "1"],
    ['x = 1\ng = (reveal(x) for _ in c)\nx = "a"', '"a" | 1'],
    ["x = 1\nfrom m import *\nreveal(x)", "1 | unknown"],
  ],
  builtins: [
    ["reveal(len(c))", "int"],
    ["def f(len): reveal(len(c))", "unknown"],
    ["reveal(dict)\ndef dict(): pass", "external dict"],
    ["if c:\n def dict(): pass\nreveal(dict)", "external dict | function dict"],
    ["from builtins import len as size\nreveal(size(c))", "int"],
  ],
  texts: [
    ['x = "{a}"\nif c: x += " {b}"\nreveal(x)', '"{a} {b}" | "{a}"'],
    ['reveal("{a} " + c + " {b}")', '"{a} … {b}"'],
    ['reveal(f"{{a}} {c:>{d}} {e!r}.")', '"{a} … …."'],
    ['reveal("{a} %(n)5d%%" % c)', '"{a} …%"'],
    ['def f(x: "str | None" = None, y: str | None = None): reveal(y)', "None | str"],
    ["def f(n): return f(n - 1) if n else 'a'\nreveal(f(c))", '"a"'],
  ],
  keys: [
    ['d = {"a": 1}\nif c: d[0] = 1\nreveal(d)', 'dict{"a", 0?}'],
    ["d = {1: 0, 2: 0}\ndel d[1.0]\nreveal(d)", "dict{2, …any}"],
    ["d = {1: 0}\nd.pop(c())\nreveal(d)", "dict{…any}"],
    ["d = {1: 0}\nclean(d)\nreveal(d)", "dict{…any}"],
    ["d = {1: 0}\ndef f(): d.clear()\nreveal(d)", "dict{…any}"],
    ["def f(**d):\n d.update({1: 0}, a=1)\n reveal({**d, 2: 0})", 'dict{"a", 1, 2, …strings}'],
    ["def f(d):\n d[0] = 1\n reveal(d)", "unknown{0, …any}"],
    ["def f(d):\n if c: d[0] = 1\n reveal(d)", "unknown"],
    ["d = {1: 0}\ne = d\ndel d[1]\nreveal(e)", "dict{…any}"],
    ["d = {1: 0}\nd.setdefault(*c)\nreveal(d)", "dict{…any}"],
    ['def f(): reveal(d)\nd = {"a": 0}\ndef g(): d[c] = 1', 'dict{"a", …any}'],
    ["reveal(dict(*c))", "dict{…any}"],
    ["reveal({1: 0} | c)", "unknown{1, …any}"],
    ["reveal(vars(c))", "dict{…any}"],
  ],
  "what would be wrongly certain": [
    ['x = 1\nc[reveal(x)] = (x := "a")', '"a" | 1'],
    ['x = 1\nc < d < (x := "a")\nreveal(x)', '"a" | 1'],
    ['x = 1\ntry: f()\nexcept* E: x = "a"\nexcept* F: reveal(x)', '"a" | 1'],
    ['x = 1\ndef f():\n global x\n x = "a"\n yield\n reveal(x)', '"a" | 1'],
    ['x = "a"\ndef f[x](): reveal(x)', "unknown"],
    ['async def f():\n async for x in ["a"]: reveal(x)', "unknown"],
    ['async def f(): return "a"\nreveal(f())', "unknown"],
    ['reveal(next(iter(["a"]), None))', "unknown"],
    ['reveal(t"{a}")', "a string.templatelib.Template"],
    ['reveal(("{a}" + c).strip("{"))', "str"],
    ['reveal("{} {a}".upper())', '"…{}…"'],
    ["reveal(1 / 2)", "number"],
  ],
};

describe.each(Object.entries(TABLES))("%s", (_, rows) => {
  test.each(rows)("%j holds %s", async (snippet, expected) => {
    // With a star the call only reads `d`. Without one, it would be other code getting hold of it.
    const python = await modelOf(snippet.replace("reveal(", "reveal(*"));
    const [{ value }] = revealsIn(python).at(-1).arguments;
    expect(describeValues(python.valuesOf(value))).toBe(expected);
  });
});

test("an unknown value says why", async () => {
  const python = await modelOf("def f(x): reveal(x)");
  const [{ because }] = python.valuesOf(revealsIn(python)[0].arguments[0].value);
  expect(because).toBe("is a parameter without an annotation");
});
