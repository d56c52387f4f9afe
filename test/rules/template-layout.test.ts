import { expect, test } from "vitest";
import { fixChecked } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

const inFunction = (body) => `def show(a, b):\n${body.replaceAll(/^(?=.)/gm, "    ")}\nprint(show("x", "y"))\n`;

const F_STRINGS = [
  ["parentheses on one line go", 'return ("{a}").format(**locals())', 'return f"{a}"'],
  ["after a keyword too", 'return("{a}").format(**locals())', 'return f"{a}"'],
  [
    "those that hold lines together stay",
    'return ("{a}"\n        "-").format(**locals())',
    'return (f"{a}"\n        "-")',
  ],
  [
    "those around a sum stay in an operand",
    'return ("{a}" + "b").format(**locals()).upper()',
    'return (f"{a}" + "b").upper()',
  ],
  ["and go around a whole value", 'return ("{a}" + "b").format(**locals())', 'return f"{a}" + "b"'],
  ["a comment is put inside them", 'return ("{a}").format(  # why\n    **locals()), 1', 'return (f"{a}"  # why\n), 1'],
  ["or inside new ones", 'return "{a}".format(  # why\n    **locals()), 1', 'return (f"{a}"  # why\n        ), 1'],
  [
    "a name stays apart from a keyword",
    'c = 1\nt = "{c}"\nreturn t.format(**locals())if a else b',
    'c = 1\nt = f"{c}"\nreturn t if a else b',
  ],
  [
    "two aliases in a row take the blank line after them along",
    's = "{a}"\nt = "{b}"\n\nm = s.format(**locals())\nn = t.format(**locals())\nreturn m, n',
    'm = f"{a}"\nn = f"{b}"\nreturn m, n',
  ],
  [
    "also if the last is used first",
    'c = 1\n\nr = "{c}"\ns = "{a}"\nt = "{b}"\n\nn = t.format(**locals())\nm = s.format(**locals())\no = r.format(**locals())\nreturn m, n, o',
    'c = 1\n\nn = f"{b}"\nm = f"{a}"\no = f"{c}"\nreturn m, n, o',
  ],
  [
    "an alias stays if a string would become the docstring",
    't = "{a}"\n"note"\nm = t.format(**locals())\nreturn m, show.__doc__',
    't = f"{a}"\n"note"\nm = t\nreturn m, show.__doc__',
  ],
  ["or if it is deleted", 't = "{a}"\nm = t.format(**locals())\ndel t\nreturn m', 't = f"{a}"\nm = t\ndel t\nreturn m'],
  ["an assignment to itself goes", 't = "{a}"\n\nt = t.format(**locals())\n\nreturn t', 't = f"{a}"\n\nreturn t'],
  [
    "but not with its comment",
    't = "%(a)r"\nt %= locals()  # why\nreturn t',
    't = "%(a)r"\nt %= locals()  # why\nreturn t',
  ],
];

test.each(F_STRINGS)("f-string: %s", async (_, before, after) => {
  expect((await fixChecked(inFunction(before), { rules: ["f-string"] })).text).toBe(inFunction(after));
});

test("each of those prints what it did", () => {
  const [before, after] = [1, 2].map((column) => outcomesOf(F_STRINGS.map((row) => inFunction(row[column]))));
  expect(after).toEqual(before);
  expect(before.join()).not.toContain("raises");
});

test("a template of more pieces than the budget gets no f-string", async () => {
  const source = inFunction(`t = ""\n${'t += "{a}"\n'.repeat(200)}return t.format(**locals())`);
  expect((await fixChecked(source, { rules: ["f-string"] })).findings).toMatchObject([{ fix: "none" }]);
});

test.each([
  ["the code in between", `t = "{a}"\n${"n = 1\n".repeat(400)}return t.format(**locals())`, "f-string"],
  [
    "texts",
    `t = "{a}"\n${[...Array(70).keys()].map((n) => `if a == ${n}: t = "${n}"\n`).join("")}if b: t = "{}"\nreturn t.format(**locals())`,
    "format-map",
  ],
  ["assignments", `t = _("{a}")\n${'t += "-"\n'.repeat(200)}return t.format(**locals())`, "explicit-fields"],
])("a spent budget for %s makes no fix safe", async (_, body, rule) => {
  const { findings } = await fixChecked(inFunction(body), { rules: [rule] });
  expect(findings).toMatchObject([{ applied: false }]);
});

const ALIGNED = "print(1,\n      2)\n";
const BLOCK = "print(\n    1,\n)\n";

test.each([
  [
    "keywords fill aligned lines, and later arguments move down",
    ALIGNED,
    'run(_("{first}{second}").format(**locals()), 1)',
    'run(_("{first}{second}").format(first=first,\n                                second=second),\n    1)',
  ],
  [
    "a dict moves below its template",
    ALIGNED,
    'log.info(_("%(first)s%(second)s"), locals(), extra=1)',
    'log.info(_("%(first)s%(second)s"),\n         {"first": first, "second": second},\n         extra=1)',
  ],
  [
    "outside brackets it hangs",
    ALIGNED,
    'return _("%(first)s and %(second)s") % locals()',
    'return _("%(first)s and %(second)s") % {\n    "first": first,\n    "second": second}',
  ],
  [
    "in black's style each keyword gets a line",
    BLOCK,
    'return _("{first}{second}").format(**locals())',
    'return _("{first}{second}").format(\n    first=first,\n    second=second,\n)',
  ],
  [
    "and so does each entry",
    BLOCK,
    'return _("%(first)s%(second)s") % locals()',
    'return _("%(first)s%(second)s") % {\n    "first": first,\n    "second": second,\n}',
  ],
  [
    "arguments that have a line each keep it",
    BLOCK,
    'return _("{first}{second}{n}").format(\n    n=1,\n    **locals(),\n)',
    'return _("{first}{second}{n}").format(\n    n=1,\n    first=first,\n    second=second,\n)',
  ],
  [
    "the second list of a line is laid out where it ends up",
    ALIGNED,
    "run(T.format(**locals()), T.format(**locals()))",
    "run(T.format(first=first, second=second),\n    T.format(first=first, second=second))",
  ],
])("explicit-fields: %s", async (_, style, before, after) => {
  const around = (body) => `${style}T = "{first}{second}"\ndef f(first, second):\n${body.replaceAll(/^/gm, "    ")}\n`;
  for (const lineEnd of ["\n", "\r\n"]) {
    const { text } = await fixChecked(around(before).replaceAll("\n", lineEnd), {
      rules: ["explicit-fields"],
      lineLength: 52,
    });
    expect(text).toBe(around(after).replaceAll("\n", lineEnd));
  }
});
