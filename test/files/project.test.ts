import { mkdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readSpecifier } from "../../src/python/versions/specifiers.js";
import { NEW, OLD, Project } from "../support/command.js";

const CODE = `${OLD}\n`;
const declaring = (specifier: string) => `[project]\nname = "p"\nrequires-python = "${specifier}"\n`;
const header = (specifier: string) => `# /// script\n# requires-python = "${specifier}"\n# ///\n`;

type Cases = Record<string, Record<string, string>>;

/** Puts each case in a folder with a `src/a.py`, and gives the finding of each. One run does them all. */
function findingsOf(cases: Cases, rootFiles = {}, args: string[] = []) {
  const project = new Project(rootFiles);
  for (const [folder, files] of Object.entries(cases)) {
    for (const [name, text] of Object.entries({ "src/a.py": CODE, ...files }))
      project.write({ [`${folder}/${name}`]: text });
  }
  const { findings, errors } = project.report(["--check", ".", ...args]);
  expect(errors).toEqual([]);
  return Object.keys(cases).map((folder) => ({
    folder,
    ...findings.find(({ path }) => path.startsWith(`${folder}/`)),
  }));
}

function expectAll(fix: string, cases: Cases, rootFiles = {}, args: string[] = []) {
  expect(findingsOf(cases, rootFiles, args)).toMatchObject(Object.keys(cases).map((folder) => ({ folder, fix })));
}

describe("a declared version", () => {
  const TWO = {
    standard: { "pyproject.toml": declaring(">=2.7, !=3.0.*") },
    poetry: { "pyproject.toml": '[tool.poetry.dependencies]\npython = "~2.7 || ^3.5"\n' },
    cfg: { "setup.cfg": "\ufeff[options]\r\npython_requires =\r\n  # Still needed.\r\n  >=2.6,\r\n  !=3.0.*\r\n" },
    pbr: { "setup.cfg": "[metadata]\npython-requires: '>=2.7'\n" },
    keyword: { "setup.py": "print 'building'\nsetup(python_requires=('>=2.7, '\n  '!=3.0.*'))\n" },
    variable: { "setup.py": "OLDEST = '>=2.7'\nsetup(python_requires=OLDEST)\n" },
    key: { "setup.py": "setup(**{'python_requires': ', '.join(['>=2.7', '!=3.0.*'])})\n" },
    choice: { "setup.py": "if a:\n  kw['python_requires'] = '>=3.6'\nelse:\n  kw['python_requires'] = '>=2.7'\n" },
    star: { "setup.py": "setup(python_requires='>=2.7, !=3.0*, !=3.1*')\n" },
    x: { "pyproject.toml": '[tool.poetry.dependencies]\npython = "2.7.x"\n' },
    script: { "src/a.py": `${header("==2.7.*")}${CODE}` },
    black: { "pyproject.toml": '[project]\nname = "p"\n[tool.black]\ntarget_version = ["py36", "PY27"]\n' },
    "past-a-broken-file": { "pyproject.toml": "[project\n", "setup.cfg": "[options]\npython_requires = >=2.7\n" },
    "past-a-bad-value": { "pyproject.toml": declaring("new"), "setup.py": "setup(python_requires='>=2.7')\n" },
    "past-what-is-no-project": {
      "pyproject.toml": declaring(">=2.7"),
      "src/pyproject.toml": "[tool.black]\n",
      "src/setup.py": "setup(name='part')\n",
      "src/__init__.py": "",
    },
  };

  it("of 2.7 withholds what needs Python 3, in the nearest project", () => {
    expectAll("none", TWO, { "pyproject.toml": declaring(">=3.9") }, ["--unsafe-fixes"]);
  });

  it("gives way to the key, and that to the flag", () => {
    const keyed = (target: string) => ({
      "pyproject.toml": `${declaring(">=2.7")}[tool.kwfix]\ntarget-version = "${target}"\n`,
    });
    expectAll("safe", { keyed: keyed("py310"), dotted: keyed("3.10") });
    expectAll("safe", { ...TWO, keyed: keyed("py27") }, {}, ["--target-version", "3.5"]);
  });

  it("of 3 outweighs every sign", () => {
    const files = { "tox.ini": "[tox]\nenvlist = py27\n", "src/a.py": `import six\n${CODE}` };
    expectAll("safe", { p: { ...files, "setup.py": "setup(python_requires='>=3.8')\n" } });
  });

  it("may come from a script's header, or from ruff or black where nothing else gives one", () => {
    const signed = { "src/a.py": `import six\n${CODE}` };
    const old = { "pyproject.toml": declaring(">=2.7") };
    const ruff = 'target-version = "py39"\n';
    expectAll("safe", {
      header: { ...old, "src/a.py": `#!/usr/bin/env -S uv run\n${header(">=3.12")}import six\n${CODE}` },
      windows: { ...old, "src/a.py": `\ufeff${header(">=3.12")}${CODE}`.replaceAll("\n", "\r\n") },
      closing: {
        ...old,
        "src/a.py": `# /// script\n# a = """\n# ///\n#\n# """\n# requires-python = ">=3.9"\n# ///\n# More.\n${CODE}`,
      },
      ruff: { ...signed, "pyproject.toml": `[tool.ruff]\n${ruff}` },
      own: { ...signed, ".ruff.toml": ruff },
      black: { ...signed, "pyproject.toml": '[tool.black]\ntarget-version = ["py310", "py38"]\n' },
    });
    expectAll("none", {
      declared: { ...old, "ruff.toml": ruff, "src/ruff.toml": ruff },
      string: { ...old, "src/a.py": `SCRIPT = """\n${header(">=3.12")}"""\n${CODE}` },
      unclosed: { ...old, "src/a.py": `# /// script\n# requires-python = ">=3.9"\n\n# ///\n${CODE}` },
      broken: { ...old, "src/a.py": `# /// script\n# requires-python = >=3.9\n# ///\n${CODE}` },
    });
    expectAll("unsafe", { tested: { "ruff.toml": 'target-version = "py37"\n', "tox.ini": "[tox]\nenvlist = py27\n" } });
  });

  it("in a script's header decides what a comprehension sees", () => {
    const code = 'def f(a, xs):\n    return ["{a}{x}".format_map(locals()) for x in xs]\n';
    const project = new Project({ "new.py": header(">=3.12") + code, "old.py": header(">=3.8") + code });
    expect(project.flagged(["."])).toEqual(["old.py"]);
  });

  it.each([
    ["setup.py", "setup(python_requires='>=2.7'\n"],
    ["setup.py", "setup(python_requires='>=2.7' if old else '>=3.8')\n"],
    ["setup.py", `setup(python_requires='>=2.7')\n${"#".repeat(2 ** 20)}`],
    ["setup.cfg", Buffer.from("\ufeff[options]\npython_requires = >=2.7\n", "utf16le")],
    ["setup.cfg", "[options\npython_requires = >=2.7\n"],
    ["pyproject.toml", '[project\nrequires-python = ">=2.7"\n'],
    ["pyproject.toml", declaring("=>2.7")],
  ])("that cannot be read from %s lets a fix for Python 3 wait (%#)", (name, content) => {
    const project = new Project({ [name]: content, "a.py": CODE });
    expect(project.run(["a.py", "--isolated"]).stdout).toContain(`cannot be read from ${name}`);
    expect(project.read("a.py")).toBe(CODE);
    project.run(["a.py", "--isolated", "--target-version", "3.9"]);
    expect(project.read("a.py")).not.toBe(CODE);
  });

  it("is not taken from what is not code, or another project's", () => {
    const cases = {
      comment: { "setup.py": "# python_requires='>=2.7'\nsetup(a=\"python_requires='>=2.7'\")\n" },
      any: { "pyproject.toml": '[tool.poetry.dependencies]\npython = "*"\n' },
      module: { "setup.py": "setup()\n", "src/__init__.py": "", "src/setup.py": "x = (\n" },
      types: { "pyproject.toml": "[project]\nrequires-python = 2.7\nclassifiers = 1\n[tool]\npoetry = 1\n" },
      pins: {
        "setup.py": "setup()\n",
        ".python-version": "3.12.2 # not 2.7\nanaconda3-2022.10\n2020-app\n",
        Pipfile: "[requires]\npython_version = 2.7\n",
        "environment.yml": "dependencies: [python=3.12, python-dateutil=2.7, {pip: [python==2.7]}]\n",
        "environment.yaml": "dependencies: [python=2.7\n",
        "tox.toml": 'env = 1\nenv_list = ["3.12", "django-2.2"]\n',
      },
      checkout: { ".git": "gitdir: elsewhere\n" },
      tox: { "setup.py": "setup()\n", "tox.ini": "[tox]\nenvlist = py3{9,12}-django-2.2,pypy3,py2exe\n# py27\n" },
    };
    expectAll("safe", cases, { "pyproject.toml": declaring(">=2.7") });
  });

  it("counts for stdin and from a subfolder, past a pipe and a folder of a metadata file's name", () => {
    const project = new Project({ "pyproject.toml": declaring(">=2.7"), "src/a.py": CODE });
    mkdirSync(project.path("src/setup.cfg"));
    project.exec("mkfifo", ["src/tox.ini"]);
    expect(project.run(["-"], { cwd: "src", input: CODE })).toMatchObject({ status: 0, stdout: CODE });
  });

  it("below 3.6 gets no f-string", () => {
    const project = new Project({ "pyproject.toml": declaring(">=3.5"), "a.py": `a = 1\n${CODE}` });
    project.run([".", "--extend-select", "f-string"]);
    expect(project.read("a.py")).toBe(`a = 1\n${NEW}\n`);
  });
});

it.each([
  [">=3.8,<3.12", [3, 8], [3, 11]],
  [">= 3.6.*", [3, 6], undefined],
  [">2.7", [2, 7], undefined],
  [">=2.7,!=2.7.*,!=3.0.*,!=3.1.*,!=3.2.*,!=3.3.*", [3, 4], undefined],
  ["~=3.10", [3, 10], undefined],
  ["~=3.10.2", [3, 10], [3, 10]],
  ["==3.9.*", [3, 9], [3, 9]],
  [">=3.13.0rc1 <4", [3, 13], undefined],
  ["^2.7", [2, 7], [2, 7]],
  ["<3", [2, 7], [2, 7]],
  [">=3", [3, 5], undefined],
  ["<=3.11", undefined, [3, 11]],
  [">=2.7,!=2.7*,!=3.0*,!=3.1*,!=3.2*", [3, 3], undefined],
  ["3.10.x", [3, 10], [3, 10]],
  ["2.X || 3.*.*", [2, 7], undefined],
  ["*", undefined, undefined],
  [">=3.8 or so", undefined, undefined],
  [">=4", undefined, undefined],
])("the specifier %j admits %j to %j", (specifier, oldest, newest) => {
  expect(readSpecifier(specifier)).toEqual({ oldest, newest });
});

it("makes a fix unsafe for a sign outside the code, and names the sign", () => {
  const classifier = "Programming Language :: Python ::";
  const notebook = (metadata: object) => ({
    "src/a.py": "",
    "a.ipynb": JSON.stringify({ metadata, cells: [{ cell_type: "code", source: CODE }] }),
  });
  const cases: [Record<string, string>, string][] = [
    [{ "pyproject.toml": `[project]\nclassifiers = ["${classifier} 2.7"]\n` }, "2.7` in pyproject.toml"],
    [{ "setup.cfg": `[metadata]\nclassifiers =\n  ${classifier} 2\n  ${classifier} 3\n` }, ":: 2` in setup.cfg"],
    [{ "setup.py": `setup(classifiers="""\n${classifier} 2.6\n""".splitlines())\n` }, "2.6` in setup.py"],
    [{ "setup.py": `C = ["${classifier} %s" % v for v in "2.7 3.4".split()]\n` }, "2.7` in setup.py"],
    [{ "tox.ini": "[tox]\nenvlist =\n  lint\n  py{38, 27}-unit\n" }, "`py27` in tox.ini"],
    [{ "tox.ini": "[testenv:pypy2]\n" }, "`pypy2` in tox.ini"],
    [{ "tox.ini": "[testenv:lint]\nbasepython =\n  old: /usr/bin/python2.7\n" }, "`python2.7` in tox.ini"],
    [{ "tox.toml": 'env_list = [{ product = [["py27", "py38"], ["unit"]] }]\n' }, "`py27` in tox.toml"],
    [{ "tox.toml": '[env.lint]\nbase_python = ["python2"]\n' }, "`python2` in tox.toml"],
    [{ "pyproject.toml": '[tool.tox.env."2.7"]\n' }, "`2.7` in pyproject.toml"],
    [{ "pyproject.toml": '[tool.tox]\nlegacy_tox_ini = """\n[tox]\nenvlist = py27\n"""\n' }, "`py27` in pyproject"],
    [{ ".python-version": "3.12.1\r\n2.7.18/envs/app\r\n" }, "`2.7` in .python-version"],
    [{ ".python-version": "\ufeffpypy2.7-7.3.1" }, "`2.7` in .python-version"],
    [{ Pipfile: '[requires]\npython_full_version = "2.7.18"\n' }, "`2.7.18` in Pipfile"],
    [{ "environment.yml": "dependencies:\n- numpy\n- conda-forge::python=2.7.18=h02575d3_0\n" }, "environment.yml"],
    [{ "environment.yaml": 'dependencies: ["python >=2.7, <3"] # Old.\n' }, "`>=2.7, <3` in environment.yaml"],
    [notebook({ kernelspec: { name: "python2" } }), "kernel"],
    [notebook({ language_info: { name: "python", version: "2.7.18" } }), "kernel"],
    [{ "src/a.py": `#!/usr/bin/python2\n${CODE}` }, "shebang"],
  ];
  expect(findingsOf(Object.fromEntries(cases.map(([files], index) => [`p${index}`, files])))).toMatchObject(
    cases.map(([, sign]) => ({ fix: "unsafe", needsPython3: true, message: expect.stringContaining(sign) })),
  );
});

it("reports what only Python 2 compiles", () => {
  expectAll("none", {
    lambda: { "src/a.py": `f = lambda (k, v): k\n${CODE}` },
    comprehension: { "src/a.py": `[n for n in 1, 2]\n${CODE}` },
    handler: { "src/a.py": `try: pass\nexcept E as (a, b): pass\n${CODE}` },
  });
});

it("takes a file for Python 2 if 2.7 compiles it and the target does not", () => {
  const code = (text: string) => ({ "src/a.py": `${text}\n${CODE}` });
  const handler = "try: pass\nexcept IOError, problem: pass";
  expectAll("none", { handler: code(handler), path: code('p = "C:\\Users"') }, {}, ["--target-version", "py39"]);
});

it("takes `async` for a name under a target of 2.7", () => {
  const project = new Project({ "a.py": "class Task:\n    def delay(self, async):\n        return async\n" });
  expect(project.flagged([".", "--target-version", "2.7"])).toEqual([]);
  expect(project.flagged([".", "--target-version", "3.9"])).toContain("a.py");
});

describe("the summary", () => {
  const FILES = {
    "old/setup.py": "setup(python_requires='>=2.7')\n",
    "old/a.py": CODE,
    "new/pyproject.toml": '[tool.kwfix]\ntarget-version = "py311"\n',
    "new/a.py": CODE,
    "loose/a.py": `import six\n${CODE}`,
  };

  it("counts the fixes that a target releases", () => {
    const project = new Project(FILES);
    expect(project.run(["."]).stderr).toMatch(/^2 fixes wait because .* --target-version .* releases them\.$/m);
    const { stderr } = project.run([".", "--target-version", "py36"]);
    expect(stderr).toContain("fixed 2 findings");
    expect(stderr).not.toContain("--target-version");
  });

  it("says under --verbose where each version came from", () => {
    const project = new Project({ ...FILES, "old/clean.py": "", "old/tool.py": header(">=3.12") + CODE });
    const { stderr } = project.run(["--check", "-v", "."]);
    expect(stderr).toContain("Target: Python 2.7 (py27), from python_requires in old/setup.py.");
    expect(stderr).toContain("Target: Python 3.11 (py311), from target-version in new/pyproject.toml.");
    expect(stderr).toContain("Target: Python 3.12 (py312), from requires-python in a script's metadata.");
    expect(stderr).toContain("No target version is given or declared");
    expect(project.run(["-v", "old/clean.py", "--target-version=py38"]).stderr).toContain(
      "3.8 (py38), from --target-version.",
    );
  });
});

it("refuses an unknown version, and names the flag or the key", () => {
  const project = new Project({ "pyproject.toml": "[tool.kwfix]\ntarget-version = 3.4\n", "a.py": CODE });
  expect(project.run(["."])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('key "target-version": unknown version "3.4"; choose from py27, py35'),
  });
  expect(project.run(["--target-version", "py34", "."])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--target-version: unknown version "py34"'),
  });
  expect(project.read("a.py")).toBe(CODE);
});

it("gives each repository of a batch its own version, and none from above it", () => {
  const project = new Project({
    "pyproject.toml": declaring(">=2.7"),
    "old/setup.cfg": "[options]\npython_requires = >=2.7\n",
    "old/a.py": CODE,
    "plain/a.py": CODE,
  });
  const batch = (...args: string[]) => project.run(["batch", "old", "plain", "--diff", "--out", "out", ...args]);
  const { stdout, stderr } = batch("-v");
  expect(stdout.match(/^# .*/gm)).toEqual(["# plain"]);
  expect(stderr).toContain("old: Target: Python 2.7 (py27), from python_requires in setup.cfg.");
  expect(stderr).toContain("1 fix waits because");
  expect(batch("--resume").stderr).toContain("1 fix waits because");
  expect(batch("--resume", "--target-version", "py38")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--target-version"),
  });
});
