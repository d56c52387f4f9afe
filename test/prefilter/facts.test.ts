import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { Facts } from "../../src/python/prefilter/facts.js";
import { searchForKeys } from "../../src/python/prefilter/key-precondition.js";
import { Project } from "../support/command.js";
import { syntaxOf } from "../support/model.js";

const hasReservedName = (source) => new Facts(Buffer.from(source)).hasReservedName;

const BINDINGS = [
  ...[
    "$ = 1",
    "a = $ = 1",
    "$, a = b",
    "a, (b, *$) = c",
    "$, a.b, c[0] = d",
    "[a, $] = b",
    "if a: $ = 1",
    "a; $=1",
    "$: int = 1",
  ],
  ...["($ := 1)", "[$ := 1]", "while $ := 1: pass", "for $ in a: pass", "[a for a, ($, b) in c]", "for a, $, in b: c"],
  ...["def $(): pass", "async def $(): pass", "class $: pass", "def f(a, *$): pass", "f = lambda a, *$: a"],
  ...["with a as $: pass", "with a as (b, $): pass", "import a as $", "global a, $", "def f():\n  nonlocal a, $"],
  ...["import $", "import a.b, $", "import a.$", "from $ import a", "from $.a import b", "if a: from b import $"],
  ...["from a import (\n  b,  # c\n  $,\n)", "from a import b, \\\n  $"],
];
const USES = ["if $: pass", "f($)", "@$\ndef f(): pass", "a = $\nfor b in c: pass", "[$ for a in b]", "f'{$}'"];

test("the scan sees a reserved word wherever the parser takes it for a name", async () => {
  const forms = (list, words) => list.flatMap((form) => words.map((word) => `${form.replace("$", word)}\n`));
  const sources = [
    ...forms(BINDINGS, ["async", "await", "lambda", "None", "class", "in", "from"]),
    ...forms([...USES, "$.a", "$ is a", "a = $ if b else c"], ["async", "await", "nonlocal"]),
  ];
  const named = [];
  for (const source of sources) {
    const syntax = await syntaxOf(source).catch(() => undefined);
    if (syntax?.reservedNames.length) named.push(source);
  }
  expect(named.length).toBeGreaterThan(0.9 * sources.length);
  for (let width = 0; width < 17; width++) {
    expect(named.filter((source) => !hasReservedName(`#${"a".repeat(width)}\n${source}`))).toEqual([]);
  }
});

test("the scan sees no reserved name in valid code", () => {
  const sources = [
    "async def f():\n  async with a as b, c as d: await e\n  async for f in g: await (h)\n  [i async for i in j]",
    "f = lambda a=None, b=True: None\ng = lambda *a, **b: a\nh = lambda: None",
    "size: int | None = None\ntable[None] = 0\ngrid[:, None] = 0\nx = a == None\nf: Callable[[int], None] = g",
    "for row, in rows: pass\nelse: pass\ntry: pass\nexcept: pass\nfinally: pass",
    "from a import *\nif b: pass\nfrom . import c\nfrom d import (e as f, g,)\nimport h.i\nfor j in k: pass",
    "def f():\n  nonlocal a, b\n  global c",
    "'async = 1'  # async = 1\nasync_ = my_await = canvas = 1",
  ];
  expect(sources.filter(hasReservedName)).toEqual([]);
});

test("the key search answers for each call, at its offset in the text", () => {
  const source = '\ufeffé = {1: "😀"}\nf(**é)\ng(**{"a": 1})\nh(**é)\n';
  const isSuspect = searchForKeys(source);
  const opens = [...source.matchAll(/\(/g)].map(({ index }) => ({ start: index, end: index + 1 }));
  expect(opens.map(isSuspect)).toEqual([true, false, true]);
});

test("a call that the prefilter cannot read gets the parser's error", () => {
  const deep = "[".repeat(200) + "]".repeat(200);
  const project = new Project({
    "deep.py": `f(**{1: 2}, a=${deep})\n`,
    "deep_before_name.py": `f(a=${deep}, **options)\n`,
    "mismatched.py": "f(**{1: 2}, a=(1])\n",
    "mismatched_first.py": "f(a=1], **{1: 2})\n",
    "stray_backslash.py": "f(**{1: 2}, a=\\1)\n",
    "unclosed.py": "f(**{1: 2}, a=[1\n",
    "unterminated.py": 'f(**{1: 2}, a="b\n)\n',
  });
  const { status, errors } = project.report(["--check", "."]);
  expect(status).toBe(2);
  expect(Object.fromEntries(errors.map(({ path, message }) => [path, message]))).toEqual({
    "deep.py": expect.stringContaining("more than 200 nested brackets"),
    "deep_before_name.py": expect.stringContaining("more than 200 nested brackets"),
    "mismatched.py": expect.stringContaining("unmatched ']'"),
    "mismatched_first.py": expect.stringContaining("unmatched ']'"),
    "stray_backslash.py": expect.stringContaining("backslash"),
    "unclosed.py": expect.stringContaining("never closed"),
    "unterminated.py": expect.stringContaining("unterminated string"),
  });
});

test("past each budget of the key search, the file is parsed", () => {
  const many = (count, line) => Array.from({ length: count }, (_, n) => `${line(n)}\n`).join("");
  const project = new Project({
    "names.py": `${many(300, (n) => `a${n} = {"a": 1}\nf(**a${n})`)}b = {1: 2}\nf(**b)\n`,
    "places.py": `${many(1100, () => 'a = {"a": 1}')}a = {1: 2}\nf(**a)\n`,
    "steps.py": "a = (((((((1,),),),),),),)\n[[[[[[[b]]]]]]] = a\nf(**{b: 2})\n",
    "callees.py": `${many(300, (n) => `f${n}(**{"a": 1})`)}def g(): pass\ng(**{"a": 1})\n`,
  });
  expect(project.flagged(["."]).sort()).toEqual(["callees.py", "names.py", "places.py", "steps.py"]);
});

test("the scan tells what is done with locals()", () => {
  const factsOf = (source) => new Facts(Buffer.from(source));
  expect(factsOf("text %= locals()\ntext %= dict(vars(), a=1)\nnames = locals()").templates).toBe(2);
  expect(factsOf("log.info(\n  text,\n  dict(locals(), a=1))").mayPassLocalsTo(["info"])).toBe(true);
  expect(factsOf("log.info(text)\nexec(text, locals())").mayPassLocalsTo(["info"])).toBe(false);
  const inFunction = (body) => factsOf(`def f():\n    ${body.join("\n    ")}\n`).mayReadAfterExec;
  expect(inFunction(["exec (text)", "return locals()"])).toBe(true);
  expect(inFunction(["rexec(text)  # exec(text)", "return locals()"])).toBe(false);
  expect(inFunction(["exec(text, {}, own)", "return locals()"])).toBe(false);
  expect(inFunction(["exec(text, {}, locals())", "return locals()"])).toBe(true);
  expect(inFunction(["eval(name)", "exec(text, locals())"])).toBe(false);
});

test.each([
  ["pass", false],
  ['if "a" in kwargs: kwargs["b"] = kwargs.pop("a")  # kwargs', false],
  ["kwargs[key] = 1", true],
  ["kwargs = other", true],
  ["kwargs.update(other)", true],
  ["change(kwargs)", true],
])("a merge of **kwargs after %j is parsed only if it has a finding", async (line, isFound) => {
  const source = `def f(base, key, other, **kwargs):\n    ${line}\n    return dict(base, **kwargs)\n`;
  const rules = ["dict-merge"] as const;
  expect((await fixSource(source, { rules })).parsed).toBe(isFound);
  expect((await fixSource(source, { rules, prefilter: false })).findings.length > 0).toBe(isFound);
});

test.each([
  ["f(a=1, b=2, a=3)", true],
  ["f(a=1, b=g(a=2, c=[h(a=3)]),  # a=4\n  a = 5)", true],
  ["f(a=1, b=g(a=2), ab=3); g(a=1)", false],
  ["f(size=1, key=lambda item, size=2: item, other=lambda size=3: size)", false],
  ["f(a=1,  # no lambda\n  a=2)", true],
])("a keyword is repeated in %j: %s", (source, expected) => {
  expect(new Facts(Buffer.from(source)).hasOddKeyword).toBe(expected);
});
