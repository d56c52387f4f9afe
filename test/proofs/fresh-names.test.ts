import fc from "fast-check";
import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

// `$` is the variable that is renamed, and `later` its new name.
const INSIDE = [
  "print($)",
  "print(later)",
  "later = 'own'",
  "print([$ for later in range(1)])",
  "print([later for later in range(1)])",
  "print([later for $ in range(1)])",
  "print((lambda later: $)('argument'))",
  "print((lambda later=$: later)())",
  "print((lambda $: later)('argument'))",
  "print((lambda x=later: x)())",
  "def inner():\n    global later\n    later = 'set'\n    print($)\ninner()",
  "def inner():\n    nonlocal $\n    $ = 'changed'\n    later = 'inner'\ninner()",
  "def inner():\n    $ = 'inner'\n    print($, later)\ninner()",
  "def inner(later='default'):\n    print(later)\ninner()",
  "class Inner:\n    later = 'member'\n    print($)",
  "class Inner:\n    later = 'member'\n    def get(self):\n        return $\nprint(Inner().get())",
  "class Inner:\n    def get(self):\n        return later\nprint(Inner().get())",
  "try:\n    1 / 0\nexcept Exception as later:\n    pass",
  "import os as later",
  "print(dict(later=1), f'{$}')",
  "[(later := n) for n in range(1)]",
];
const AROUND = [
  "later = 'global'\n@\nrun()",
  "def outer():\n    later = 'enclosing'\n    @\n    run()\nouter()",
  "later = 'global'\nclass Outer:\n    later = 'member'\n    @\nOuter.run()",
];

const indented = (text, by) => text.replaceAll("\n", `\n${by}`);

const program = fc
  .tuple(fc.constantFrom(...AROUND), fc.array(fc.constantFrom(...INSIDE), { minLength: 1, maxLength: 3 }))
  .map(([around, inside]) => {
    const run = indented(["def run():", "$ = 'local'", ...inside, "print($)"].join("\n"), "    ");
    return `${around.replace(/( *)@/, (_, indent) => indent + indented(run, indent))}\n`;
  });

test("a local takes a name only where CPython then runs the same program", async () => {
  const samples = [...new Set(samplesOf(program))];
  const renamed = [];
  for (const sample of samples) {
    const { text } = await fixSource(sample.replaceAll("$", "class"), { renames: { class: "later" } });
    if (!/class(?! [A-Z])/.test(text)) renamed.push({ text, meant: sample.replaceAll("$", "unused_name") });
  }
  expect(renamed.length).toBeGreaterThan(samples.length / 20);
  expect(renamed.length).toBeLessThan(samples.length);
  const meant = outcomesOf(renamed.map((it) => it.meant));
  outcomesOf(renamed.map((it) => it.text)).forEach((outcome, at) => expect(outcome, renamed[at].text).toBe(meant[at]));
});
