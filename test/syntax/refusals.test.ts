import { afterEach, expect, test, vi } from "vitest";
import { fixSource } from "../../src/index.js";
import { formatMap } from "../../src/transforms/format-map.js";
import { OLD, Project } from "../support/command.js";
import { syntaxOf } from "../support/model.js";
import { compileError, hasPython, outcomesOf } from "../support/python.js";

const BROKEN = [
  ...["x = **y", "[**y]", "a + *b", "x = *y", "(*a)", "{a: *b}", "{a, **b}", "f(a=*b)", "f(* *a)", "a[1:*b]"],
  ...["[*a or b]", "{**a or b}", "f(**a for a in b)", "assert *a, b", "import *a", 'f"{**a}"', "*a = b", "*a, *b = c"],
  ...["x = y as z", "f(a as b)", "with a as b as c: pass", "with a as f(): pass", "with ((a as b), c): pass"],
  ...["def g(a=1, b): pass", "def g(*a, *b): pass", "def g(**a, b): pass", "def g(*a=1): pass", "def g(*): pass"],
  ...["def g(/, a): pass", "def g(*a, /): pass", "def g(a, a): pass", "lambda a=1, b: 0", "def g(*, **a): pass"],
  ...["f() = 1", "[a, f()] = b", "a, b += 1", "a, b: int", "del f()", "del a, *b", "for a + 1 in b: pass"],
  ...["x := 1", "f(a=b:=1)", "(a.b := 1)", "x = a += 1", "x = y: int", "f(a, b for b in c)", "[yield]", "raise from e"],
  ...["from a import b,", "x = a + not b", "x = a or lambda: b", "x = 1__0", 'f"{a!x}"', 'f"{a = b}"', 'f"{a}" b""'],
];

test("CPython refuses each sample", () => {
  const programs = BROKEN.map((code) => `compile(${JSON.stringify(`def f():\n ${code}`)}, "", "exec")`);
  expect(outcomesOf(programs)).toEqual(BROKEN.map(() => "raises SyntaxError"));
});

test("the command leaves a file that has one, and names its line", () => {
  const files = Object.fromEntries(BROKEN.map((code, index) => [`m${index}.py`, `${OLD}\n${code}\n`]));
  const project = new Project(files);
  const { status, stderr } = project.run(["."]);
  expect(status).toBe(2);
  for (const [name, text] of Object.entries(files)) {
    expect(stderr, text).toMatch(new RegExp(`${name}:2\\b.*syntax error`));
    expect(project.read(name)).toBe(text);
  }
});

afterEach(() => vi.restoreAllMocks());

test.each(["x = **y", "[**y]", "a + *b", "x = y as z", "def g(a=1, b): pass"])(
  "a fix that writes %j does not pass verification",
  async (code) => {
    const site = { start: 0, end: OLD.length };
    const fix = { title: "Break it", guesses: [], edits: [{ ...site, parts: [code] }] };
    vi.spyOn(formatMap, "check").mockImplementation(({ syntax }) =>
      syntax.source === OLD ? [{ site, focus: site, message: "", fix }] : [],
    );
    const { text, error } = await fixSource(OLD);
    expect(text).toBe(OLD);
    expect(error?.message).toContain("did not pass verification");
  },
);

test.each([
  [
    "python2.7",
    "raise A, b, c\nexec a in b, c\nprint >>f, a,\nprint a, b,\nx = [f for f in lambda: 1, lambda: 2 if lambda: 3]\n" +
      "del None\nf(a for a in b)\nx = 'a' b'b' <> 0L\ndef f((a, (b, c)), d=1): print (yield)",
  ],
  [
    "python3.15",
    "x = [*a for a in b], {**a or b for a in c}, (*a or b for a in c), f(*a for a in b), a[*b, c:=1], 0x_f, 1_0.0_1\n" +
      "try: pass\nexcept A, B, C: pass\nwith (a as b, c as (d, *e),): pass\ndef g[*T = *U](a, /, b=1, *c: *T, d): pass\n" +
      'match *a, b:\n case +1 | -1 - 2j | None, {a.b: [*_], **c,}, A(b, c=None) as d, if e := f: pass\nf"{a = !r:{b!s}}"',
  ],
])("what only %s accepts is not refused", async (python, code) => {
  if (hasPython(python)) expect(compileError(code, python)).toBeUndefined();
  const syntax = await syntaxOf(code);
  expect(syntax.tokens.all.filter((token) => !syntax.statementAt(token))).toEqual([]);
});

test("long chains are checked without recursion", async () => {
  const chains = ["a if b else ", "lambda: ", "not ", "-", "a ** ", "a < "].map((link) => `${link.repeat(20_000)}a\n`);
  expect((await syntaxOf(chains.join(""))).root.body.length).toBe(chains.length);
});
