import { expect, test } from "vitest";
import { filesOf, NEW, OLD, Project, UNSAFE_OLD } from "../support/command.js";

const table = (...lines: string[]) => `[tool.kwfix]\n${lines.join("\n")}\n`;

test("each file takes the nearest pyproject.toml that has the table", () => {
  const project = new Project({
    ...filesOf(["a.py", "off/b.py", "off/plain/c.py", "off/on/d.py", "other/e.py"]),
    "pyproject.toml": `\ufeff${table('extend-exclude = ["/a.py", "d.py"]').replaceAll("\n", "\r\n")}`,
    "off/pyproject.toml": table('ignore = ["format-map"]'),
    "off/plain/pyproject.toml": '[project]\ndependencies = ["kwfix"]\n',
    "off/on/pyproject.toml": table(),
    "other/pyproject.toml": "not TOML, and not about us",
  });
  expect(project.flagged(["."])).toEqual(["off/on/d.py", "other/e.py"]);
  expect(project.flagged([".", "c.py"], { cwd: "off/plain" })).toEqual([]);
  expect(project.flagged([".", "--isolated"])).toHaveLength(5);
});

test("flags win", () => {
  const project = new Project({
    ...filesOf(["a.py", "b.py"], UNSAFE_OLD),
    "pyproject.toml": table('ignore = ["format-map"]', "unsafe-fixes = true", 'exclude = ["b.py"]'),
  });
  const selected = ["--check", ".", "--extend-select", "format-map"];
  expect(project.report(selected).findings).toMatchObject([{ path: "a.py", applied: true }]);
  const { findings } = project.report([...selected, "--no-unsafe-fixes", "--exclude", "a.py"]);
  expect(findings).toMatchObject([{ path: "b.py", applied: false }]);
});

test("per-file-ignores, force-exclude and respect-gitignore", () => {
  const project = new Project({
    ...filesOf(["src/a.py", "src/legacy/deep/b.py", "src/test_c.py", "tools/d.py", "src/venv/e.py"]),
    ".gitignore": "a.py\n",
    "pyproject.toml": table(
      "force-exclude = true",
      "respect-gitignore = false",
      "[tool.kwfix.per-file-ignores]",
      '"src/legacy" = ["format-map"]',
      '"test_*.py" = ["format-map"]',
      '"!src/" = ["format-map"]',
      '"a.py" = ["dict-literal"]',
    ),
  });
  expect(project.flagged([".", "src/venv/e.py"])).toEqual(["src/a.py"]);
});

test.each([table('exclude = ["/src/a.py"]'), 'exclude = ["/src/a.py"]'])("--config takes the file %j", (content) => {
  const project = new Project({
    ...filesOf(["src/a.py", "src/b.py"]),
    "kwfix.toml": content,
    "src/pyproject.toml": table('select = ["dict-literal"]'),
  });
  expect(project.flagged([".", "--config", "../kwfix.toml"], { cwd: "src" })).toEqual(["b.py"]);
});

test("a bad configuration names the file and the key, and stops only the files under it", () => {
  const cases = [
    [table("unsafe_fixes = true"), 'unknown key "unsafe_fixes"; did you mean "unsafe-fixes"?'],
    [table('select = "format-map"'), 'key "select": expected a list of strings'],
    [table('unsafe-fixes = "yes"'), 'key "unsafe-fixes": expected true or false'],
    [table('ignore = ["format"]'), 'key "ignore": unknown rule "format"; did you mean "format-map"?'],
    [table('per-file-ignores = { "a.py" = 1 }'), 'key "per-file-ignores": "a.py": expected a list of strings'],
    [table("select = [", "= 1"), "is not valid TOML"],
    [Buffer.from(`\ufeff${table()}`, "utf16le"), "is not UTF-8"],
  ] as const;
  const project = new Project({ "good.py": OLD });
  cases.forEach(([content], index) => project.write({ [`${index}/pyproject.toml`]: content, [`${index}/a.py`]: OLD }));
  const { status, errors } = project.report([".", "0/a.py"]);
  expect(errors).toMatchObject(
    cases.map(([, message], index) => ({ path: `${index}/pyproject.toml`, message: expect.stringContaining(message) })),
  );
  expect([status, project.read("good.py"), project.read("0/a.py"), project.read("1/a.py")]).toEqual([2, NEW, OLD, OLD]);
});

test("a missing --config file stops the run", () => {
  const project = new Project({ "a.py": OLD });
  const { status, stderr } = project.run([".", "--config", "gone.toml"]);
  expect([status, project.read("a.py")]).toEqual([2, OLD]);
  expect(stderr).toContain("error: gone.toml: cannot read: no such file or directory");
});

test("the patterns of a --config file elsewhere start at the working directory", () => {
  const project = new Project({
    ...filesOf(["tests/app/a.py", "tests/app/tests/b.py", "tests/app/old/c.py"]),
    "etc/all.toml": 'extend-exclude = ["/old"]\n[per-file-ignores]\n"tests/" = ["format-map"]\n',
  });
  expect(project.flagged(["--config", "../../etc/all.toml", "."], { cwd: "tests/app" })).toEqual(["a.py"]);
});

test("a name for stdin is looked up through symlinked folders", () => {
  const project = new Project({ "real/a.py": OLD });
  const { stdout } = project.shell('ln -s real link; cd link; kwfix --diff --stdin-filename "$PWD/a.py" - < a.py');
  expect(stdout.split("\n")[0]).toBe("--- a/a.py");
});
