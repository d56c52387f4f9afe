import { expect, test } from "vitest";
import { RULES } from "../../src/index.js";
import { OLD, Project, UNSAFE_OLD } from "../support/command.js";

const PERCENT = 'def show(host):\n    return "%(host)s" % locals()\n';

test("the table has every rule only under --verbose", () => {
  const project = new Project({ "a.py": "pass\n" });
  expect(project.run(["."]).stderr).toMatch(/^Checked 1 file: nothing to fix\.\n/);
  expect(project.run(["--verbose", "."]).stderr).toMatch(/^dict-literal +0 +0$/m);
});

test("a run that finds nothing names the rules worth trying", () => {
  const project = new Project({ "a.py": `${PERCENT}${PERCENT}# "%(host)s" % locals()\n` });
  const { stderr } = project.run(["."]);
  expect(stderr).toContain("2 locals() templates may suit f-strings: try --extend-select f-string.");
  expect(stderr).not.toContain("ALL");
  expect(stderr).not.toContain("format-map-any");
  project.run(["--select", "ALL", "."]);
  expect(project.run(["--select", "ALL", "."]).stderr).toBe("Checked 1 file: nothing to fix.\n");
});

test.each([
  [["--ignore", "f-string"], ""],
  [["--select", "format-map"], ""],
  [[], '[tool.kwfix.per-file-ignores]\n"a.py" = ["f-string"]\n'],
])("a rule that the user left out gets no hint: %j %j", (flags, config) => {
  const project = new Project({ "a.py": PERCENT, "pyproject.toml": config });
  expect(project.run([...flags, "."]).stderr).toBe("Checked 1 file: nothing to fix.\n");
});

test.each([
  ['key = "a"\n', false],
  ["key = conf.key()\n", true],
])("a hint needs something that its rule would find: %j", (binding, isHinted) => {
  const project = new Project({ "a.py": `import conf\n${binding}f(**{key: 1})\n` });
  expect(project.run(["."]).stderr.includes("unproven-keys")).toBe(isHinted);
});

test("a cause is left out only if the finding just above has it", () => {
  const unsafe = "def f(t):\n    return t.format(**locals())\n";
  const project = new Project({ "a.py": `${unsafe}${unsafe}${OLD}\n${unsafe}` });
  const { stdout, stderr } = project.run(["--check", "."]);
  expect((stdout + stderr).match(/same cause as above/g)).toHaveLength(1);
});

test("there are at most three next steps", () => {
  const project = new Project({ "a.py": `${OLD}\n${UNSAFE_OLD}\n"{a}".format(**row)\n` });
  const [, steps = ""] = project.run(["--check", "."]).stderr.split(/^Checked .*\n/m);
  expect(steps.trimEnd().split("\n")).toEqual([
    expect.stringContaining("without --check"),
    expect.stringContaining("--unsafe-fixes"),
    expect.stringContaining("1  --assume plain-type"),
    expect.stringContaining("--extend-select f-string"),
  ]);
  project.write({ "b.py": `import six\n${OLD}\n` });
  expect(project.run(["--check", "."]).stderr).toMatch(
    /left\.\n.*--unsafe-fixes.*\n(?: .*--assume.*\n)+.*--target-version.*\n.*f-string\.\n$/,
  );
});

test("skipped generated files are named under --verbose and in JSON", () => {
  const generated = `# @generated\n${OLD}\n`;
  const project = new Project({ "b/z.py": generated, "a.py": generated, "c.py": "# @generated\npass\n" });
  expect(project.run(["."]).stderr).not.toMatch(/a\.py|f-string/);
  expect(project.run(["--verbose", "."]).stderr).toContain("anyway:\n  a.py\n  b/z.py\n");
  expect(project.report(["."]).skippedGenerated).toEqual(["a.py", "b/z.py"]);
});

test("ALL selects every rule, as a flag and in the configuration", () => {
  const project = new Project({ "a.py": PERCENT, "old/b.py": PERCENT });
  const { stderr } = project.run(["--check", "--verbose", "--select", "ALL", "--ignore", "dict-literal", "."]);
  const listed = RULES.map(({ name }) => name).filter((name) => stderr.includes(`\n${name} `));
  expect(listed).toEqual(RULES.map(({ name }) => name).filter((name) => name !== "dict-literal"));
  expect(project.run(["--select", "all", "."])).toMatchObject({ status: 2, stderr: expect.stringContaining('"ALL"?') });
  project.write({ "pyproject.toml": '[tool.kwfix]\nselect = ["ALL"]\nper-file-ignores = { "old/" = ["ALL"] }\n' });
  expect(project.flagged(["."])).toEqual(["a.py"]);
});

test("a rule is not suggested if the target lacks what it writes", () => {
  const project = new Project({ "a.py": `${PERCENT}"{a}".format(**row)\n` });
  const suggested = (...flags) => project.run([...flags, "."]).stderr.match(/(?<=--extend-select )[\w-]+/g) ?? [];
  expect(suggested("--target-version=py36").sort()).toEqual(["f-string", "format-map-any"]);
  expect(suggested("--target-version=py35")).toEqual(["format-map-any"]);
  project.write({ "setup.cfg": "[options]\npython_requires = >=2.7\n" });
  expect(suggested()).toEqual([]);
});
