import { describe, expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { Project } from "../support/command.js";
import { fixChecked } from "../support/fixing.js";

const HEAT = "def heat(max_temp=0): ...\n";
const chain = (length) =>
  HEAT +
  Array.from({ length }, (_, at) => `def f${at}(**kw): ${at ? `f${at - 1}` : "heat"}(**kw)\n`).join("") +
  `run = f${length - 1}\n`;
const lastLine = (text) => text.trimEnd().split("\n").at(-1).trim();

/** The last line after a default run, or after one with unsafe fixes if that left it. */
async function outcomeOf(source) {
  const safe = await fixChecked(`${source}\n`);
  if (lastLine(safe.text) !== lastLine(source)) return `safe ${lastLine(safe.text)}`;
  const unsafe = await fixChecked(`${source}\n`, { unsafeFixes: true });
  if (lastLine(unsafe.text) !== lastLine(source)) return `unsafe ${lastLine(unsafe.text)}`;
  return safe.findings.length > 0 ? "reported" : "silent";
}

const table = (rows) => test.each(rows)("%s", async (source, outcome) => expect(await outcomeOf(source)).toBe(outcome));

describe("a key that is read in another spelling", () => {
  const through = (body) => [`${HEAT}def run(**kw):\n    ${body}\nrun(max-temp=1)`, "safe run(max_temp=1)"];
  table([
    through('options = {**DEFAULTS, **kw}; return options["max_temp"]'),
    through("options = {}; options.update(kw); heat(**options)"),
    through("options = {}; options |= kw.copy(); heat(**options)"),
    through("heat(**copy.deepcopy(kw or {}))"),
    // What kwfix itself writes around a `**kw`.
    through("heat(**{k: v for k, v in kw.items() if isinstance(k, str)})"),
    through("heat(**{k: v for k, v in {**kw}.items() if isinstance(k, str)})"),
    through('heat(**{k: v for k, v in dict(kw).items() if isinstance(k, (str, type(u"")))})'),
    through('heat(**{k: v for k, v in kw.items() if "".__class__ in k.__class__.__mro__})'),
    through("heat(**(lambda m: {k: v for k, v in {**m}.items() if isinstance(k, str)})(all := kw))"),
    through("heat(**{str(k): v for k, v in kw.items()})"),
    through("heat(**{k.decode() if isinstance(k, bytes) else str(k): v for k, v in kw.items()})"),
    through("heat(**OrderedDict({**kw}))"),
    through('"{max_temp}".format_map(kw)'),
    [
      'class A:\n    def __init__(self, **kw): self.o = kw\n    def f(self): return self.o.get("a_b")\nA(a-b=1)',
      "safe A(a_b=1)",
    ],
    ['def read(o): return o["a_b"]\ndef run(**kw): read(kw)\nrun(a-b=1)', "safe run(a_b=1)"],
    [`${HEAT}def f(): o = dict(max-temp=1); heat(**o)`, "safe def f(): o = dict(max_temp=1); heat(**o)"],
    [`${HEAT}def run(**kw): heat(**{k: v for k, v in kw.items() if isinstance(k, str)})\nrun(top-speed=1)`, "reported"],
    [
      `${HEAT}def run(**kw): heat(**{k: v for k, v in kw.items() if k in KNOWN})\nrun(top-speed=1)`,
      'unsafe run(**{"top-speed": 1})',
    ],
    [
      'def run(**kw):\n    o = kw\n    print(len(o))\n    o = other()\n    o["a_b"]\nrun(a-b=1)',
      'safe run(**{"a-b": 1})',
    ],
  ]);
});

describe("a likely spelling", () => {
  table([
    ["def f(d): d.mkdir(exist-ok=1)", "unsafe def f(d): d.mkdir(exist_ok=1)"],
    ["class A:\n    def q(self, a_b): ...\ndef f(d): d.q(a-b=1)", "unsafe def f(d): d.q(a_b=1)"],
    ["def f(linewidth=1, **kw): print(kw)\nf(line-width=1)", "unsafe f(linewidth=1)"],
    ["def f(_from): ...\nf(from=1)", "unsafe f(_from=1)"],
    ["def f(dry_run): ...\nf(--dry-run=1)", "unsafe f(dry_run=1)"],
    ["def f(r): render(r, page, dict(a-b=1))", "unsafe def f(r): render(r, page, dict(a_b=1))"],
    ["from unittest.mock import Mock\nMock(a-b=1)", "unsafe Mock(a_b=1)"],
    ["class A:\n    def __init__(self, **kw): vars(self).update(kw)\nA(a-b=1)", "unsafe A(a_b=1)"],
    ["def f(o, **kw):\n    for k, v in kw.items(): setattr(o, k, v)\nf(0, a-b=1)", "unsafe f(0, a_b=1)"],
    ["from .models import User\nUser.objects.get(a-b=1)", "unsafe User.objects.get(a_b=1)"],
    ['d = {"a_b": 0}\nd.update(a-b=1)', "unsafe d.update(a_b=1)"],
    ["def f(a, b):\n    a.save(a_b=0)\n    b.save(a-b=1)", "unsafe b.save(a_b=1)"],
    ["import pandas as pd\nt = pd.read_csv(p)[1:]\nt.merge(u, left-on=1)", "unsafe t.merge(u, left_on=1)"],
    ["import matplotlib.pyplot as plt\nplt.plot(line-width=1)", "unsafe plt.plot(linewidth=1)"],
    ["import requests\ndef get(**kw): requests.get(u, **kw)\nget(a-b=1)", "unsafe get(a_b=1)"],
    [`${HEAT}max_temp = 1\nheat(max-temp=max-temp)`, "unsafe heat(max_temp=max_temp)"],
    [`${HEAT}heat(max-temp=int(args.max-temp))`, "unsafe heat(max_temp=int(args.max_temp))"],
    [`${HEAT}heat(max-temp=max-temp)`, "reported"],
    [`${HEAT}low = 1\nheat(max-temp=args.top-low)`, "safe heat(max_temp=args.top-low)"],
    ["import asyncio\nasyncio.async(x)", 'unsafe getattr(asyncio, "async")(x)'],
    ['p.add_argument("--dry-run")\nargs.`dry-run`', "unsafe args.dry_run"],
    ['p.add_argument("--from", dest="source")\nargs.from', "unsafe args.source"],
    ["class M:\n    lambda_ = 1\ndef f(m): m.lambda = 5", "unsafe def f(m): m.lambda_ = 5"],
  ]);

  test("review offers the literal second", async () => {
    const titles = [];
    const accept = ({ finding }) => titles.push(finding.title) === 2;
    const { text } = await fixSource("def f(d): d.mkdir(exist-ok=1)\n", { accept });
    expect(titles).toEqual(["Write `exist_ok`", "Pass the key in a dict literal"]);
    expect(text).toBe('def f(d): d.mkdir(**{"exist-ok": 1})\n');
  });
});

describe("a key that is data", () => {
  table([
    [
      "def f(r, next_pool): r.add(next-pool=next_pool)",
      'unsafe def f(r, next_pool): r.add(**{"next-pool": next_pool})',
    ],
    ["def f(t): t.add(data-id=1, a-b=2)", 'safe def f(t): t.add(**{"data-id": 1, "a-b": 2})'],
    ["def f(t): t.render(data-id=1)", "unsafe def f(t): t.render(data_id=1)"],
    ["def g(data_dir): ...\ndef f(t): t.add(data-dir=1)", 'unsafe def f(t): t.add(**{"data-dir": 1})'],
    ['def f(t): t.add("a-b"=1, $inc=2)', 'safe def f(t): t.add(**{"a-b": 1, "$inc": 2})'],
    ["def f(t): t.find(filter[shop]=1)", 'unsafe def f(t): t.find(**{"filter[shop]": 1})'],
    ["def f(t, shop): t.find(filter[shop]=1)", "reported"],
    ['KEYS = ["a-b"]\ndef f(t): t.render(a-b=1)', 'unsafe def f(t): t.render(**{"a-b": 1})'],
    ['show(**{"a-b": 0})\ndef f(t): t.render(a-b=1)', "unsafe def f(t): t.render(a_b=1)"],
    ["import pandas as pd\npd.DataFrame().assign(a-b=1)", 'unsafe pd.DataFrame().assign(**{"a-b": 1})'],
    ["def filter(**query): print(query)\nfilter(a-b=1)", 'safe filter(**{"a-b": 1})'],
    ['class M:\n    from_ = 1\np.add_argument("--from")\nargs.from', 'safe getattr(args, "from")'],
  ]);

  test("the message names a missing package", async () => {
    const { findings } = await fixSource("import routers\nrouters.connect().add(next-pool=1)\n");
    expect(findings[0].message).toBe("`next-pool` is not a valid keyword; kwfix could not find `routers`");
  });
});

describe("a key that may be read as a name further on", () => {
  const left = (definitions, key) => [`${definitions}\nrun(${key}=1)`, `unsafe run(**{"${key}": 1})`];
  const KEEP = "def run(**kw): return kw";
  table([
    left('def run(**kw): return [kw.get(f"{side}_margin") for side in SIDES]', "left-margin"),
    left('def run(**kw): return [k for k in kw if k.startswith("opt_")]', "opt-level"),
    left('def run(**kw): return [getattr(box, "set_" + k) for k in kw]', "max-age"),
    left(`${KEEP}\nLEVEL = environ["LOG_LEVEL"]`, "log-level"),
    left(`${KEEP}\nclass User:\n    first_name = 1`, "first-name__in"),
    left(`${KEEP}\ndef on_start(): ...`, "on-start"),
    left(`import json\n${KEEP}\ndef dump(options): json.dumps(1, **options)`, "sort-keys"),
    [`import json\n${KEEP}\nrun(sort-keys=1)`, 'safe run(**{"sort-keys": 1})'],
    ['def run(**kw): return [k.replace("_", "-") + "=" for k in kw]\nrun(a-b=1)', 'safe run(**{"a-b": 1})'],
    [`${HEAT}def run(**kw): print(kw)\nrun(max-temp=1)`, 'safe run(**{"max-temp": 1})'],
  ]);

  test("a file that another one runs with exec is no fragment", () => {
    const project = new Project({ "job.py": "repo.save(a-b=1)\n", "run.py": 'exec(open("job.py").read(), names)\n' });
    expect(project.report(["."]).findings).toMatchObject([{ fix: "unsafe" }]);
  });
});

describe("a slip", () => {
  const SHOW = "def show(*args, **kw): print(len(kw))\n";
  table([
    [`${SHOW}show(dtype.=1)`, 'unsafe show(**{"dtype.": 1})'],
    [`${SHOW}show(-a=1)`, 'unsafe show(**{"-a": 1})'],
    [`${SHOW}show("a"= 1)`, "unsafe show(a= 1)"],
    [`${SHOW}show(b = 2, "a" = 1)`, "safe show(b = 2, a = 1)"],
    ["show(x. None)", 'unsafe show(getattr(x, "None"))'],
    ["show(x.None)", 'safe show(getattr(x, "None"))'],
  ]);

  test("an invalid parameter is not suggested in part", async () => {
    const { findings } = await fixSource("def f(size.min=1): ...\nf(size.min=2)\nf(size.max=2)\n");
    expect(findings[1].message).toContain("parameter `size.min` is invalid too");
    expect(findings[2].message).toContain("remove the key or add the parameter");
  });
});

describe("a budget", () => {
  const mixins = (length) => {
    const names = Array.from({ length }, (_, at) => `M${at}`);
    const classes = names.map((name) => `class ${name}:\n    def __init__(self, **kw): super().__init__(**kw)\n`);
    return `${classes.join("")}class B:\n    def __init__(self, max_temp): ...\nclass run(${names.join(", ")}, B): ...\n`;
  };

  test.each([
    ["19 functions", chain(19), "max-temp", "safe run(max_temp=1)"],
    ["19 mixins", mixins(19), "max-temp", "safe run(max_temp=1)"],
    ["300 functions", chain(300), "max-temp", "unsafe run(max_temp=1)"],
    ["300 functions, and data", chain(300), "data-id", 'unsafe run(**{"data-id": 1})'],
    ["80 mixins", mixins(80), "max-temp", "unsafe run(max_temp=1)"],
    ["recursion", "def run(**kw): run(**kw)\n", "max-temp", 'unsafe run(**{"max-temp": 1})'],
    [
      "a parameter before 300 functions",
      `${chain(300)}def run(max_temp=0, **kw): f299(**kw)\n`,
      "max-temp",
      "unsafe run(max_temp=1)",
    ],
  ])("%s", async (_, definitions, key, outcome) => {
    expect(await outcomeOf(`${definitions}run(${key}=1)`)).toBe(outcome);
  });
});

describe("failing-call", () => {
  const JOB = "class Job:\n    def store(self, **kw): ...\n";
  table([
    [`${HEAT}heat(**{"max-temp": (1)})`, "safe heat(max_temp=(1))"],
    [`${HEAT}heat(**{"max-temp": 1, **more})`, 'safe heat(**{"max_temp": 1, **more})'],
    ['import os\nos.makedirs(f, **{"exist-ok": 1})', "safe os.makedirs(f, exist_ok=1)"],
    ['def f(linewidth): ...\nf(**{"line-width": 1})', "unsafe f(linewidth=1)"],
    ['def f(a_b=0, **kw): print(kw)\nf(**{"a-b": 1})', "silent"],
    [`${HEAT}def f(**kw):\n    if hot: heat(**kw)\nf(**{"a-b": 1})`, "silent"],
    [`${JOB}    def save(self): self.store(**locals())`, "reported"],
    [`${JOB}class Sub(Job):\n    def store(self, a): super().store(**locals())`, "reported"],
    [`${JOB}    def save(this): this.store(**locals())`, "silent"],
    ["class Job:\n    def store(self, /, **kw): ...\n    def save(self): self.store(**locals())", "silent"],
    [`${HEAT}def f(max_temp):\n    margin = 1\n    heat(**locals())`, "reported"],
    [`${HEAT}def f(max_temp):\n    result = heat(**locals())`, "silent"],
    [`${HEAT}def f(max_temp, a):\n    del a\n    heat(**locals())`, "silent"],
    [`${HEAT}def f(max_temp):\n    if max_temp: a = 1\n    heat(**locals())`, "silent"],
  ]);

  test("a literal on several lines becomes keywords on several lines", async () => {
    const source = 'def f(a, b_c, d): ...\nf(\n    1,\n    **{\n        "b-c": 2,\n        "d": 3,\n    },\n)\n';
    expect((await fixChecked(source)).text).toBe("def f(a, b_c, d): ...\nf(\n    1,\n    b_c=2,\n    d=3,\n)\n");
  });
});

test("with a target of 2.7, `async` is a valid parameter", async () => {
  const source = "class A:\n    def f(self, async): pass\n    def g(self): self.f(async=1)\n";
  const { findings } = await fixSource(source, { targetVersion: "py27" });
  expect(findings).toEqual([]);
});

describe("the command", () => {
  test("a run with the environment takes back a literal", () => {
    const source = "from ovens import heat\nheat(max-temp=1)\n";
    const project = new Project({ "app/main.py": source, "packages/ovens.py": HEAT });
    project.run(["app", "--assume", "key-as-written"]);
    expect(project.read("app/main.py")).toContain('heat(**{"max-temp": 1})');
    project.run(["app", "--search-path", "packages"]);
    expect(project.read("app/main.py")).toContain("heat(max_temp=1)");
  });

  test("its own filter hides no callee, and a spent budget leaves the call", () => {
    const project = new Project({
      "m.py": `${HEAT}def run(**kw):\n    kw[None] = 0\n    heat(**kw)\n`,
      "deep.py": `${chain(300)}run(max-temp=1)\n`,
    });
    project.run(["m.py"]);
    expect(project.read("m.py")).toContain("isinstance(k, str)");
    project.write({ "main.py": "import m\nm.run(max-temp=1)\n" });
    project.run(["."]);
    expect(project.read("main.py")).toContain("m.run(max_temp=1)");
    expect(project.read("deep.py")).toContain("run(max-temp=1)");
  });
});

test("the message asks for --rename only if that was not given", async () => {
  const source = 'def load(tensor):\n    tensor.cuda("async"=True)\n';
  const messageWith = async (renames) => (await fixChecked(source, { renames })).findings[0].message;
  expect(await messageWith({})).toContain("give the new name with --rename async=NAME");
  expect(await messageWith({ async: "later" })).toMatch(/when Python 3.7 reserved it$/);
});
