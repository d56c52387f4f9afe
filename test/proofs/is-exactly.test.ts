import fc from "fast-check";
import { expect, test } from "vitest";
import { isExactly } from "../../src/python/proofs/index.js";
import { Project } from "../support/command.js";
import { samplesOf } from "../support/fixing.js";
import { modelOf, revealsIn } from "../support/model.js";
import { outcomesOf } from "../support/python.js";

const CLASSES = `
import collections, enum
class Safe(str):
    def format(self, *args, **kwargs):
        return "escaped"
    def __radd__(self, other):
        return Safe(str.__add__(other, self))
    def __str__(self):
        return self
class Level(enum.IntEnum):
    LOW = 1
`;

/** The annotation that such a value passes for, and the values. */
const KINDS = {
  str: ['"a"', 'f"{1}"', 'Safe("a")', '"a".upper()', "repr(1)", "None"],
  dict: [
    "{}",
    "dict(a=1)",
    "collections.defaultdict(int)",
    "collections.Counter()",
    "{**{}}",
    "{} | collections.OrderedDict()",
  ],
  int: ["1", "True", "len('')", "Level.LOW", "0.5", "3 / 2", "-1"],
};

/** Each hands on `x`, or makes another value of it. */
const STEPS = [
  () => "x = x or x",
  (type) => `def keep(value: ${type}):\n    return value\nif x is not None:\n    x = keep(x)`,
  (type, other) => `if flag:\n    x = ${other}`,
  (type, other) => `for x in (x, ${other}):\n    pass`,
  (type, other) => `def swap():\n    global x\n    x = ${other}\nswap()`,
  (type, other) => `class Box:\n    held = x\nBox.held = ${other}\nx = Box.held`,
  (type, other) =>
    `class Box:\n    held = x\nclass Sub(Box):\n    held = ${other}\ndef get(box: Box):\n    return box.held\nx = get(Sub())`,
  (type, other) => `def _(message):\n    return [${other}].pop()\nx = _(x)`,
  (type) => (type === "str" ? 'x = "<" + (lambda it: it)(x or "")' : "x = (x, 1)[0]"),
  (type) => (type === "str" ? "x = str(x)" : "y = x; x = y"),
  (type, other) => `try:\n    int("a")\nexcept ValueError:\n    x = ${other}`,
];

test.each(Object.entries(KINDS))("what is proved to be a %s is one in CPython", async (type, values) => {
  const value = fc.constantFrom(...values);
  const steps = fc.array(fc.tuple(fc.constantFrom(...STEPS), value), { maxLength: 2 });
  const sources = samplesOf(fc.tuple(value, steps, fc.boolean())).map(([first, chosen, flag]) => {
    const body = [`x = ${first}`, ...chosen.map(([step, other]) => step(type, other)), "reveal(x)"].join("\n");
    // A program that never uses the subclass does not have it.
    const classes = body.includes("Safe") || type !== "str" ? CLASSES : "";
    return `${classes}\nflag = bool(${Number(flag)})\n${body}\n`;
  });
  const proved = [];
  for (const source of sources) {
    const python = await modelOf(source);
    if (isExactly(python, revealsIn(python)[0].arguments[0].value, type).kind === "proved") proved.push(source);
  }
  const classes = outcomesOf(proved, "def reveal(it): print(type(it).__name__.replace('bool', 'int'), end='')");
  for (const [index, source] of proved.entries()) expect(classes[index], source).toBe(type);
  expect(proved.length).toBeGreaterThan(0.15 * sources.length);
});

const USES = "import conf\ndef greet(name):\n    return conf.TEMPLATE.format(**locals())\n";

test.each([
  ["", "safe"],
  ['import conf\nconf.TEMPLATE = "Bye {name}"\n', "safe"],
  ["import conf, jinja2\nconf.TEMPLATE = jinja2.Markup(conf.TEMPLATE)\n", "unsafe"],
  ['from unittest import mock\nmock.patch("conf.TEMPLATE").start()\n', "unsafe"],
])("a module's template counts with what the project stores there: %j", (other, fix) => {
  const project = new Project({ "a.py": USES, "conf.py": 'TEMPLATE = "Hi {name}"\n', "other.py": other });
  expect(project.report(["--check", "."]).findings).toMatchObject([{ path: "a.py", fix }]);
});
