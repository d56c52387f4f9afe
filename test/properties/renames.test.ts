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

// `$` follows the rename of `app.Client.post:timeout`, and `timeout` is a namesake or data.
const MAIL = `
class Client:
    def post(self, text, $=1):
        self.timeout = $
        return "client", $

class Loud(Client):
    def post(self, text, **options):
        options.setdefault("$", 2)
        return super().post(text, **options)

class Pager:
    def post(self, text, timeout=3):
        return "pager", timeout

def dump(**fields):
    return sorted(fields)
`;
const CALLEES = [
  ["Client().post", "$"],
  ["Loud().post", "$"],
  ["client.post", "$"],
  ["Pager().post", "timeout"],
  ["pager.post", "timeout"],
  ["dump", "timeout"],
];
// `@` is the callee, and `#` its keyword.
const WAYS = [
  "print(@(text=1, #=4))",
  "print(@(**{'text': 1, '#': 5}))",
  "options = dict(text=1, #=6)\nprint(@(**options), options['#'])",
  "options = {'text': 1}\noptions['#'] = 7\nprint(@(**options))",
  "print(functools.partial(@, #=8)(text=1))",
  "alias = @\nprint(alias(text=1, #=9))",
  "def forward(**kw):\n    return @(text=1, **kw)\nprint(forward(#=10))",
  "def forward(**kw):\n    kw['#'] = kw.pop('timeout') + 1\n    return @(text=1, **kw)\nprint(forward(timeout=11))",
  "def forward(timeout):\n    return @(text=1, #=timeout)\nprint(forward(timeout=12))",
  "print(retry(@, text=1, #=13))",
  "data = json.loads('{\"timeout\": 14}')\nprint(@(text=1, #=data['timeout']), json.dumps({'timeout': 1}))",
];

test("a parameter is renamed among namesakes and data, and the program prints the same", () => {
  const calls = fc.array(fc.tuple(fc.constantFrom(...CALLEES), fc.constantFrom(...WAYS)), {
    minLength: 2,
    maxLength: 6,
  });
  const samples = fc.sample(calls, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.SAMPLES ?? 40) });
  const head =
    "import functools, json\nfrom app import *\nclient, pager = Client(), Pager()\n" +
    "def retry(action, **kw):\n    return action(**kw)\n";
  const filesWith = (name) =>
    samples.flatMap((sample, index) => {
      const functions = sample.map(([[callee, keyword], way], at) => {
        const body = way
          .replaceAll("@", callee)
          .replaceAll("#", () => keyword)
          .replaceAll("\n", "\n    ");
        return `def use${at}():\n    ${body}\nuse${at}()\n`;
      });
      const files = {
        ".git/HEAD": "",
        "app/__init__.py": "from .mail import *\n",
        "app/mail.py": MAIL,
        "main.py": head + functions.join(""),
      };
      return Object.entries(files).map(([path, text]) => [`${index}/${path}`, text.replaceAll("$", name)]);
    });
  const project = new Project(Object.fromEntries(filesWith("timeout")));
  const printed = () => project.exec("python3", ["-B", "-c", RUN_ALL]).stdout;
  const expected = printed();
  expect(expected).not.toContain("Error");

  const { errors, findings } = project.report([".", "--rename", "app.Client.post:timeout=deadline"]);
  expect([...errors, ...findings.filter(({ applied }) => !applied)]).toEqual([]);
  for (const [path, text] of filesWith("deadline")) expect(project.read(path)).toBe(text);
  expect(printed()).toBe(expected);
});
