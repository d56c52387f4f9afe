import { expect, test } from "vitest";
import { Program } from "../../src/engine/program/program.js";
import { DiskHost } from "../../src/files/program/host.js";
import { loadGrammar } from "../../src/python/syntax/grammar.js";
import { NEW, OLD, Project } from "../support/command.js";

const MAIN = `from oven import heat\nheat(max-temp=1)\n${OLD}\n`;
const PYPROJECT = '[project]\nname = "kitchen"\n';

async function open(files: Record<string, string>) {
  const project = new Project({ "pyproject.toml": PYPROJECT, ...files });
  const program = new Program(new DiskHost(project.root, {}), await loadGrammar());
  const fixed = async () => (await program.fix(program.sourceAt(project.path("main.py")))).text;
  return { project, program, fixed };
}

test("one Program sees a module, a configuration and a declared version change", async () => {
  const { project, program, fixed } = await open({ "main.py": MAIN });
  const change = (files) => (project.write(files), program.refresh());
  expect(await fixed()).toContain("heat(max-temp=1)");

  change({ "oven.py": "def heat(max_temp): ...\n" });
  expect(await fixed()).toContain("heat(max_temp=1)");
  program.open(project.path("oven.py"), "def heat(**options): print(options)\n");
  expect(await fixed()).toContain('heat(**{"max-temp": 1})');
  program.close(project.path("oven.py"));
  expect(await fixed()).toContain(`heat(max_temp=1)\n${NEW}`);

  change({ "pyproject.toml": `${PYPROJECT}requires-python = ">=2.7"\n` });
  expect(await fixed()).toContain(`heat(max_temp=1)\n${OLD}`);
  change({ "pyproject.toml": `${PYPROJECT}[tool.kwfix]\nignore = ["invalid-keywords"]\n` });
  expect(await fixed()).toContain(`heat(max-temp=1)\n${NEW}`);
});

test("the project is searched only for a finding, and only files that hold the name are read", async () => {
  const files = { "db.py": "class Db:\n    def query(self, page_size): ...\n", "other.py": "def unrelated(): ...\n" };
  const { project, program, fixed } = await open({ ...files, "main.py": `${OLD}\n` });
  await fixed();
  expect([...program.readPaths]).toEqual([]);
  program.open(project.path("main.py"), "def run(db):\n    db.query(page-size=1)\n");
  expect(await fixed()).toContain("page-size=1");
  expect([...program.readPaths]).toContain(project.path("db.py"));
  expect([...program.readPaths]).not.toContain(project.path("other.py"));
});

test("every file is judged against the sources as they were when the run began", () => {
  const project = new Project({
    "a.py": "def heat(max_temp): ...\ndef run(**kw):\n    kw[0] = 1\n    heat(**kw)\n",
    "z.py": "import a\na.run(max-temp=1)\n",
  });
  const preview = project.report([".", "--check", "--jobs", "1"]).findings.map(({ path, title }) => [path, title]);
  expect(project.report([".", "--jobs", "1"]).findings.map(({ path, title }) => [path, title])).toEqual(preview);
});

test("--add-ignore leaves a finding that is a syntax error, but a person's comment counts", () => {
  const project = new Project({ "a.py": "def send(async=False): ...\n", "b.py": "def f(a-b): ...\n" });
  project.run([".", "--add-ignore"]);
  expect(project.flagged(["."])).toEqual(["a.py", "b.py"]);
  project.write({ "a.py": "def send(async=False): ...  # kwfix: ignore\n" });
  expect(project.flagged(["."])).toEqual(["b.py"]);
});
