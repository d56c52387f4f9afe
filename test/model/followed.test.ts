import { expect, test } from "vitest";
import { PythonFile } from "../../src/python/semantics/evaluator/python-file.js";
import { isOverBudget } from "../../src/python/semantics/evaluator/values.js";
import { describeValues, modelOf, revealsIn } from "../support/model.js";

const HEAD = `import contextlib, dataclasses, enum, functools, pathlib, typing
from collections import namedtuple
from typing import Optional, Type, Iterator
class A:
    class Inner: pass
`;
const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");
const revealed = (python, index = -1) => python.valuesOf(revealsIn(python).at(index).arguments[0].value);

test.each([
  ["@contextlib.contextmanager\ndef f():\n    yield A()\nwith f() as x: reveal(x)", "a A"],
  ["@contextlib.contextmanager\ndef f() -> Iterator[A]:\n    yield g()\nm = f()\nwith m as x: reveal(x)", "a A"],
  [
    "@contextlib.asynccontextmanager\nasync def f():\n    yield A()\nasync def g():\n    async with f() as x: reveal(x)",
    "a A",
  ],
  ["class B:\n    @functools.cached_property\n    def a(self): return A()\nreveal(B().a)", "a A"],
  ["@functools.lru_cache(maxsize=1)\ndef f(): return A()\nreveal(f())", "a A"],
  [
    "class B:\n    @functools.cached_property\n    def a(self): return A()\n    def f(self): reveal(self.a)\nclass C(B):\n    a = 1",
    "1 | a A",
  ],
  ["@functools.cache\ndef f(): return {1: 2}\nreveal(f())", "dict{…any}"],
  ["@other\ndef f(): return A()\nreveal(f())", "a A | unknown"],
  ["for p in sorted(pathlib.Path().rglob('*')): reveal(p)", "a pathlib.Path"],
  ["class P(typing.NamedTuple):\n    x: int\nreveal(P(1)._replace(x=2))", "a P"],
  ["reveal(dataclasses.replace(A()))", "a A"],
  ["def f(x: 'Optional[A]'): reveal(x)", "None | a A"],
  ["def f(x: 'A.Inner | pathlib.Path | None'): reveal(x)", "None | a Inner | a pathlib.Path"],
  ["def f(x: 'typing.Union[list[int], str]'): reveal(x)", "list | str"],
  ["def f(x: 'not a type ('): reveal(x)", "unknown"],
  ["def f(x: 'A()'): reveal(x)", "unknown"],
  ["def f(x: tuple[A, str]): reveal(x[0])", "a A"],
  ["def f(x: tuple[A, ...]): reveal(x[1])", "a A"],
  ["def f(x: type[A]): reveal(x)", "class A"],
  ["def f(x: 'Type[A]'): reveal(x())", "a A"],
])("%j holds %s", async (snippet, expected) => {
  const python = await modelOf(HEAD + snippet + "\n");
  expect(describeValues(revealed(python.withImports))).toBe(expected);
});

test.each(['["None", "Thin"]', '"None, Thin"', '[("Thin", 1)]', '{"Thin": 1}', 'names="Thin"'])(
  "Enum('Border', %s) has members",
  async (names) => {
    const python = await modelOf(`${HEAD}Border = enum.Enum("Border", ${names})\nreveal(Border.Thin)\n`);
    expect(revealed(python.withImports)).toMatchObject([{ kind: "instance", member: "Thin" }]);
  },
);

test.each([
  [`${times(70, (i) => `if c:\n    def f(): pass # ${i}\n`)}reveal(f.make().method)`, true],
  [`class C0:\n    def m(self): pass\n${times(70, (i) => `class C${i + 1}(C${i}): pass\n`)}reveal(C70().m)`, true],
  ["import missing\nreveal(missing.make().method)", false],
])("what comes from a spent budget says so (%#)", async (source, expected) => {
  expect(revealed((await modelOf(source + "\n")).withImports).some(isOverBudget)).toBe(expected);
});

test("a shared module answers each examined source alike, whatever was asked before", async () => {
  const source =
    'def f(): return "x" if c else g() + "1"\ndef g(): return "y" if c else f() + "2"\nreveal(f())\nreveal(g())\n';
  const answerAfter = async (earlier) => {
    const { syntax, version } = await modelOf(source);
    const shared = new PythonFile(syntax, version, { origin: { name: "m", isPackage: false, isStub: false } });
    for (const index of earlier) revealed(shared, index);
    await modelOf("pass\n");
    return describeValues(revealed(shared, 1));
  };
  expect(await answerAfter([0])).toBe(await answerAfter([]));
});
