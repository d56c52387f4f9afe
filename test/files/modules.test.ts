import { describe, expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { Project } from "../support/command.js";

const HEAT = "def heat(max_temp=0): ...\n";
const ANY = "def heat(**options): ...\n";
const OTHER = "def heat(level=0): ...\n";
const SITE = "lib/python3.12/site-packages";
const CALL = "heat(max-temp=1)\n";
const FROM = `from oven import heat\n${CALL}`;
const SCRIPT = `from oven import heat\nif __name__ == "__main__":\n    ${CALL}`;

/** What becomes of the one call in each file that has one. */
function outcomes(project: Project, args: string[], options?) {
  const { findings, errors } = project.report(args, options);
  expect(errors).toEqual([]);
  const outcomeOf = ({ path, fix, calleeUnseen }) => {
    if (calleeUnseen) return "unseen";
    return fix !== "safe" ? fix : project.read(path).includes("max_temp=1") ? "renamed" : "literal";
  };
  return Object.fromEntries(findings.map((finding) => [finding.path, outcomeOf(finding)]));
}

/** Each case is a repository of its own, in which the first file has the call. */
const LAYOUTS = {
  "beside a script": ["renamed", { "bin/main.py": `from oven import heat\n${CALL}`, "bin/oven.py": HEAT }],
  "under src": ["renamed", { "tests/unit/main.py": `import oven.gas as g\ng.${CALL}`, "src/oven/gas.py": HEAT }],
  relative: [
    "renamed",
    {
      "a/b/main.py": `from .. import c\nc.${CALL}`,
      "a/__init__.py": "from . import c\n",
      "a/c/__init__.py": "from ..d import warm as heat\n",
      "a/d.py": "def warm(max_temp): ...\n",
    },
  ],
  "through stars": [
    "renamed",
    {
      "main.py": `from a import *\n${CALL}`,
      "a.py": "from b import *\nfrom c import *\n",
      "b.py": `from a import *\n${HEAT}`,
      "c.py": `__all__ = ["other"]\n${ANY}`,
    },
  ],
  "a stub's unpacked keys": [
    "renamed",
    {
      "main.py": `from oven import heat\n${CALL}`,
      "oven.pyi":
        "from typing import *\nclass Options(TypedDict):\n    max_temp: int\ndef heat(**options: Unpack[Options]): ...\n",
    },
  ],
  "a backported named tuple": [
    "renamed",
    { "main.py": `from typing_extensions import NamedTuple\nclass heat(NamedTuple):\n    max_temp: int\n${CALL}` },
  ],
  "a joined path": ["none", { "main.py": 'from pathlib import Path\n(Path(a) / b / "c").mkdir(max-temp=1)\n' }],
  "a star may hide a builtin": ["unseen", { "main.py": "from absent import *\nsorted(a, max-temp=1)\n" }],
  "inherited from a module with invalid keywords": [
    "renamed",
    {
      "main.py": `from a import B\nclass C(B):\n    def go(self):\n        self.${CALL}`,
      "a.py": "class B:\n    def heat(self, max_temp): show(a-b=1)  # kwfix: ignore\n",
    },
  ],
  "the project hides the library": [
    "literal",
    { "main.py": "from textwrap import fill\nfill(max-temp=1)\n", "textwrap.py": "def fill(**options): ...\n" },
  ],
  "a package's sibling does not": [
    "none",
    { "a/main.py": "from textwrap import fill\nfill(max-temp=1)\n", "a/__init__.py": "", "a/textwrap.py": "" },
  ],
  "nor does an installed package": [
    "none",
    { "main.py": "from textwrap import fill\nfill(max-temp=1)\n", [`.venv/${SITE}/textwrap.py`]: "" },
  ],
  "the project hides a package": [
    "none",
    { "main.py": `from oven import heat\n${CALL}`, "oven.py": OTHER, [`.venv/${SITE}/oven.py`]: HEAT },
  ],
  "a stub first": [
    "renamed",
    {
      "main.py": `import oven\noven.make().${CALL}`,
      [`venv/${SITE}/oven/__init__.py`]: "",
      [`venv/${SITE}/oven/__init__.pyi`]: "class A:\n    def heat(self, max_temp: int): ...\ndef make() -> A: ...\n",
    },
  ],
  "an editable install on Windows": [
    "renamed",
    {
      "main.py": `from oven import heat\n${CALL}`,
      ".venv/Lib/site-packages/oven.pth": "import hook\n../../../libs\n",
      "libs/oven.py": HEAT,
    },
  ],
  "a path file with a BOM": [
    "renamed",
    { "main.py": FROM, [`.venv/${SITE}/oven.pth`]: "\ufeff../../../../libs\r\n", "libs/oven.py": HEAT },
  ],
  "an environment of any name and its version": [
    "renamed",
    {
      "app/main.py": FROM,
      "py 3.9/pyvenv.cfg": "include-system-site-packages = false\r\nversion_info = 3.9.1.final.0\r\n",
      "py 3.9/lib/python3.9/site-packages/oven.py": HEAT,
      "py 3.9/lib/python3.10/site-packages/oven.py": OTHER,
      "py 3.9/lib/python3.8/site-packages/oven.py": OTHER,
    },
  ],
  "package-dir in pyproject": [
    "renamed",
    {
      "tests/main.py": `from corp.oven.gas import heat\n${CALL}`,
      "pyproject.toml": '[project]\n[tool.setuptools.package-dir]\n"corp.oven" = "lib/stove"\n',
      "lib/stove/__init__.py": "",
      "lib/stove/gas.py": "from .core import heat\n",
      "lib/stove/core.py": HEAT,
    },
  ],
  "where packages are found": [
    "renamed",
    {
      "tests/main.py": FROM,
      "pyproject.toml": '[project]\n[tool.setuptools.packages.find]\nwhere = ["lib"]\n',
      "lib/oven.py": HEAT,
    },
  ],
  "package_dir in setup-cfg": [
    "renamed",
    { "tests/main.py": FROM, "setup.cfg": "[options]\npackage_dir =\n    = lib\n", "lib/oven.py": HEAT },
  ],
  "package_dir in setup-py": [
    "renamed",
    { "tests/main.py": FROM, "setup.py": "setup(package_dir={'oven': 'lib/'})\n", "lib/__init__.py": HEAT },
  ],
  "a script beside an init": ["renamed", { "a/main.py": SCRIPT, "a/__init__.py": "", "a/oven.py": HEAT }],
  "a module beside an init": ["unseen", { "a/main.py": FROM, "a/__init__.py": "", "a/oven.py": OTHER }],
  "a script is not its own import": [
    "unseen",
    { "a/oven.py": SCRIPT + OTHER.replace("heat", "a"), "a/__init__.py": "" },
  ],
  "a script's sibling hides no package": [
    "renamed",
    { "a/main.py": SCRIPT, "a/__init__.py": "", "a/oven.py": OTHER, [`.venv/${SITE}/oven.py`]: HEAT },
  ],
  "tests beside their package": [
    "renamed",
    { "backend/tests/unit/main.py": `from app.oven import heat\n${CALL}`, "backend/app/oven.py": HEAT },
  ],
  "a folder on the way hides no library": [
    "none",
    { "a/tests/main.py": "from textwrap import fill\nfill(max-temp=1)\n", "a/textwrap.py": "def fill(**k): ...\n" },
  ],
  "relative imports mean a package": [
    "none",
    {
      "a/main.py": "from textwrap import fill\nfill(max-temp=1)\n",
      "a/views.py": "from . import main\n",
      "a/textwrap.py": "def fill(**options): ...\n",
    },
  ],
  "but not as a fallback or in a string": [
    "renamed",
    { "a/main.py": FROM, "a/oven.py": `"""\nfrom . import a\n"""\ntry:\n  from . import b\nexcept: import b\n${HEAT}` },
  ],
  compiled: ["unseen", { "main.py": `from oven import heat\n${CALL}`, "oven.abi3.so": "", "src/oven.py": OTHER }],
  broken: ["unseen", { "main.py": `from oven import heat\n${CALL}`, "oven.py": `${HEAT}def )\n` }],
  huge: ["unsafe", { "main.py": `from oven import heat\n${CALL}`, "oven.py": HEAT + "#\n".repeat(600_000) }],
  circular: [
    "unseen",
    { "main.py": `from a import heat\n${CALL}`, "a.py": "from b import heat\n", "b.py": "from a import heat\n" },
  ],
  "handed round in a circle": [
    "unseen",
    { "main.py": `from a import heat\n${CALL}`, "a.py": "def heat(**k):\n    heat(**k)\n    heat(**k)\n" },
  ],
} as const;

test("modules are found in Python's order, and one that cannot be read is unknown", () => {
  const project = new Project();
  const expected = {};
  for (const [name, [outcome, files]] of Object.entries(LAYOUTS)) {
    for (const [path, text] of Object.entries({ ...files, ".git/HEAD": "" }))
      project.write({ [`${name}/${path}`]: text });
    expected[`${name}/${Object.keys(files)[0]}`] = outcome;
  }
  expect(outcomes(project, Object.keys(expected))).toEqual(expected);
});

describe("installed packages", () => {
  const source = `from oven import heat\n${CALL}`;
  const files = { "app/main.py": source, "app/.git/HEAD": "", "libs/oven.py": HEAT, [`env/${SITE}/oven.py`]: HEAT };

  test.each([
    ["a search path", ["--search-path", "app", "--search-path", "libs"], {}],
    ["an environment as a search path", ["--search-path", "env"], {}],
    ["VIRTUAL_ENV", [], { VIRTUAL_ENV: "env", CONDA_PREFIX: "app" }],
    ["CONDA_PREFIX", [], { VIRTUAL_ENV: "", CONDA_PREFIX: "env" }],
    ["PYTHONPATH", [], { PYTHONPATH: "absent::libs" }],
  ])("are found through %s", (_, flags, env) => {
    expect(outcomes(new Project(files), ["app", ...flags], { env })).toEqual({ "app/main.py": "renamed" });
  });

  test("are found through an editable finder, and in the system if the environment includes it", () => {
    const project = new Project({ "stove/gas.py": HEAT, "usr/lib/python3/dist-packages/oven.py": HEAT });
    const finder = (head) => ({
      [`.venv/${SITE}/__editable___oven_1_0_finder.py`]: `import sys\n${head} = {'oven': '${project.path("stove/gas")}'}\n`,
    });
    const venv = (includes, home = "usr/bin") => ({
      ".venv/pyvenv.cfg": `home = ${project.path(home)}\ninclude-system-site-packages = ${includes}\nversion = 3.12.1\n`,
      [`.venv/${SITE}/other.py`]: "",
    });
    project.write({ "debian/local/lib/python3.12/dist-packages/oven.py": HEAT });
    const cases = {
      old: finder("MAPPING"),
      typed: finder("MAPPING: dict[str, str]"),
      system: venv(true),
      local: venv(true, "debian/bin"),
      overlay: {
        ".venv/pyvenv.cfg": `include-system-site-packages = false\nextends-environment = ${project.path("usr")}\n`,
      },
      isolated: venv(false),
    };
    for (const [name, files] of Object.entries(cases)) {
      for (const [path, text] of Object.entries({ ...files, "main.py": source }))
        project.write({ [`${name}/${path}`]: text });
    }
    expect(outcomes(project, Object.keys(cases))).toEqual({
      ...Object.fromEntries(Object.keys(cases).map((name) => [`${name}/main.py`, "renamed"])),
      "isolated/main.py": "unseen",
    });
  });

  test("are found through search-paths, also for stdin", () => {
    const project = new Project({ ...files, "app/pyproject.toml": '[tool.kwfix]\nsearch-paths = ["../libs"]\n' });
    const { stdout } = project.run(["-", "--stdin-filename", "app/new.py"], { input: source });
    expect(stdout).toContain("heat(max_temp=1)");
  });

  test("are asked for in the summary, and a wrong folder is an error", () => {
    const project = new Project(files);
    expect(project.run(["app", "--check"]).stderr).toMatch(
      /1 call whose callee kwfix could not find: .* --search-path/,
    );
    expect(project.run(["app", "--search-path", "libs/oven.py"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--search-path: "libs/oven.py" is not a folder'),
    });
  });
});

test("a module says the same before and after it is repaired", () => {
  const oven = `from dataclasses import dataclass
def warm(max_temp, fan_speed): ...
def heat(**options):
    warm(fan-speed=1, **options)
@dataclass(kw-only=True)
class Limits:
    max_temp: int
`;
  const main = "import oven\noven.heat(max-temp=1)\noven.heat(fan-speed=1)\noven.Limits(1, max-temp=1)\n";
  const project = new Project({ "oven.py": oven, "main.py": main });
  const before = project.report(["main.py", "--check"]).findings;
  expect(project.report(["oven.py"]).summary.fixed).toBe(2);
  expect(project.report(["main.py", "--check"]).findings).toEqual(before);
  expect(before.map(({ fix }) => fix)).toEqual(["safe", "none", "safe"]);
});

test("a module says the same before and after its attributes are repaired", () => {
  const project = new Project({
    "main.py": `from mail import SENDER, heat\nSENDER.format(**locals())\n${CALL}`,
    "mail.py": `class Mail:
    from_ = "{a}"
    def import_(self, max_temp): ...
SENDER = Mail().from
def heat(**options): Mail().import(**options)
`,
  });
  const before = project.report(["main.py", "--check"]).findings;
  expect(project.report(["mail.py"]).summary.fixed).toBe(2);
  expect(project.report(["main.py", "--check"]).findings).toEqual(before);
  expect(outcomes(project, ["main.py", "--select", "invalid-keywords"])).toEqual({ "main.py": "renamed" });
});

test("a class that is its own ancestor through imports is unknown", () => {
  const project = new Project({
    "main.py": `from a import heat\n${CALL}`,
    "a.py": "from b import Base\nclass heat(Base): ...\n",
    "b.py": "from a import heat\nclass Base(heat): ...\n",
  });
  expect(outcomes(project, ["main.py"])).toEqual({ "main.py": "unseen" });
});

test("templates are followed into other modules", () => {
  const templates = ["PLAIN", "texts.footer()", "SAFE", "NUMBERED", '("a" + NUMBERED)', "CHANGED", "dedent('a')"];
  const project = new Project({
    "main.py": `import texts\nfrom texts import *\nfrom textwrap import dedent\n${templates.map((it) => `${it}.format(**locals())\n`).join("")}`,
    "textwrap.py": "def dedent(text): return other(text)\n",
    "texts.py": `class Safe(str): ...
PLAIN = CHANGED = "{a}"
SAFE, NUMBERED = Safe("{a}"), "{0}"
def footer(): return "a" + PLAIN
def change(value):
    global CHANGED
    CHANGED = value
`,
  });
  const fixes = project.report(["main.py", "--check"]).findings.map(({ fix }) => fix);
  expect(fixes).toEqual(["safe", "safe", "none", "none", "none", "unsafe", "unsafe"]);
});

test("the library takes a resolver, and reads only what a finding depends on", async () => {
  const read: string[] = [];
  const resolveModule = (name) =>
    ["oven", "other"].includes(name) ? { id: name, read: () => (read.push(name), HEAT) } : undefined;
  const source = `import json, other, oven\nother.heat(**{"a": 1})\noven.${CALL}json.dumps(1, sort-keys=1)\n`;
  expect((await fixSource(source, { resolveModule })).text).toContain("heat(max_temp=1)\njson.dumps(1, sort_keys=1)");
  expect(read).toEqual(["oven"]);
  expect((await fixSource(source)).text).toContain("heat(max-temp=1)\njson.dumps(1, sort_keys=1)");
});

test("a parameter of any version is possible, and for Python 2 any keyword", async () => {
  const fixOf = async (source, targetVersion?) => (await fixSource(source, { targetVersion })).findings[0].fix;
  expect(await fixOf('import asyncio\nasyncio.sleep(1, "loop"=a)\n')).toBe("safe");
  expect(await fixOf('sorted(a, "cmp"=b)\n')).toBe("none");
  expect(await fixOf('sorted(a, "cmp"=b)\n', "py27")).toBe("safe");
});
