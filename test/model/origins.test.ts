import { expect, test } from "vitest";
import { literalsBehind } from "../../src/python/semantics/evaluator/trace.js";
import { mayPrecede } from "../../src/python/semantics/index.js";
import { modelOf, revealsIn } from "../support/model.js";

const lineOf = (source, node) => source.slice(0, node.start).split("\n").length;

test.each([
  ["x = 1\nx = 2\nreveal(x)", "2"],
  ["x = 1\nif c:\n    x += 2\nreveal(x)", "1 3"],
  ["if c:\n    x = 1\nreveal(x)", "2 unbound"],
  ["x = 1\nif c:\n    del x\nreveal(x)", "1 unbound"],
  ["x = 1\nfor y in z:\n    reveal(x)\n    x = 2", "1 4"],
  ["import sys\nx = 1\nif c:\n    x = 2\n    sys.exit()\nreveal(x)", "2"],
  ["def f(x):\n    if c:\n        x = 2\n    reveal(x)", "1 3"],
  ["x = 1\nx = 2\ndef f():\n    reveal(x)", "1 2 outside"],
  ["x = 1\ndef f():\n    global x\n    x = 2\nreveal(x)", "1 4 outside"],
  ["x = 1\nfrom m import *\nreveal(x)", "1 outside"],
  ["try:\n    f()\nexcept E as x:\n    pass\nreveal(x)", "3 unbound"],
  ["reveal(x)", "unbound outside"],
])("the definitions that reach the use in %j", async (source, expected) => {
  const python = await modelOf(source + "\n");
  const { bindings, mayBeUnbound, mayComeFromOutside } = python.definitionsReaching(
    revealsIn(python)[0].arguments[0].value,
  );
  const found = [
    ...bindings.map(({ name }) => lineOf(source, name)),
    mayBeUnbound && "unbound",
    mayComeFromOutside && "outside",
  ];
  expect(found.filter(Boolean).join(" ")).toBe(expected);
});

test("the literals behind a string are found through variables, sums, branches and loops", async () => {
  const python = await modelOf(`
def f(tail):
    t = "dead"
    t = "a" + g()
    for x in xs:
        t += "b" if x else "c"
    u = t + tail
    reveal(u)
`);
  const { literals, others, uses } = literalsBehind(python, revealsIn(python)[0].arguments[0].value);
  const texts = (nodes) => nodes.map((node) => python.syntax.textOf(node));
  expect(texts(literals)).toEqual(['"a"', '"b"', '"c"']);
  expect(texts(others)).toEqual(["tail", "g()"]);
  expect(texts(uses)).toEqual(["t", "t", "tail", "u"]);
});

test.each([
  ["first()\nsecond()", true],
  ["second()\nfirst()", false],
  ["for x in xs:\n    second()\n    first()", true],
  ["for x in xs:\n    second()\n    first()\n    break", false],
  ["if c: first()\nelse: second()", false],
  ["if c:\n    first()\n    raise E\nsecond()", false],
  ["try:\n    first()\n    raise E\nexcept E: second()", true],
  ["with m:\n    first()\n    raise E\nsecond()", true],
  ["second() if first() else c", true],
  ["second()\ndef f(): first()", true],
])("whether `first` may run before `second` in %j", async (source, expected) => {
  const python = await modelOf(source + "\n");
  const [first, second] = ["first", "second"].map((name) => python.syntax.nodesOf(name)[0]);
  expect(mayPrecede(python, first, second)).toBe(expected);
});
