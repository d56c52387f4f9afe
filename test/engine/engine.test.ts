import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixSource, RULES } from "../../src/index.js";
import { fixChecked } from "../support/fixing.js";

const SITE = '"{a}".format(**locals())';
const marked = (source, findings) => findings.map(({ start, end }) => source.slice(start, end));

describe("positions", () => {
  test("refer to the source as given, in code points, after any number of passes", async () => {
    const source = `x = "😀"; show(a-b=1, *[t.format(**locals())], **{1: 2})\r\nf(c-d=${SITE})`;
    const { findings } = await fixChecked(source);
    expect(marked(source, findings)).toEqual(["a-b", "t.format(**locals())", "1", "c-d", SITE]);
    expect(findings.map(({ line, column }) => [line, column])).toEqual([
      [1, 15],
      [1, 24],
      [1, 50],
      [2, 3],
      [2, 7],
    ]);
  });
});

describe("accept", () => {
  test("is asked once for each fix, unsafe ones too, and decides", async () => {
    const source = `show(a-b=1, **{1: 2})\nt.format(**locals())\n`;
    const asked = [];
    const accept = async ({ finding }) => asked.push(finding.rule) && finding.rule !== "invalid-keywords";
    const { text, findings } = await fixSource(source, { accept });
    expect(asked).toEqual(["invalid-keywords", "non-string-keys", "format-map"]);
    expect(text).toBe("show(a-b=1)\nt.format_map(locals())\n");
    expect(findings.map(({ applied }) => applied)).toEqual([false, true, true]);
  });
});

describe("suppression", () => {
  test.each([
    [`${SITE}  # kwfix: ignore`, 0],
    [`${SITE}  #kwfix:ignore because`, 0],
    [`${SITE}  # type: ignore  # kwfix: ignore[format-map]`, 0],
    [`${SITE}  # kwfix: ignore[dict-literal]`, 1],
    [`${SITE}  # kwfix: ignored`, 1],
    [`${SITE}, "# kwfix: ignore"`, 1],
    [`# kwfix: ignore\n${SITE}`, 1],
    [`${SITE}\n# kwfix: ignore-file`, 0],
    [`# kwfix: ignore-file[dict-literal]\n${SITE}`, 1],
    [`${SITE} + \\\n  b  # kwfix: ignore[format-map]`, 0],
    [`${SITE} + """\n"""  # kwfix: ignore[format-map]`, 0],
    [`${SITE}\nb  # kwfix: ignore[format-map]`, 1],
    [`f(\n  ${SITE}\n).g(\n  b\n)  # kwfix: ignore[format-map]`, 0],
    [`f(\n  ${SITE}\n)  # kwfix: ignore`, 1],
    [`"{a}{b}".format(\n  b=${SITE}, c=1\n), ${SITE}  # kwfix: ignore[format-map]`, 1],
  ])("%s", async (source, count) => {
    expect((await fixChecked(source)).findings).toHaveLength(count);
  });

  test("ignore-file also silences a syntax error", async () => {
    expect((await fixSource(`# kwfix: ignore-file\n${SITE}\nif (`)).error).toBeUndefined();
  });
});

describe("a broken source is left, with the line", () => {
  test.each([
    ["x = (1,\n", "never closed"],
    ['x = "open\n', "unterminated"],
    ["  x = 1\n", "unexpected indent"],
    ["x = 1 +\n", "ends after"],
    ["f(a=1, 2)\n", "positional"],
    ["x = = 1\n", "invalid syntax"],
    ["f(\\ a=1)\n", "backslash"],
    ["x =\u00a01\n", "invalid character U+00A0"],
    ["f(** **a)\n", "too many stars"],
  ])("%j", async (broken, cause) => {
    const source = `${SITE}\n${broken}`;
    const { text, findings, error } = await fixSource(source);
    expect({ text, findings, line: error?.line }).toEqual({ text: source, findings: [], line: 2 });
    expect(error?.message).toContain(cause);
  });

  test("and is not mentioned if it has nothing to fix", async () => {
    expect(await fixSource("f(1,\nself.x = 1\n")).toMatchObject({ parsed: false, findings: [] });
  });
});

describe("depth", () => {
  test("brackets nest as deep as in CPython", async () => {
    const nested = (depth) => `${"f(a-b=".repeat(depth)}1${")".repeat(depth)}`;
    expect((await fixSource(nested(90))).findings).toHaveLength(90);
    expect((await fixSource(nested(5000))).error?.message).toContain("nested brackets");
  });

  test("a source with too many tokens is refused, and the next is still fixed", async () => {
    const dense = `x = [${"1,".repeat(1_000_000)}]\nf(a-b=1)\n`;
    const { text, error } = await fixSource(dense);
    expect([text === dense, error?.message]).toEqual([true, "too large: more than 2,000,000 tokens"]);
    expect((await fixSource("f(a-b=1)")).text).toBe('f(**{"a-b": 1})');
  });

  test.each([
    ["a sum", `("{a}"${' + "b"'.repeat(20000)}).format(**locals())`],
    ["a chain of methods", `"{a}"${".strip()".repeat(20000)}.format(**locals())`],
    ["conditionals", `f(**${"{1: 2} if a else ".repeat(2000)}{})`],
    [
      "variables",
      `v0 = "{a}"\n${Array.from({ length: 5000 }, (_, at) => `v${at + 1} = v${at}\n`).join("")}v5000.format(**locals())`,
    ],
  ])("%s of any length needs no stack", async (_, source) => {
    const { error, findings } = await fixSource(source);
    expect(error).toBeUndefined();
    expect(findings).toHaveLength(1);
  });
});

describe("the prefilter", () => {
  test.each([
    "def f(a, b: int = 1, *c, d=lambda x, y=1: x, **kw):\n    return g(a-b==1, key=lambda x=1: x, **kw)",
    'f"{a-b=} {a:=^9} {{(a-b=1)}}"; "f(a-b=1)"  # x.from',
    "from . import a\nx = 1. if ... is None else 2.",
    'f(**{"a": 1, name: 2}); table = {1: 2}; g(**other)',
    "def f():\n    d = {1: 2}\ndef g(d):\n    h(**d)",
    'd = {"a": {1: 2}}\nd["b"] = {3: 4}\nf(**d)',
  ])("spares the parse of %j", async (source) => {
    expect((await fixChecked(source)).parsed).toBe(false);
  });

  test.each([
    "f(  # a,\n  class  # b\n  =1)",
    "f'{x:{g(a-b=1)}}'",
    "rf'\\N{g(a-b=1)}'",
    "async def f(a,  # b\n  max-temp): pass",
    "x = (a.  # b\n  from)",
    "x1.from",
    '("{a}".format  # b\n  (**locals()))',
    '"{a}".ｆormat(**locals())',
    "def f():\n    g(**d)\nif x: d: dict = \\\n  dict({(1): 2})",
    "K: Final = -1\nd = {}\nd |= {K: 1}\nf(**(d or {}))",
    "a, d = 1, {1: 2}; f(**d)",
    'f(é=1, **{"\\xe9": 2})',
  ])("lets %j through", async (source) => {
    expect((await fixChecked(source)).findings).toHaveLength(1);
  });
});

describe.each(RULES)("$name", ({ name, example }) => {
  test("does what its example shows", async () => {
    const { text, findings } = await fixChecked(example.before, { rules: [name], renames: example.renames });
    expect(findings.map(({ rule }) => rule)).toEqual([name]);
    expect(text).toBe(example.after ?? example.before);
  });

  test("has a page, which the README links to", () => {
    const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
    expect(read(`docs/rules/${name}.md`)).toContain(`# ${name}\n`);
    expect(read("README.md")).toContain(`(docs/rules/${name}.md)`);
  });
});

test("an unknown rule is an error", async () => {
  await expect(fixSource("", { rules: ["format_map"] })).rejects.toThrow("format_map");
});
