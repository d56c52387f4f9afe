import fc from "fast-check";
import { expect, test } from "vitest";
import { allUsesKnown } from "../../src/python/proofs/all-uses-known.js";
import { Project } from "../support/command.js";
import { samplesOf } from "../support/fixing.js";
import { modelOf, revealsIn } from "../support/model.js";
import { outcomesOf } from "../support/python.js";

const indented = (code) => code.replaceAll(/^/gm, "    ");

/** Some read the variable `secret` by name, some read only `other`, and some only look as if they might. */
const READERS = [
  ...[
    'locals()["secret"]',
    'locals().get("other")',
    'vars().get("sec" + "ret")',
    '"secret" in dir()',
    "sorted(vars())",
  ],
  ...['"{secret}".format(**locals())', '"%(other)s" % locals()', '"secret" in locals()', 'globals().get("secret")'],
  ...['eval("secret")', 'eval("secret", None)', 'eval("1", {})', 'eval("secret", *[])', 'exec("print(secret)")'],
  ...['list(map(eval, ["secret"]))', 'builtins.eval("secret")', '(get := locals)().get("secret")', "peek()", "line()"],
  ...[
    'sys._getframe().f_locals.get("secret")',
    "names(inspect.currentframe())",
    'vars(sys).get("secret")',
    "1",
    "other",
  ],
  ...["template.format(**locals())", "sorted(dict(locals()))", 'getattr(sys.modules[__name__], "secret", 0)'],
];
const HELPERS = {
  "peek(": 'def peek():\n    return sys._getframe(1).f_locals.get("secret")',
  "line(": "def line():\n    return inspect.currentframe().f_lineno",
};
const PLACES = [
  (it) => `print(${it})`,
  (it) => `if other:\n    print(${it})`,
  (it) => `print([${it} for _ in "a" if VARIABLE])`,
  (it) => `def inner():\n    VARIABLE\n    print(${it})\ninner()`,
  (it) => `def inner():\n    other = 3\n    print(${it})\ninner()`,
  (it) => `print((lambda: (VARIABLE, ${it}))())`,
];
const SCOPES = [(body) => `def main():\n${indented(body)}\nmain()`, (body) => body];

const PRELUDE = `
import builtins, inspect, sys, types
template = "{sec" + "ret}"
def reveal(it): pass
def names(frame): return "secret" in frame.f_code.co_varnames
class Module:
    def __getattr__(self, name, scope=globals()): return scope.get(name)
__name__ = "sample"
sys.modules[__name__] = Module()
`;

test("a variable whose uses are all known can get another name", async () => {
  const statement = fc.tuple(fc.constantFrom(...PLACES), fc.constantFrom(...READERS)).map(([place, it]) => place(it));
  const programs = fc.tuple(fc.array(statement, { minLength: 1, maxLength: 2 }), fc.constantFrom(...SCOPES));
  const sources = samplesOf(programs).map(([statements, scope]) => {
    const code = scope(["VARIABLE, other = 1, 2", "reveal(VARIABLE)", ...statements].join("\n"));
    const helpers = Object.entries(HELPERS).flatMap(([call, helper]) => (code.includes(call) ? helper : []));
    return `${[...helpers, code].join("\n")}\n`;
  });
  const proved = [];
  for (const source of sources) {
    const python = await modelOf(source.replaceAll("VARIABLE", "secret"));
    const variable = python.scopes.variableOf(revealsIn(python)[0].arguments[0].value);
    if (allUsesKnown(python, variable).kind === "proved") proved.push(source);
  }
  const [before, after] = ["secret", "renamed"].map((name) =>
    outcomesOf(
      proved.map((it) => it.replaceAll("VARIABLE", name)),
      PRELUDE,
    ),
  );
  for (const [index, source] of proved.entries()) expect(after[index], source).toBe(before[index]);
  expect(proved.length).toBeGreaterThan(0.1 * sources.length);
});

test.each([
  ["trace()", ["no-reflection"]],
  ["print()", []],
])("a function of another file that reads its caller's frame counts where it is called: %s", (call, assumptions) => {
  const project = new Project({
    "a.py": `from debug import trace\ndef run():\n    n = 1\n    line = "{n}"\n    ${call}\n    return line.format(**locals())\n`,
    "debug.py": "import sys\ndef caller():\n    return sys._getframe(2).f_locals\ndef trace():\n    print(caller())\n",
  });
  const [finding] = project.report(["--check", "--select", "f-string", "."]).findings;
  expect(finding.assumptions ?? []).toEqual(assumptions);
});
