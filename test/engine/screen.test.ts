import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { screen } from "../../src/engine/screen.js";

const isCandidate = (source) => screen(Buffer.from(source), {}).candidate;

test("a finding is seen, and a string or comment hides it, at every offset in a block of bytes", () => {
  for (let width = 0; width < 40; width++) {
    const filler = " ".repeat(width);
    expect(isCandidate(`x = "${filler}\\""  #${filler}é\n${filler}\nf(${filler}a-b=1)`)).toBe(true);
    expect(isCandidate(`"""${filler}\\""" f(a-b=1)""" #${filler}é f(a-b=1)`)).toBe(false);
  }
});

test("a large source is read to its end, and leaves nothing behind for the next", () => {
  const healthy = "f(a=1)\n".repeat(300_000);
  expect(isCandidate(`${healthy}args.from`)).toBe(true);
  expect(isCandidate(`${healthy}args.`)).toBe(false);
});

test.each(["\\", '"\\', "'''\\", 'f"\\N{', 'f"{a:', "#", "\0"])("a source may end in %j", (ending) => {
  expect(isCandidate(`f(a=1)\n${ending}`)).toBe(false);
  expect(isCandidate(`f(a-b=1)\n${ending}`)).toBe(true);
});

test.each([
  ['def f(a, b): ...\nf(1, **{"b": 2})', false],
  ['def f(**rest): ...\nf(**{"c": 2})', false],
  ['def f(**rest): g(**rest)\nf(**{"b-c": 2})', true],
  ['f(**({"a": 1} if x else {"a": 2}))', false],
  ['def f(a, b): ...\nf(1, **{"a": 2})', true],
  ['def f(a, b): ...\nf(1, **{"c": 2})', true],
  ['def f[T](a): ...\nf(**{"c": 2})', true],
])("a literal is parsed only if its keys may not fit: %j", (source, expected) => {
  expect(isCandidate(source)).toBe(expected);
});

test.each([
  '"%(nmae)s" % dict(out=1, **locals())',
  '"{nmae}".format_map(dict(**locals()))',
  'str.format_map("{nmae}", locals())',
  'str.format_map("{nmae}", dict(locals(), out=1))',
  '("{name}".format)(**locals())',
  '({}.update)(a=1, **{"b-c": 2})',
])("the prefilter lets %s through", async (code) => {
  const { findings } = await fixSource(`def greet(name):\n    return ${code}\n`);
  expect(findings).toHaveLength(1);
});

test.each([1, 4, 9])("%i comments between a name and its key hide nothing", (count) => {
  const comments = "  # options\n".repeat(count);
  expect(isCandidate(`options = {}\n(options${comments}[1]) = 2\nf(**options)`)).toBe(true);
});

test("a comment that ends in a name does not give it the next statement's value", () => {
  expect(isCandidate("def f(**options):\n    # Pass on options\n    # ---\n    g(**options)\n")).toBe(false);
});

test("options that the caller changes between two calls are read again", async () => {
  const options = { rules: ["format-map"] };
  expect((await fixSource("f(a-b=1)\n", options)).findings).toEqual([]);
  options.rules = ["invalid-keywords"];
  expect((await fixSource("f(a-b=1)\n", options)).findings).toMatchObject([{ rule: "invalid-keywords" }]);
});
