import { createHash } from "node:crypto";
import { symlinkSync } from "node:fs";
import { delimiter } from "node:path";
import { describe, expect, test } from "vitest";
import { Project } from "../support/command.js";

const HEAT = "def heat(max_temp=0): ...\n";
const OTHER = "def heat(level=0): ...\n";
const SITE = "lib/python3.12/site-packages";
const FROM = "from oven import heat\nheat(max-temp=1)\n";
const FROM_CORP = FROM.replace("oven", "corp.oven");
const PKGUTIL = '__path__ = __import__("pkgutil").extend_path(__path__, __name__)\n';
const VENV = "include-system-site-packages = false\nversion = 3.12.1\n";
const WORKSPACE = '[tool.uv.workspace]\nmembers = ["packages/*"]\nexclude = ["packages/old"]\n';

/** The files whose call gets the parameter of `HEAT`. No environment is active, and PATH has no Python. */
function found(project: Project, paths: string[], env = {}) {
  const { errors } = project.report(paths, { env: { VIRTUAL_ENV: "", PATH: "", ...env } });
  expect(errors).toEqual([]);
  return paths.filter((path) => project.read(path).includes("max_temp=1"));
}

/** Each layout is a repository of its own, in which the first file has the call. */
function layOut(layouts: Record<string, Record<string, string>>) {
  const project = new Project();
  for (const [name, files] of Object.entries(layouts)) {
    for (const [path, text] of Object.entries({ ...files, ".git/HEAD": "" }))
      project.write({ [`${name}/${path}`]: text });
  }
  return { project, paths: Object.entries(layouts).map(([name, files]) => `${name}/${Object.keys(files)[0]}`) };
}

const inLib = (name: string, settings: string) => ({
  "tests/main.py": FROM,
  "lib/oven/__init__.py": HEAT,
  // An older release of the project is installed.
  [`.venv/${SITE}/oven.py`]: OTHER,
  [name]: settings,
});
const member = (name: string, files: Record<string, string>) =>
  Object.fromEntries(
    Object.entries({ ...files, "pyproject.toml": "[project]\n" }).map(([path, text]) => [
      `packages/${name}/${path}`,
      text,
    ]),
  );
const workspace = (...members: object[]) => Object.assign({}, ...members, { "pyproject.toml": WORKSPACE });
const APP = member("app", { "src/app/main.py": FROM });

test("a callee is found where the project's tools have it", () => {
  const { project, paths } = layOut({
    poetry: inLib("pyproject.toml", '[tool.poetry]\npackages = [{ include = "oven", from = "lib" }]\n'),
    hatch: inLib("pyproject.toml", '[tool.hatch.build.targets.wheel]\npackages = ["lib/oven"]\n'),
    "hatch's sources": inLib("hatch.toml", '[build]\nsources = ["lib"]\n'),
    pdm: inLib("pyproject.toml", '[tool.pdm.build]\npackage-dir = "lib"\n'),
    "pytest in pyproject": inLib("pyproject.toml", '[tool.pytest.ini_options]\npythonpath = "absent lib"\n'),
    "pytest's own table": inLib("pyproject.toml", '\ufeff[tool.pytest]\r\npythonpath = ["lib"]\r\n'),
    "pytest in toml": inLib("pytest.toml", '[pytest]\npythonpath = ["lib"]\n'),
    "pytest in ini": inLib("pytest.ini", "[pytest]\npythonpath =\n    absent\n    lib\n"),
    "pytest in cfg": inLib("setup.cfg", '[tool:pytest]\npythonpath = "a b" "lib"\n'),
    "a script beside pytest": { "bin/main.py": FROM, "lib/oven.py": HEAT, "tox.ini": "[pytest]\npythonpath = lib\n" },
    "a member": workspace(
      APP,
      member("stove", { "src/oven/__init__.py": HEAT }),
      member("old", { "src/oven.py": OTHER }),
    ),
    "a flat member": workspace({ "bin/main.py": FROM }, member("stove", { "oven/__init__.py": HEAT })),
    "a member of one file": workspace(APP, member("oven", { "oven.py": HEAT })),
    "members in a namespace": workspace(
      member("app", { "tests/main.py": FROM_CORP, "src/corp/__init__.py": PKGUTIL }),
      member("stove", { "src/corp/__init__.py": PKGUTIL, "src/corp/oven.py": HEAT }),
    ),
    conda: { "main.py": FROM, "env/conda-meta/history": "", [`env/${SITE}/oven.py`]: HEAT },
    "an exact editable": {
      "main.py": FROM,
      "stove/oven/__init__.py": "from .gas import heat\n",
      "stove/oven/gas.py": HEAT,
    },
    pkgutil: {
      "main.py": FROM_CORP,
      "corp/__init__.py": PKGUTIL,
      [`.venv/${SITE}/corp/__init__.py`]: PKGUTIL,
      [`.venv/${SITE}/corp/oven.py`]: HEAT,
    },
  });
  project.write({
    [`an exact editable/.venv/${SITE}/_editable_impl_stove.py`]: `from editables.redirector import RedirectingFinder as F
F.install()
F.map_module('oven', '${project.path("an exact editable/stove/oven/__init__.py")}')`,
  });
  expect(found(project, paths)).toEqual(paths);
});

test("a namesake that Python would not import is not taken for it", () => {
  const { project, paths } = layOut({
    undeclared: { "main.py": FROM, "examples/oven/__init__.py": HEAT },
    "a stand-in for the tests": {
      "main.py": FROM,
      "tests/fakes/oven.py": HEAT,
      "pytest.ini": "[pytest]\npythonpath = tests/fakes\n",
    },
    "two members": workspace(APP, member("a", { "src/oven.py": HEAT }), member("b", { "src/oven.py": HEAT })),
    "a member's script": workspace(APP, member("stove", { "oven.py": HEAT })),
    "no member": workspace(member("old", { "main.py": FROM }), member("stove", { "src/oven.py": HEAT })),
    "a regular package": {
      "main.py": FROM_CORP,
      "corp/__init__.py": "# No extend_path() here.\n",
      [`.venv/${SITE}/corp/oven.py`]: HEAT,
    },
    "settings of the wrong types": {
      "tests/main.py": FROM,
      "lib/oven.py": HEAT,
      "pyproject.toml": `[tool]\nhatch = 1\npoetry.packages = [1, "a", { from = 2 }]\npytest.pythonpath = 3
uv.workspace.members = ["[", "", "/", "a\\u0000b"]\npdm.build.package-dir = "a\\u0000b"\n`,
    },
  });
  expect(found(project, paths)).toEqual([]);
});

describe("an environment outside the project", () => {
  const app = () => new Project({ "app/main.py": FROM, "app/pyproject.toml": "[project]\n" });
  const hashOf = (path: string) => createHash("sha256").update(path).digest("base64url").slice(0, 8);
  const environment = (folder: string, oven: string) => ({
    [`${folder}/pyvenv.cfg`]: VENV,
    [`${folder}/bin/python`]: "",
    [`${folder}/${SITE}/oven.py`]: oven,
  });
  const isFound = (project: Project, env: object) => {
    project.write({ "app/main.py": FROM });
    const home = { HOME: project.path("home"), XDG_CACHE_HOME: "", XDG_DATA_HOME: "", PYTHONUSERBASE: "" };
    return found(project, ["app/main.py"], { ...home, PYENV_VERSION: "", ...env }).length > 0;
  };
  const onPath = (project: Project, ...folders: string[]) => ({
    PATH: folders.map((it) => project.path(it)).join(delimiter),
  });

  test("is that of UV_PROJECT_ENVIRONMENT, before .venv", () => {
    const project = app();
    project.write({ ...environment("opt", HEAT), ...environment("app/.venv", OTHER) });
    expect(isFound(project, {})).toBe(false);
    expect(isFound(project, { UV_PROJECT_ENVIRONMENT: "../opt" })).toBe(true);
    expect(isFound(project, { UV_PROJECT_ENVIRONMENT: project.path("opt") })).toBe(true);
  });

  test("is the one that Poetry chose for this path, before conda's base", () => {
    const project = app();
    const [store, name] = ["cache/pypoetry/virtualenvs", `app-${hashOf(project.path("app"))}`];
    project.write({
      ...environment(`${store}/app-AAAAAAAA-py3.14`, OTHER),
      ...environment(`${store}/${name}-py3.9`, OTHER),
      ...environment(`${store}/${name}-py3.12`, HEAT),
      ...environment("conda", OTHER),
    });
    const env = { XDG_CACHE_HOME: project.path("cache"), CONDA_PREFIX: project.path("conda") };
    expect(isFound(project, env)).toBe(true);
    project.write({ [`${store}/envs.toml`]: `[${name}]\nminor = "3.9"\n` });
    expect(isFound(project, env)).toBe(false);
  });

  test("is hatch's default one", () => {
    const project = app();
    const store = `data/env/virtual/app/${hashOf(project.path("app"))}`;
    project.write({ ...environment(`${store}/app`, HEAT), ...environment(`${store}/a-test`, OTHER) });
    expect(isFound(project, { HATCH_DATA_DIR: project.path("data") })).toBe(true);
  });

  test("is that of the first Python on PATH, if there is no other", () => {
    const project = app();
    project.write({ ...environment("opt", HEAT), ...environment("other", OTHER) });
    expect(isFound(project, onPath(project, "absent", "opt/bin", "other/bin"))).toBe(true);
    expect(isFound(project, onPath(project, "other/bin", "opt/bin"))).toBe(false);
    project.write({ "app/.venv/pyvenv.cfg": VENV, [`app/.venv/${SITE}/six.py`]: "" });
    expect(isFound(project, onPath(project, "opt/bin"))).toBe(false);
  });

  test("on PATH gives way to the project's own code, but not to a folder of data", () => {
    const project = app();
    project.write({ ...environment("opt", HEAT), "app/oven/compose.yml": "" });
    expect(isFound(project, onPath(project, "opt/bin"))).toBe(true);
    project.write({ "app/common/oven.py": OTHER });
    expect(isFound(project, onPath(project, "opt/bin"))).toBe(false);
  });

  test("is the system's for a project, and not for a loose script", () => {
    const project = new Project({
      "usr/bin/python3.11": "",
      "usr/local/lib/python3.11/dist-packages/oven.py": HEAT,
      "usr/local/lib/python3.12/dist-packages/oven.py": OTHER,
    });
    symlinkSync("python3.11", project.path("usr/bin/python3"));
    expect(isFound(project, onPath(project, "usr/bin"))).toBe(false);
    project.write({ "app/requirements.txt": "oven\n" });
    expect(isFound(project, onPath(project, "usr/bin"))).toBe(true);
    project.write({ "home/.local/lib/python3.11/site-packages/oven.py": OTHER });
    expect(isFound(project, onPath(project, "usr/bin"))).toBe(false);
  });

  test("is the version that pyenv would choose", () => {
    const project = app();
    project.write({
      "pyenv/shims/python": "",
      "pyenv/version": "system\n",
      "pyenv/versions/3.12.10/bin/python": "",
      [`pyenv/versions/3.12.10/${SITE}/oven.py`]: HEAT,
      "pyenv/versions/3.12.9/bin/python": "",
    });
    const env = onPath(project, "pyenv/shims");
    expect(isFound(project, env)).toBe(false);
    project.write({ ".python-version": "3.12\r\n" });
    expect(isFound(project, env)).toBe(true);
    expect(isFound(project, { ...env, PYENV_VERSION: "3.12.9" })).toBe(false);
  });
});
