import fc from "fast-check";
import { expect, test } from "vitest";
import { Project } from "../support/command.js";

const WORDS = ["async", "await", "nonlocal", "lambda", "from", "class", "global", "in", "pass", "is"];
const ROLES = ["parameter", "attribute", "method", "function", "constant", "module", "local", "field"];

/** Each name is a `$role`. Several roles may get the same word, and the others keep their own. */
const LIBRARY = `
__all__ = ["Job", "$function", "$constant", "start"]
$constant = 7

def $function(value, $parameter=0):
    $local = value * 2
    return [$local + step + $parameter for step in range(2)], "{$local}".format_map(locals())

class Job:
    $field = "field"

    def __init__(self, size=1, $parameter=False):
        self.$attribute = $parameter

    def $method(self, *rest):
        return self.$attribute, rest

class Retry(Job):
    def __init__(self, **kwargs):
        kwargs.setdefault("$parameter", 5)
        super().__init__(**kwargs)

    def $method(self, *rest):
        return "retry", super().$method(*rest)

def start(**extra):
    options = {"size": 2, "$parameter": 3}
    options.update(extra)
    return Job(**options)
`;

const IMPORTS = [
  ["from app.$module import Job, Retry, start, $function, $constant", ""],
  ["from app.$module import *\nfrom app.$module import Retry, $function, $constant", ""],
  ["from app import Job, Retry, start, $function, $constant", ""],
  ["import app.$module as lib", "lib."],
  ["from app import $module as lib", "lib."],
];

const USES = [
  "@$function(1), @$function(2, $parameter=3)",
  "@$constant + 1, f'{@$constant}'",
  "@Job($parameter=4).$attribute, @Job.$field",
  "@Retry().$method(1), @Retry($parameter=6).$method()",
  "@start().$attribute, @start($parameter=8).$attribute",
  "[job.$method() for job in (@Job(), @Retry())]",
  "getattr(@Job(), '$attribute'), hasattr(@Job, '$field')",
  "(lambda make: make(size=1, $parameter=9).$attribute)(@Job)",
  "@Job(**{'$parameter': 1}).$attribute, @Job(**dict($parameter=2)).$attribute",
];

const program = fc.record({
  word: fc.constantFrom(...WORDS),
  role: fc.constantFrom(...ROLES),
  // As in `self.async = async`.
  alsoAttribute: fc.boolean(),
  users: fc.array(fc.tuple(fc.constantFrom(...IMPORTS), fc.subarray(USES, { minLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  }),
});

function filesOf({ role, alsoAttribute, users }, word?: string) {
  const isChosen = (it) => it === role || (alsoAttribute && role === "parameter" && it === "attribute");
  const spell = (text) => text.replaceAll(/\$(\w+)/g, (_, it) => (word && isChosen(it) ? word : `the_${it}`));
  const files = {
    "app/__init__.py": "from .$module import Job, Retry, start, $function, $constant\n",
    "app/$module.py": LIBRARY,
    "main.py": `import ${users.map((_, index) => `user${index}`).join(", ")}\n`,
    ...Object.fromEntries(
      users.map(([[imports, prefix], uses], index) => [
        `user${index}.py`,
        `${imports}\n${uses.map((use) => `print(${use.replaceAll("@", prefix)})\n`).join("")}`,
      ]),
    ),
  };
  return Object.entries(files).map((entry) => entry.map(spell));
}

const RUN_ALL = `
import os, runpy, sys
for folder in sorted(os.listdir()):
    print("==", folder)
    before = set(sys.modules)
    sys.path.insert(0, folder)
    try:
        runpy.run_path(folder + "/main.py")
    except BaseException as error:
        print(repr(error))
    sys.path.pop(0)
    for name in set(sys.modules) - before:
        del sys.modules[name]
`;

test("a program prints the same after one of its names is made a reserved word and renamed", () => {
  const samples = fc.sample(program, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.SAMPLES ?? 40),
  });
  // A `.git` makes each sample a project of its own.
  const layOut = (isReserved: boolean) =>
    new Project(
      Object.fromEntries(
        samples.flatMap((sample, index) =>
          [...filesOf(sample, isReserved ? sample.word : undefined), [".git/HEAD", ""]].map(([name, text]) => [
            `${index}-${sample.role}-${sample.word}/${name}`,
            text,
          ]),
        ),
      ),
    );
  const printedBy = (project: Project) => project.exec("python3", ["-B", "-c", RUN_ALL]).stdout;
  const expected = printedBy(layOut(false));
  expect(expected).not.toContain("Error");

  const project = layOut(true);
  const { errors, findings } = project.report([".", "--unsafe-fixes"]);
  expect([...errors, ...findings.filter(({ applied }) => !applied)]).toEqual([]);
  expect(printedBy(project)).toBe(expected);
});
