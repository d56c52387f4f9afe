import { describe, expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { Project } from "../support/command.js";
import { fixChecked } from "../support/fixing.js";

// `$` is a place that must follow the rename, and `timeout` one that must stay.
const MAIL = `
def send(text, $=1):
    return text, $

class Client:
    def __init__(self, $=1):
        self.timeout = $

    def post(self, text, $=1):
        return text, $

class Pager:
    def post(self, text, timeout=1):
        return timeout
`;
const HEAD =
  "import functools, json, threading\nfrom unittest import mock\nimport mail\nfrom mail import Client, Pager, send\n";
const RENAMES = ["send", "Client", "Client.post"].flatMap((it) => ["--rename", `mail.${it}:timeout=deadline`]);

/** A name, the code of `main.py`, the guess that the rename rests on, and other files. */
const PROGRAMS: [string, string, string?, Record<string, string>?][] = [
  [
    "aliases",
    "post = send\nprint(post(1, $=2), mail.send(1, $=3), Client($=4).post(1, $=5), Pager().post(1, timeout=6))",
  ],
  [
    "a re-export",
    "from api import deliver\nprint(deliver(1, $=2))",
    "",
    { "api.py": "from mail import send as deliver\n" },
  ],
  [
    "a star import",
    "from api import *\nprint(deliver(1, $=2))",
    "",
    { "api.py": "from mail import *\ndeliver = send\n" },
  ],
  ["a stub", "print(send(1, $=2))", "", { "mail.pyi": "def send(text: str, $: int = ...) -> tuple: ...\n" }],
  [
    "subclasses",
    "class A(Client):\n    def post(self, text, $=2):\n        return super().post(text, $=$)\n" +
      "class B(Client):\n    def __init__(self, **kw):\n        super().__init__(**kw)\n" +
      "class C(Client):\n    def post(self, text, **kw):\n        return kw.pop('$', 0)\n" +
      "print(A($=1).post(1, $=3), B($=4).timeout, C().post(1, $=5))",
  ],
  [
    "a mixin",
    "class Loud:\n    def post(self, text, $=0):\n        return $\nclass Both(Loud, Client): ...\nprint(Both().post(1, $=2))",
  ],
  [
    "a class method that builds a subclass",
    "class A(Client):\n    @classmethod\n    def make(cls):\n        return cls($=2)\n" +
      "class B(A):\n    def __init__(self, $):\n        self.timeout = -$\nprint(B.make().timeout)",
  ],
  [
    "a wrapper with a key of its own",
    "def retry(**kw):\n    print(kw.pop('timeout', 0))\n    kw['$'] = 9\n    return send(1, **kw)\nprint(retry(timeout=2))",
  ],
  [
    "a wrapper that reads the key",
    "from api import retry\nprint(retry($=2))",
    "",
    {
      "api.py":
        "from mail import send\ndef retry(**kw):\n    if '$' in kw:\n        kw['$'] *= 2\n    return send(1, **{'$': 0, **kw})\n",
    },
  ],
  [
    "a function that is given",
    "def retry(action, *a, **kw):\n    return action(*a, **kw)\nprint(retry(send, 1, $=2), retry(Pager().post, 1, timeout=3))",
  ],
  [
    "dicts",
    "a = {'$': 1}\nb = {}\nb['$'] = 2\nc = dict(text=1)\nc.update($=3)\nprint(send(1, **a), send(1, **b), send(**c), a['$'], {'timeout': 4})",
  ],
  [
    "a dict of another module",
    "from conf import OPTIONS\nprint(send(1, **OPTIONS), OPTIONS['$'])",
    "",
    { "conf.py": "OPTIONS = {'$': 2}\nDATA = {'timeout': 3}\n" },
  ],
  [
    "data beside the keyword",
    "data = json.loads('{\"timeout\": 2, \"text\": 1}')\nprint(send($=data.pop('timeout'), **data))",
  ],
  [
    "partial and partialmethod",
    "class A(Client):\n    quick = functools.partialmethod(Client.post, $=2)\n" +
      "print(A().quick(1), functools.partial(send, 1)($=3), functools.partial(Client().post, $=4)(1))",
  ],
  [
    "a thread",
    "threading.Thread(target=send, args=[1], kwargs={'$': 2}).run()\nprint(threading.Event().wait(timeout=0))",
  ],
  [
    "mocks",
    "with mock.patch('mail.send') as m:\n    mail.send(1, $=2)\n    m.assert_called_once_with(1, $=2)\n" +
      "    m.assert_has_calls([mock.call(1, $=2)])\n    print(m.call_args.kwargs['$'], m.call_args[1]['$'])\n" +
      "@mock.patch.object(Pager, 'post')\n@mock.patch.object(Client, 'post')\ndef check(ours, theirs):\n" +
      "    Client().post($=1), Pager().post(timeout=1)\n    ours.assert_called_with($=1)\n    theirs.assert_called_with(timeout=1)\ncheck()",
  ],
  [
    "docstrings and a decorator",
    "def logged(f):\n    return functools.wraps(f)(lambda *a, **kw: f(*a, **kw))\n" +
      'class A(Client):\n    @logged\n    def post(self, text, $=1):\n        """Fails on a timeout.\n\n        Args:\n            text: what to send, within the\n                timeout: it is short\n            $ (int): seconds\n        """\n' +
      'class B(Client):\n    def post(self, text, $=1):\n        """\n        Parameters\n        ----------\n        text, $ : int\n            timeout\n\n        Returns\n        -------\n        timeout : int\n        """\n' +
      "        return '{$}'.format_map(locals())\nprint(A().post(1, $=2), B().post(1))",
  ],
  ["an entry on a docstring's first line", 'class A(Client):\n    def post(self, $):\n        """:param $: seconds"""'],
  ["the keywords of a partial", "print(functools.partial(send, $=3).keywords['$'])"],
  [
    "an override that is assigned",
    "def quiet(self, text, $=0):\n    return -$\nclass A(Client):\n    post = quiet\n" +
      "def run(it: Client):\n    return it.post(1, $=3)\nprint(run(A()))",
  ],
  ...[
    ["an alias", "deliver = mail.send", "api.deliver(**DATA)"],
    ["a partial", "quick = functools.partial(mail.send)", "api.quick(**DATA)"],
    ["a table", "ACTIONS = {'a': mail.send}", "api.ACTIONS['a'](**DATA)"],
    ["a list", "ACTIONS = [mail.send]", "[it(**DATA) for it in api.ACTIONS]"],
    ["a helper", "def run(action, options):\n    return action(**options)", "api.run(send, DATA)"],
    ["a timer", "", "threading.Timer(0, send, [], DATA).run()"],
    ["a computed name", "def run(verb, row):\n    return getattr(mail.Client(), verb)(**row)", "api.run('post', DATA)"],
  ].map(([name, api, call]) => [
    `keys from outside, through ${name}`,
    `import api\nDATA = json.loads('{"text": 1}')\nprint(${call})`,
    "no-reflection",
    { "api.py": `import functools, mail\n${api}\n` },
  ]),
  ["an unknown object", "def run(client):\n    return client.post(1, $=2)\nprint(run(Client()))", "exact-callee"],
  ["a function in a table", "def run(table):\n    return table['a'](1, $=2)\nprint(run({'a': send}))", "exact-callee"],
  ["a dict that is returned", "def options():\n    return {'$': 2}\nprint(send(1, **options()))", "no-reflection"],
  [
    "a dict that is also dumped",
    "options = {'$': 2}\nprint(send(1, **options), len(json.dumps(options)) > 0)",
    "no-reflection",
  ],
  [
    "keys from outside",
    "import api",
    "no-reflection",
    { "api.py": "import json, mail\nprint(mail.send(**json.loads('{\"text\": 1}')))\n" },
  ],
  [
    "keys from outside, two steps away",
    "import json, api\nprint(api.retry(**json.loads('{\"text\": 1}')))",
    "no-reflection",
    { "api.py": "import mail\ndef retry(**kw):\n    return mail.send(**kw)\n" },
  ],
  [
    "a key in a constant",
    "KEY = '$'\ndef retry(**kw):\n    return kw.get(KEY), send(1, **kw)\nprint(retry($=2))",
    "no-reflection",
  ],
  [
    "its name as text",
    "class A(Client):\n    def post(self, $):\n        return len(f'{$=}') > 0\nprint(A().post(1))",
    "no-reflection",
  ],
  [
    "parametrize, an option and a route",
    "parametrize = option = route = lambda *a: lambda f: f\nclass A(Client):\n    @parametrize('text,$', [('timeout', 1)])\n    def post(self, text, $): ...\n" +
      "class B(Client):\n    @route('/timeout/<int:$>')\n    def post(self, $): ...\nclass C(Client):\n    @option('--timeout'~)\n    def post(self, $): ...",
    "no-reflection",
  ],
  ["a method by its name", "import operator\nprint(operator.methodcaller('post', 1, $=2)(Client()))", "exact-callee"],
  [
    "an alias of a method",
    "class A(Client):\n    put = Client.post\nprint((lambda it: it.put(1, $=2))(A()))",
    "exact-callee",
  ],
  [
    "a computed name",
    "def run(it, verb):\n    return getattr(it, verb)(1, timeout=2)\nprint(run(Pager(), 'post'))",
    "exact-callee",
  ],
  ["a fake", "with mock.patch('mail.send', lambda text, $: -$):\n    print(mail.send(1, $=2))", "exact-callee"],
  [
    "a helper that fills the dict",
    "def fill(d):\n    d.update($=4)\noptions = {}\nfill(options)\nprint(send(1, **options))",
    "no-reflection",
  ],
  [
    "a store into another module's dict",
    "import api\napi.OPTIONS['$'] = 5\nprint(api.run())",
    "no-reflection",
    { "api.py": "import mail\nOPTIONS = {}\ndef run():\n    return mail.send(1, **OPTIONS)\n" },
  ],
  [
    "a callback in an attribute",
    "from api import Job\nprint((lambda job: job.action(1, $=2))(Job(send)))",
    "exact-callee",
    { "api.py": "class Job:\n    def __init__(self, action):\n        self.action = action\n" },
  ],
  ["a table of keywords", "for options in [{'$': 2}, {}]:\n    print(send(1, **options))", "no-reflection"],
  ["a table by parameter", "KINDS = [Client]\nprint([{'timeout': 's'}.get(it) for it in 'ab'])", "no-reflection"],
  ["its signature", "import inspect\nprint(len(inspect.signature(send).parameters))", "no-reflection"],
  [
    "an override that keeps its keywords",
    "class A(Client):\n    def post(self, **kw):\n        print(kw)",
    "no-reflection",
  ],
  [
    "a decorator that gives it",
    "def capped(f):\n    return lambda *a, **kw: f(*a, **{'$': 5, **kw})\n" +
      "class A(Client):\n    @capped\n    def post(self, text, $):\n        return $\nprint(A().post(1))",
    "exact-callee,no-reflection",
  ],
];

const RUN_ALL = `
import os, runpy, sys
for folder in sorted(os.listdir()):
    print("==", folder)
    before = set(sys.modules)
    sys.path.insert(0, folder)
    runpy.run_path(folder + "/main.py")
    sys.path.pop(0)
    for name in set(sys.modules) - before:
        if name in ("mail", "api", "conf"):
            del sys.modules[name]
`;

test("the project's own function is renamed with all that reaches it, or not at all", () => {
  const filesOf = (index: number, name: string) => {
    const [, main, , more] = PROGRAMS[index];
    const files = Object.entries({ ".git/HEAD": "", "mail.py": MAIL, "main.py": `${HEAD}${main}\n`, ...more });
    const spelled = (text) => text.replaceAll("$", name).replace("~", name === "timeout" ? "" : `, '${name}'`);
    return files.map(([path, text]) => [`${index}/${path}`, spelled(text)]);
  };
  const project = new Project(Object.fromEntries(PROGRAMS.flatMap((_, index) => filesOf(index, "timeout"))));
  const snapshot = () => PROGRAMS.map((_, index) => filesOf(index, "").map(([path]) => [path, project.read(path)]));
  const printed = () => project.exec("python3", ["-B", "-c", RUN_ALL]);
  const before = printed();
  const first = project.report([".", ...RENAMES]);
  const safely = snapshot();
  const second = project.report([".", ...RENAMES, "--assume", "exact-callee,no-reflection"]);
  const inTheEnd = snapshot();

  for (const [index, [name, , guess]] of PROGRAMS.entries()) {
    const left = first.findings.filter(({ path, applied }) => path.startsWith(`${index}/`) && !applied);
    const guesses = new Set(left.flatMap(({ assumptions }) => assumptions));
    expect
      .soft([...guesses], [name, ...new Set(left.map((it) => it.message))].join("\n"))
      .toEqual(guess ? guess.split(",") : []);
    if (guess) expect.soft(safely[index], name).toEqual(filesOf(index, "timeout"));
    expect.soft(inTheEnd[index], name).toEqual(filesOf(index, "deadline"));
  }
  expect(before.stderr).toBe("");
  expect(printed()).toEqual(before);
  expect([first.status, second.status]).toEqual([1, 0]);
  expect(project.report([".", ...RENAMES, "--check"])).toMatchObject({ status: 0, findings: [] });
});

describe("a library defines it", () => {
  const renames = {
    "httpx.Client.get:allow_redirects": "follow_redirects",
    "httpx.get:allow_redirects": "follow_redirects",
  };
  const head = "import httpx, requests\n";

  test.each([
    ["httpx.get(url, $=True)", "safe"],
    ["httpx.Client().get(url, $=True)", "safe"],
    ["with httpx.Client() as client:\n    client.get(url, $=True)", "safe"],
    ["def f(client: httpx.Client):\n    client.get(url, $=True)", "safe"],
    ["class Api(httpx.Client):\n    def f(self):\n        self.get(url, $=True), super().get(url, $=True)", "safe"],
    ["class Api(httpx.Client):\n    def get(self, url, $=True):\n        return super().get(url, $=$)", "safe"],
    ["def f(**kw):\n    kw.setdefault('$', True)\n    httpx.get(url, **kw)\nf($=False)", "safe"],
    ["def f(client):\n    client.get(url, $=True)", "unsafe"],
    ["from httpx._api import get\nget(url, $=True)", "unsafe"],
    ["import pytest\npytest.raises(OSError, httpx.get, url, $=True)", "unsafe"],
    ["if httpx.__version__ < '0.20':\n    httpx.get(url, allow_redirects=True)", "none"],
    ["def f():\n    if HTTPX_GE_20:\n        return 1\n    return httpx.get(url, allow_redirects=True)", "none"],
    ["httpx.get(url, allow_redirects=True, follow_redirects=True)", "none"],
    ["requests.get(url, allow_redirects=True)", undefined],
    ["requests.session().get(url, allow_redirects=True)", undefined],
    ["with requests.Session() as session:\n    session.get(url, allow_redirects=True)", undefined],
    ["httpx.AsyncClient().get(url, allow_redirects=True)", undefined],
  ])("%s", async (code, kind) => {
    const spelled = (name) => `${head}${code.replaceAll("$", name)}\n`;
    const { text, findings } = await fixChecked(spelled("allow_redirects"), { renames, unsafeFixes: true });
    expect(text).toBe(spelled("follow_redirects"));
    expect([...new Set(findings.map(({ fix }) => fix))]).toEqual(kind ? [kind] : []);
  });

  test("an installed release that has only the old name is said", async () => {
    const resolveModule = (name) =>
      name === "httpx" ? { id: "httpx", read: () => "def get(url, allow_redirects): ...\n" } : undefined;
    const { findings } = await fixSource("import httpx\nhttpx.get(1, allow_redirects=True)\n", {
      renames,
      resolveModule,
    });
    expect(findings).toMatchObject([{ fix: "none", message: expect.stringContaining("has only `allow_redirects`") }]);
  });
});

test.each([
  [
    "a keyword that two functions get",
    "def other(timeout): ...\ndef f(**kw):\n    send(1, **kw), other(**kw)\nf(timeout=1)",
    "`other` gets it too",
  ],
  [
    "a name that is taken",
    "class A(Client):\n    def post(self, timeout):\n        deadline = timeout",
    "`deadline` is in use in main.py, line 7",
  ],
])("no guess releases %s", (_, code, message) => {
  const project = new Project({ "mail.py": MAIL.replaceAll("$", "timeout"), "main.py": `${HEAD}${code}\n` });
  const { status, findings } = project.report([".", ...RENAMES, "--unsafe-fixes"]);
  expect(status).toBe(1);
  expect(findings.filter(({ applied }) => !applied)[0].message).toContain(message);
});

test.each([
  ["def send(deadline=None, timeout=None):\n    return deadline if timeout is None else timeout\n", "safe"],
  ['def send(deadline=None, **kw):\n    return kw.pop("timeout", deadline)\n', "safe"],
  ["def send(deadline=1, timeout=2):\n    return deadline, timeout\n", "unsafe"],
])("only the calls change of %j", (mail, kind) => {
  const project = new Project({ "mail.py": mail, "main.py": "import mail\nmail.send(timeout=1)\n" });
  const { findings } = project.report([".", "--rename", "mail.send:timeout=deadline", "--unsafe-fixes"]);
  expect(findings).toMatchObject([{ path: "main.py", fix: kind, applied: true }]);
});

test("a refused rename of a library's keyword is work left undone", () => {
  const text =
    'import subprocess\ndef fake(args, bufsize=0): ...\n(fake if input() else subprocess.run)(["ls"], bufsize=1)\n';
  const project = new Project({ "main.py": text });
  const { status, findings } = project.report([".", "--rename", "subprocess.run:bufsize=size"]);
  expect([status, findings.map(({ fix }) => fix)]).toEqual([1, ["none"]]);
});

test("the methods that may implement a protocol are taken to change with it", () => {
  const text =
    "import typing\nclass P(typing.Protocol):\n    def send(self, $): ...\nclass A:\n    def send(self, $): ...\n";
  const project = new Project({ "mail.py": text.replaceAll("$", "timeout") });
  expect(project.run([".", "--rename", "mail.A.send:timeout=deadline"]).status).toBe(1);
  project.run([".", "--rename", "mail.A.send:timeout=deadline", "--assume", "exact-callee"]);
  expect(project.read("mail.py")).toBe(text.replaceAll("$", "deadline"));
});

test.each([
  [
    "an instance that is called",
    "A.__call__",
    "class A:\n    def __call__(self, timeout): ...\nit = A()\n",
    "from mail import it\nit(**load())\n",
  ],
  [
    "a base class that builds it",
    "A",
    "from api import Base\nclass A(Base):\n    def __init__(self, timeout): ...\n",
    "class Base:\n    @classmethod\n    def load(cls, row):\n        return cls(**row)\n",
  ],
  [
    "a decorator's helper",
    "send",
    "from api import logged\n@logged\ndef send(timeout): ...\n",
    'def peek(kw):\n    print(kw.get("timeout"))\ndef logged(f):\n    return lambda **kw: (peek(kw), f(**kw))\n',
  ],
])("%s is a doubt", (_, target, mail, api) => {
  const project = new Project({ "mail.py": mail, "api.py": api });
  const { findings } = project.report([".", "--rename", `mail.${target}:timeout=deadline`]);
  expect(findings.filter(({ isDoubt }) => isDoubt)).toMatchObject([{ assumptions: ["no-reflection"] }]);
});

describe.each([
  ["a project", { "pyproject.toml": '[project]\nname = "a"\n' }],
  ["a folder", {}],
])("a caller in %s that finds the module by a path of its own", (_, root) => {
  const filesOf = (call: string, name: string) => ({
    ...root,
    "tools/shop/__init__.py": "from .mail import *\n",
    "tools/shop/mail.py": `def send(${name}=0):\n    return ${name}\ndef retry(**kw):\n    return send(**kw)\ndef load(row):\n    send(**row)\n`,
    "app/main.py": `import sys\nsys.path.insert(0, "tools")\nimport shop.mail\nprint(${call.replace("$", name)})\n`,
  });
  const rename = ["--rename", "shop.mail.send:timeout=deadline"];

  test.each(["shop.mail.send($=2)", "shop.mail.send(**{'$': 2})", "shop.send($=2)", "shop.retry($=2)"])(
    "waits with the definition: %s",
    (call) => {
      const project = new Project(filesOf(call, "timeout"));
      const { status, findings } = project.report([".", ...rename]);
      expect([status, findings.filter(({ group }) => !group)]).toEqual([1, []]);
      expect(project.read("app/main.py")).toBe(filesOf(call, "timeout")["app/main.py"]);
      expect(project.run([".", ...rename, "--unsafe-fixes"]).status).toBe(0);
      expect(project.read("app/main.py")).toBe(filesOf(call, "deadline")["app/main.py"]);
      expect(project.exec("python3", ["-B", "app/main.py"]).stdout).toBe("2\n");
    },
  );
});

describe("a call through `cls` or `self` reaches the subclasses too", () => {
  const make = "class A:\n    @classmethod\n    def make(cls):\n        return cls(timeout=2)\n";
  const init = (parameters: string) => `    def __init__(self, ${parameters}):\n        self.it = kw\n`;

  test.each([
    ["a base with both names", "A", init("deadline=0, timeout=0"), init("timeout"), "`B.__init__` gets it too"],
    ["a sibling", "C", `class C(A):\n${init("timeout")}`, init("timeout"), "`B.__init__` gets it too"],
    ["a subclass that lacks the word", "A", init("timeout"), init("**kw"), "the keys are also stored"],
    [
      "a sibling's method that keeps its keywords",
      "C.post",
      "    def post(self, **kw):\n        return C.post(self, **kw)\n    def run(self):\n        return self.post(timeout=2)\n" +
        "class C(A):\n    def post(self, timeout): ...\n",
      "    def post(self, **kw):\n        self.it = kw\n",
      "the override `B.post` hands its keywords on",
    ],
    [
      "an override that is held back",
      "A.post",
      "    def post(self, deadline=0, timeout=0):\n        return deadline or timeout\n" +
        "    def run(self):\n        return self.post(timeout=2)\n",
      "    def post(self, timeout):\n        deadline = timeout\n",
      "`deadline` is in use",
    ],
  ])("%s", (_, target, base, sub, message) => {
    const files = { "mail.py": make + base, "sub.py": `from mail import A\nclass B(A):\n${sub}` };
    const project = new Project(files);
    const { stdout } = project.run([".", "--rename", `mail.${target}:timeout=deadline`]);
    expect([project.read("mail.py"), project.read("sub.py")]).toEqual(Object.values(files));
    expect(stdout).toContain(message);
  });
});

test("a constructor waits for that of a subclass which repeats its parameter", () => {
  const files = (name: string) => ({
    "mail.py": `class A:\n    def __init__(self, ${name}): ...\n`,
    "sub.py": `from mail import A\nclass B(A):\n    def __init__(self, ${name}):\n        super().__init__(${name})\nB(**load())\n`,
  });
  const project = new Project(files("timeout"));
  const after = (...flags: string[]) => {
    project.run([".", "--rename", "mail.A:timeout=deadline", ...flags]);
    return { "mail.py": project.read("mail.py"), "sub.py": project.read("sub.py") };
  };
  expect([after(), after("--assume", "no-reflection")]).toEqual([files("timeout"), files("deadline")]);
});

test("a comment settles a doubt", () => {
  const main = "import mail\ndef f(pager):\n    pager.post(1, timeout=2)  # kwfix: ignore[renamed-keywords]\n";
  const project = new Project({ "mail.py": MAIL.replaceAll("$", "timeout"), "main.py": main });
  expect(project.run([".", ...RENAMES]).status).toBe(0);
  expect([project.read("mail.py"), project.read("main.py")]).toEqual([MAIL.replaceAll("$", "deadline"), main]);
});

test("the field of a dataclass is its parameter", () => {
  const text =
    "import dataclasses\n@dataclasses.dataclass\nclass Job:\n    $: int\nprint(Job($=1).$, dataclasses.replace(Job(1), $=2).$)\n";
  const project = new Project({ "jobs.py": text.replaceAll("$", "size") });
  expect(project.run([".", "--rename", "jobs.Job:size=length"]).status).toBe(0);
  expect(project.read("jobs.py")).toBe(text.replaceAll("$", "length"));
});

test.each([
  ["mail.sned:timeout=deadline", "`mail` has no `sned`; the nearest name is `send`", 1],
  ["mail.Client.psot:timeout=deadline", "the nearest name is `post`", 1],
  ["mail.Client:timout=deadline", "has no parameter `timout`; the nearest name is `timeout`", 1],
  ["joblib.Memroy:cachedir=location", "the nearest name is `Memory`", 1],
  ["joblib.Memory:cachdir=location", "the nearest name is `cachedir`", 1],
  ["mian.start:async=detached", "the nearest name is `main.start`", 1],
  ["tables.read:sep=separator", "no file names `read`", 0],
])("%s is said to match nothing", (rename, message, status) => {
  const main = "from joblib import Memory\nMemory(cachedir=1)\ndef start(async): ...\n";
  const project = new Project({ "mail.py": MAIL.replaceAll("$", "timeout"), "main.py": main });
  expect(project.run([".", "--rename", rename])).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test("a rename that is held back is not said to match nothing", () => {
  const project = new Project({
    "a.py": "import asyncio\ndef f(async): ...\nasyncio.async(1)\n",
    "b.py": "f(async=1\n",
  });
  const { stdout, stderr } = project.run([".", "--rename", "asyncio.async=ensure_future"]);
  expect(stdout).toContain("needs b.py");
  expect(stderr).not.toContain("matches nothing");
});

test("the configuration's rename runs beside any selection, unless its rule is ignored", () => {
  const config = '[tool.kwfix]\nselect = ["format-map"]\nrename = ["joblib.Memory:cachedir=location"]\n';
  const project = new Project({ "pyproject.toml": config, "main.py": "import joblib\njoblib.Memory(cachedir=1)\n" });
  expect(project.run([".", "--check", "--ignore", "renamed-keywords"]).status).toBe(0);
  expect(project.run([".", "--check"]).status).toBe(1);
  expect(project.run(["."])).toMatchObject({ status: 0, stderr: expect.not.stringContaining("warning") });
  expect(project.read("main.py")).toContain("location=1");
});

test("per-file-ignores keeps a file from the rename, and holds back one that needs it", () => {
  const old = "import joblib, mail\njoblib.Memory(cachedir=1)\nmail.send(timeout=1)\n";
  const project = new Project({
    "pyproject.toml": '[tool.kwfix]\nper-file-ignores = { "a.py" = ["renamed-keywords"] }\n',
    "mail.py": "def send(timeout): ...\n",
    "a.py": old,
    "b.py": old,
  });
  const { findings } = project.report([".", ...RENAMES.slice(0, 2), "--rename", "joblib.Memory:cachedir=location"]);
  expect([project.read("a.py"), project.read("b.py")]).toEqual([old, old.replace("cachedir", "location")]);
  expect(findings.at(-1).message).toContain("needs a.py, which turns this rule off");
});

test("the library's rename runs beside any selection", async () => {
  const options = { rules: ["format-map"], renames: { "joblib.Memory:cachedir": "location" } };
  expect((await fixChecked("import joblib\njoblib.Memory(cachedir=1)\n", options)).text).toContain("location=1");
});

test("a place that a review leaves out is not asked about again", async () => {
  const source = "class A:\n    def post(self, $): ...\ndef f(it):\n    it.post(timeout=1)\n";
  const answers = [false, true];
  const options = { renames: { "A.post:timeout": "deadline" }, accept: () => answers.shift() ?? true };
  const { text, findings } = await fixSource(source.replace("$", "timeout"), options);
  expect(text).toBe(source.replace("$", "deadline"));
  expect(findings).toMatchObject([{ applied: true }]);
});
