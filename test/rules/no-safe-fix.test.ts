import { expect, test } from "vitest";
import { Project } from "../support/command.js";
import { fixChecked } from "../support/fixing.js";

const JOB = 'class Job:\n    cmd = "run {src}"\n    def line(self, src, dst): return self.cmd.format(**locals())\n';
const BASE = 'class Base(dict):\n    def setup(self): self.update(a=1, **{"b-c": 2})\n';

/** Programs that a fix would change, or leave broken. */
const LOCALS = {
  "a template that a subclass replaces": {
    "a.py": JOB,
    "b.py": 'from a import Job\nclass Copy(Job):\n    cmd = "cp {dst}"\n',
  },
  "a template that is set from outside": { "a.py": JOB, "b.py": 'def tune(job):\n    job.cmd = "cp {dst}"\n' },
  "a template that keywords replace": { "a.py": `${JOB}    def __init__(self, **kw): self.__dict__.update(kw)\n` },
  "a message id": { "a.py": 'from i18n import _\ndef f(name): return _("greeting") % locals()\n' },
};

const F_STRING = {
  "a guard before the call": {
    "a.py":
      'def f(a):\n    size = 1 if a else None\n    t = "{size:d}"\n    require(size)\n    return t.format(**locals())\n',
  },
  "the end of a with in between": {
    "a.py": 'def f(rows):\n    with flushing(rows):\n        t = "{rows}"\n    return t.format(**locals())\n',
  },
  "a property in two fields": { "a.py": 'def f(self): return "{id} {id}".format(id=self.next_id, **locals())\n' },
  "a decorator in between": {
    "a.py":
      'def f():\n    hooks = []\n    t = "{hooks}"\n    @hooks.append\n    def g(): ...\n    return t.format(**locals())\n',
  },
  "an annotation that is not true": {
    "a.py": 'def f(n: int):\n    t = "{n}"\n    n.append(1)\n    return t.format(**locals())\n',
  },
};

const DEFAULT = {
  "a cooperative super()": {
    "a.py":
      'class Base:\n    def run(self, max_temp=0): ...\nclass Left(Base):\n    def run(self): super().run(**{"max-temp": 1})\n',
  },
  "a protocol": {
    "a.py":
      'import typing\nclass P(typing.Protocol):\n    def go(self, max_temp=0): ...\ndef f(a: P): a.go(**{"max-temp": 1})\n',
  },
  "a probe under any handler": {
    "a.py":
      'def heat(max_temp): ...\ntry:\n    heat(**{"max-temp": 1})\n    new = True\nexcept Exception:\n    new = False\n',
  },
  "a probe that is called under a handler": {
    "a.py":
      'def heat(max_temp): ...\ndef probe(): heat(**{"max-temp": 1})\ntry: probe()\nexcept TypeError: old = True\n',
  },
  "a callee that another file patches": {
    "a.py": 'def heat(max_temp): ...\ndef run(): heat(**{"max-temp": 1})\n',
    "b.py": 'import a\ndef test(monkeypatch): monkeypatch.setattr(a, "heat", dict)\n',
  },
  "an update from a mixin": {
    "a.py": `${BASE}class Mix:\n    def update(self, **values): ...\nclass Logged(Mix, Base): ...\n`,
  },
  "an update that is assigned": { "a.py": BASE, "b.py": "from a import Base\nclass Logged(Base):\n    update = log\n" },
  ...Object.fromEntries(
    [
      "import builtins as b\nb._ = Lazy",
      "import builtins as b\nsetattr(b, '_', Lazy)",
      "import builtins\nbuiltins._=Lazy",
      "import __builtin__\n__builtin__._ = Lazy",
    ].map((install, index) => [
      `a translator that is installed (${index})`,
      {
        "pyproject.toml": "",
        "a.py": 'def f(name): return _("Hi {name}").format(**locals())\n',
        "b.py": `class Lazy:\n    def format(self, **values): ...\n${install}\n`,
      },
    ]),
  ),
  "a repr in backticks": { "a.py": 'def f(a):\n    s = `a + 1`\n    return "{s}".format(**locals())\n' },
  "a field that stays unfilled": { "a.py": '"{a}".format(**{1: 2})\n' },
  "kwargs that locals() reads": { "a.py": "def t(**k): return locals()\nt(**{2023: 1, 2024: 2})\n" },
};

test.each([
  ["f-string,explicit-fields", LOCALS],
  ["f-string", F_STRING],
  ["format-map,non-string-keys,dict-literal,failing-call", DEFAULT],
])("%s has no safe fix for these programs", (rules, programs) => {
  const files = Object.entries(programs).flatMap(([name, sources]) =>
    Object.entries(sources).map(([file, text]) => [`${name}/${file}`, text]),
  );
  const { findings, errors } = new Project(Object.fromEntries(files)).report([".", "--select", rules]);
  expect(errors).toEqual([]);
  expect(findings.length).toBeGreaterThan(0);
  expect(findings.filter(({ fix }) => fix === "safe").map(({ path }) => path)).toEqual([]);
});

test("a local is not renamed in a template that another function may fill", async () => {
  const filling = (name) => `def ${name}():\n    lambda = 0.5\n    return T.format(**locals()), 2 * lambda\n`;
  const shared = await fixChecked(`T = "{lambda}"\n${filling("f")}def g(row):\n    return T.format(**row)\n`);
  expect(shared.findings).toContainEqual(expect.objectContaining({ rule: "reserved-names", applied: false }));
  expect(shared.text).toContain('T = "{lambda}"');
  const own = await fixChecked(filling("f").replace("T.", '"{lambda}".'));
  expect(own.text).toContain('"{lambda_}"');
});

test.each(["T.format(**locals(  # all\n    ))", "T.format(**  # all\n    locals())", "P % locals(  # all\n    )"])(
  "explicit-fields leaves the comment in %j",
  async (call) => {
    const source = `T = "{a}"\nP = "%(a)s"\ndef f(a):\n    return ${call}\n`;
    const { findings } = await fixChecked(source, { rules: ["explicit-fields"] });
    expect(findings).toMatchObject([{ fix: "none", message: expect.stringContaining("a comment inside") }]);
  },
);

test("a decorator does not become a dict display, which Python 3.8 refuses", async () => {
  const { text } = await fixChecked("@dict(data-id=1)\ndef f(): ...\n");
  expect(text).toBe('@dict(**{"data-id": 1})\ndef f(): ...\n');
});
