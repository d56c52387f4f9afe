import { expect, test } from "vitest";
import { filesOf, NEW, OLD, Project, UNSAFE_OLD } from "../support/command.js";

test("no name or source line becomes a command of GitHub Actions", () => {
  const project = new Project({
    ...filesOf(["::warning::d.py", " ::error::e.py", "::notice::r/a.py"]),
    "::warning::made.py": `# @generated\n${OLD}\n`,
    "##[error]f.py": `${OLD}  # ##[group]\n`,
  });
  for (const args of [["."], ["batch", "::notice::r"]]) {
    const { stdout, stderr } = project.run([...args, "--check", "--verbose"]);
    expect(stdout).toContain("./::notice::r/a.py:1:5");
    expect(stdout + stderr).not.toMatch(/^\s*::|##\[/m);
  }
});

test("JSON and SARIF have the title of a fix", () => {
  const project = new Project({ "a.py": OLD });
  const [{ title }] = project.report(["--check", "."]).findings;
  expect(title).toContain("format_map");
  const [result] = JSON.parse(project.run(["--check", "--output-format=sarif", "."]).stdout).runs[0].results;
  expect([result.fixes[0].description.text, result.properties.title]).toEqual([title, title]);
});

test("--silent prints only the source or the diff, and keeps the exit status", () => {
  const project = new Project({ "a.py": `${OLD}\n` });
  const filter = (input: string) => project.run(["--silent", "-"], { input });
  expect(filter(`${OLD}\n${UNSAFE_OLD}`)).toMatchObject({ status: 0, stdout: `${NEW}\n${UNSAFE_OLD}`, stderr: "" });
  expect(filter(`${OLD}\nif x`)).toMatchObject({ status: 2, stdout: `${OLD}\nif x`, stderr: "" });
  expect(project.run(["-s", "--check", "."])).toMatchObject({ status: 1, stdout: "", stderr: "" });
  expect(project.run(["-s", "--diff", "."])).toMatchObject({ stdout: expect.stringContaining(NEW), stderr: "" });
});

test("a cause that repeats is said once, but on each line of a quiet report", () => {
  const project = new Project(filesOf(["a.py", "b.py"], `import six\n${OLD}\n${OLD}\n`));
  const count = (text: string) => text.match(/is a sign of Python 2/g)?.length;
  expect(count(project.run(["--check", "."]).stdout)).toBe(1);
  expect(count(project.run(["--check", "--quiet", "."]).stdout)).toBe(4);
  expect(count(project.runInTerminal(["-i", "."], ["n\n", "n\n", "n\n", "q\n"]).screen)).toBe(1);
});

test.each([
  ["", "--extend-safe-fixes format-map", [true, true]],
  ["", "--extend-unsafe-fixes format-map", [false, false]],
  ['extend-safe-fixes = ["format-map"]\nextend-unsafe-fixes = ["ALL"]', "--check", [true, true]],
  ['extend-safe-fixes = ["format-map"]\nextend-unsafe-fixes = ["format-map"]', "--check", [false, false]],
  ['extend-unsafe-fixes = ["format-map"]', "--extend-safe-fixes ALL", [true, true]],
])("the keys %j and the flags %s decide which fixes are safe", (keys, flags, applied) => {
  const project = new Project({ "a.py": `${OLD}\n${UNSAFE_OLD}\n`, "pyproject.toml": `[tool.kwfix]\n${keys}\n` });
  expect(project.report([...flags.split(" "), "."]).findings.map((it) => it.applied)).toEqual(applied);
});
