import { expect, test } from "vitest";
import { Fleet } from "../batch/fleet.js";
import { NEW, OLD, Project, UNSAFE_NEW, UNSAFE_OLD } from "../support/command.js";
import { compileError } from "../support/python.js";

const CALL = "_t.format(**locals())";
const COMMENT = "# kwfix: ignore[format-map]";

// What stands between « and » is added.
const SAMPLES = [
  `x = ${CALL}«  ${COMMENT}»`,
  `x = ${CALL}, ${CALL}«  ${COMMENT}»\r\ny = 1\r\n`,
  `x = ${CALL}  # type: ignore«  ${COMMENT}»\n`,
  `x = ${CALL}  «${COMMENT}  »# doctest: +SKIP\n`,
  `x = ${CALL}  # kwfix: ignore[dict-literal«, format-map»] for now  # noqa\n`,
  `x = ${CALL}  # kwfix: ignore[«format-map»]\n`,
  `x = ${CALL}  # kwfix: ignore-file[dict-literal]«  ${COMMENT}»\n`,
  `x = _t.format(\n    **locals()\n)  # kwfix: ignore[dict-literal«, format-map»]\n`,
  `x = f(\n    _t.format(«  ${COMMENT}»\n        **locals()\n    )\n)\n`,
  `x = ${CALL} + \\\n    "# kwfix: ignore" + \\\n    y«  ${COMMENT}»\n`,
  `x = f(${CALL}, """a\n# b\n""")«  ${COMMENT}»\n`,
  `x = f"""{${CALL}}\n{(\n${CALL}\n)}\n"""«  ${COMMENT}»\n`,
  `x = (_t + "a\\\nb").format(«  ${COMMENT}»\n**locals())\n`,
  `x = ${CALL}, f(**{1: g()})«  # kwfix: ignore[format-map, non-string-keys]»\n`,
];

test("writes each comment where it silences its finding, and then --check passes", () => {
  const names = SAMPLES.map((_, index) => `${index}.py`);
  const project = new Project(
    Object.fromEntries(names.map((name, index) => [name, SAMPLES[index].replace(/«.*?»/g, "")])),
  );
  const expected = SAMPLES.map((sample) => sample.replace(/[«»]/g, ""));
  for (const changed of [SAMPLES.length, 0]) {
    expect(project.report(["--add-ignore", "."])).toMatchObject({ status: 0, summary: { changed, fixed: 0, left: 0 } });
    expect(names.map((name) => project.read(name))).toEqual(expected);
  }
  expect(project.run(["--check", "."]).status).toBe(0);
  expect(compileError(expected.join("\n"))).toBeUndefined();
});

test("applies the fixes first, and reports what it silenced", () => {
  const source = `${OLD}\n${UNSAFE_OLD}\n`;
  const project = new Project({ "a.py": source });
  expect(project.run(["--add-ignore", "--diff", "."]).stdout).toContain(`+${UNSAFE_OLD}  ${COMMENT}\n`);
  expect(project.run(["--add-ignore", "--check", "."]).status).toBe(2);
  const { stdout, stderr } = project.run(["--add-ignore", "."]);
  expect(project.read("a.py")).toBe(`${NEW}\n${UNSAFE_OLD}  ${COMMENT}\n`);
  expect(stdout).toMatch(/^a.py:1:.*\[fixed\]\na.py:2:.*\[ignored\]\n$/);
  expect(stderr).toContain("fixed 1 finding in 1 file, marked 1 finding as ignored.");
  expect(stderr).not.toContain("unsafe");
  expect(project.run(["--add-ignore", "-"], { input: source }).stdout).toBe(project.read("a.py"));
});

test("leaves a finding whose statement has no place for a comment", () => {
  const source = `x = ${CALL} \\\n\ny = 1\n`;
  const project = new Project({ "a.py": source });
  expect([project.report(["--add-ignore", "."]).summary.left, project.read("a.py")]).toEqual([1, source]);
});

test("writes into the cells of a notebook", () => {
  const notebook = (comment) => {
    const sources = [["%ls\n", `é = ${CALL}${comment}\n`, "!ls"], `${CALL};${comment}`];
    return JSON.stringify({ cells: sources.map((source) => ({ cell_type: "code", source })) }, null, 1);
  };
  const project = new Project({ "a.ipynb": notebook("") });
  project.run(["--add-ignore", "."]);
  expect([project.read("a.ipynb"), project.run(["--check", "."]).status]).toEqual([notebook(`  ${COMMENT}`), 0]);
});

test("writes into the blocks and sessions of a page", () => {
  const page = (comment) =>
    `> \`\`\`python\n> ${CALL}${comment}\n> \`\`\`\n\n    >>> ${CALL} + \\\n    ... x${comment}\n    'x'\n`;
  const project = new Project({ "a.md": page("") });
  project.run(["--add-ignore", "a.md"]);
  expect([project.read("a.md"), project.run(["--check", "a.md"]).status]).toEqual([page(`  ${COMMENT}`), 0]);
});

test("is the key i in a review, also on a worker", () => {
  const padding = `# ${"-".repeat(70_000)}\n\n\n\n`;
  const project = new Project({ "a.py": padding + `${UNSAFE_OLD}\n`.repeat(3) });
  const { screen } = project.runInTerminal(["-i", "."], ["i\n", "n\n", "y\n"]);
  expect(project.read("a.py")).toBe(`${padding}${UNSAFE_OLD}  ${COMMENT}\n${UNSAFE_OLD}\n${UNSAFE_NEW}\n`);
  expect(screen).toContain("marked 1 finding as ignored, 1 left");
});

test("silences a place with two fixes once, and the key i skips its second", () => {
  const source = (comment) => `def f(a):\n    return "%(a)s" % locals()${comment}\n`;
  const project = new Project({ "a.py": source("") });
  const { screen } = project.runInTerminal(["-i", "--select", "f-string", "."], ["i\n", "y\n"]);
  expect(project.read("a.py")).toBe(source("  # kwfix: ignore[f-string]"));
  expect(screen).toContain("marked 1 finding as ignored.");
});

test("makes a commit in a batch", () => {
  const fleet = new Fleet();
  fleet.repo("app", { "a.py": `${UNSAFE_OLD}\n` });
  const { repos, stderr } = fleet.batch(["app", "--add-ignore", "--branch", "fix"]);
  expect(repos).toMatchObject([{ status: "changed", summary: { changed: 1, ignored: 1, left: 0 } }]);
  expect(fleet.git("app", "show", "fix:a.py")).toBe(`${UNSAFE_OLD}  ${COMMENT}\n`);
  expect(stderr).toContain("1 marked as ignored, 0 left");
  expect(fleet.read("out/report.md")).not.toContain("Needs a person");
});
