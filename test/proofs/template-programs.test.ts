// Programs in which code far from a template decides what it gives. CPython runs each before and after the safe fixes.
import { expect, test } from "vitest";
import { Project } from "../support/command.js";

const PROGRAMS = [
  [
    "a subclass of str comes through +",
    "format-map",
    {
      "main.py": `
from safe import Safe
def f(tool, name):
    return ("{name} " + tool).format(**locals())
print(f(Safe("x"), "<"))
`,
      "safe.py":
        'class Safe(str):\n    def __radd__(self, o): return Safe(str.__add__(o, self))\n    def format(self, **k): return str.format(self, **{a: str(b).replace("<", "&lt;") for a, b in k.items()})\n',
    },
  ],
  [
    "a caller passes another object for a str",
    "format-map",
    {
      "main.py": `
class Lazy:
    def __init__(self, t): self.t = t
    def format(self, **k): return self.t.format(**k)
def f(t: str, name):
    return t.format(**locals())
print(f(Lazy("{name}"), 1))
`,
    },
  ],
  [
    "another file stores a text behind two star imports",
    "f-string,explicit-fields",
    {
      "main.py": `
import setup_texts
from pkg import T
def f(name, city):
    return T.format(**locals())
print(f(1, 2))
`,
      "pkg.py": "from texts import *\n",
      "texts.py": "from base import *\n",
      "base.py": 'T = "{name}"\n',
      "setup_texts.py": 'import base\nbase.T = "{name} {city}"\n',
    },
  ],
  [
    "another file updates the module's dict",
    "f-string,explicit-fields",
    {
      "main.py": `
import conf, local
def f(name, city):
    return conf.T.format(**locals())
print(f(1, 2))
`,
      "conf.py": 'T = "{name}"\n',
      "local.py": 'import conf\nconf.__dict__.update(T="{city}")\n',
    },
  ],
  [
    "another file adds to the text",
    "f-string,explicit-fields",
    {
      "main.py": `
import conf, local
def f(name, city):
    return conf.T.format(**locals())
print(f(1, 2))
`,
      "conf.py": 'T = "{name}"\n',
      "local.py": 'import conf\nconf.T += " {city}"\n',
    },
  ],
  [
    "the function that gives the text is patched",
    "f-string,explicit-fields",
    {
      "main.py": `
import texts
from unittest import mock
def f(name, city):
    return texts.greeting().format(**locals())
with mock.patch("texts.greeting", lambda: "{city}"):
    print(f(1, 2))
`,
      "texts.py": 'def greeting():\n    return "{name}"\n',
    },
  ],
  [
    "the project installs its own _",
    "f-string,explicit-fields",
    {
      "main.py": `
import boot
def f(name):
    return _("Item missing").format(**locals())
print(f(1))
`,
      "boot.py": 'import builtins\nbuiltins.__dict__["_"] = {"Item missing": "{name} fehlt"}.get\n',
    },
  ],
  [
    "_ is a partial",
    "f-string,explicit-fields",
    {
      "main.py": `
import functools
def tr(lang, t): return t + " {city}"
_ = functools.partial(tr, "de")
def f(name, city):
    return _("Hi {name}").format(**locals())
print(f(1, 2))
`,
    },
  ],
  [
    "_ comes from a table",
    "f-string,explicit-fields",
    {
      "main.py": `
def de(t): return t + " {city}"
_ = {"de": de}["de"]
def f(name, city):
    return _("Hi {name}").format(**locals())
print(f(1, 2))
`,
    },
  ],
  [
    "an operator changes a field",
    "f-string",
    {
      "main.py": `
class Log(list):
    def __lshift__(self, x): self.append(x)
def f(log):
    t = "got {log}"
    log << "x"
    return t.format(**locals())
print(f(Log()))
`,
    },
  ],
  [
    "a property changes a field",
    "f-string",
    {
      "main.py": `
class Job:
    def __init__(self): self.seen = []
    @property
    def result(self):
        self.seen.append(1); return 2
def f(job, seen):
    t = "got {seen}"
    r = job.result
    return t.format(**locals())
j = Job(); print(f(j, j.seen))
`,
    },
  ],
  [
    "a lookup adds a key to a field",
    "f-string",
    {
      "main.py": `
import collections
def f(counts):
    shown = counts
    t = "got {shown}"
    n = counts["a"]
    return t.format(**locals())
print(f(collections.defaultdict(int)))
`,
    },
  ],
  [
    "a test guards str()",
    "f-string",
    {
      "main.py": `
class Conn:
    def __init__(self, up): self.up = up
    def __str__(self):
        if not self.up: raise RuntimeError
        return "up"
def f(conn):
    t = "state {conn}"
    if not conn.up:
        return "down"
    return t.format(**locals())
print(f(Conn(False)))
`,
    },
  ],
  [
    "a test guards a format spec",
    "f-string",
    {
      "main.py": `
def f(n):
    t = "{n!r:d}"
    if n is None:
        return "none"
    return t.format(**locals())
print(f(None))
`,
    },
  ],
  [
    "a function two files away reads the frame",
    "f-string",
    {
      "main.py": `
from log import note
def f():
    n = 1
    t = "{n}"
    note()
    return t.format(**locals())
print(f())
`,
      "log.py": 'import dbg\ndef note():\n    print(dbg.caller()["t"])\n',
      "dbg.py": "import sys\ndef caller():\n    return sys._getframe(2).f_locals\n",
    },
  ],
  [
    "locals() refreshes an earlier dict",
    "f-string,explicit-fields",
    {
      "main.py": `
def f(a):
    ns = locals()
    b = 2
    "{a}".format(**locals())
    return sorted(ns)
print(f(1))
`,
    },
  ],
  [
    "the template's variable hides a global",
    "f-string",
    {
      "main.py": `
t = "global"
def f(a):
    try:
        print(t)
    except NameError:
        print("unbound")
    t = "{a}"
    m = t.format(**locals())
    return m
print(f(1))
`,
    },
  ],
  [
    "a handler reads a record's args",
    "f-string,explicit-fields",
    {
      "main.py": `
import logging
class H(logging.Handler):
    def emit(self, r): print(r.getMessage(), r.args.get("user"))
log = logging.getLogger("x"); log.addHandler(H())
def f(path, user):
    log.error("sent %(path)s", locals())
f(1, 2)
`,
    },
  ],
];

test.each(PROGRAMS)("%s", (_, rules, files) => {
  const project = new Project(files);
  const printed = () => project.exec("python3", ["-B", "main.py"]);
  const before = printed();
  expect(before.stderr).toBe("");
  expect(project.report(["--select", rules, "."]).findings).not.toEqual([]);
  expect(printed()).toEqual(before);
});
